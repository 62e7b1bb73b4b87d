// Problems with discrete variables, several optima or two objectives.
#pragma once

#include "tests/core/scenario.h"

namespace sextant::testing {

inline Variable whole(double start, double lower = -kInfinity, double upper = kInfinity) {
  return {.start = start, .lower = lower, .upper = upper, .integer = true};
}

inline Variable one_of(double start, std::vector<double> values) {
  return {.start = start, .values = std::move(values)};
}

inline Scenario with_second_objective(Scenario scenario, const std::string& text) {
  scenario.problem.has_second_objective = true;
  return scenario.distort(
      [formula = Formula::parse(text)](const Point& point, std::optional<Responses>& responses) {
        if (responses) responses->second_objective = value_of(formula, point);
      });
}

inline Settings global_search() {
  return {.search = Search::kGlobal};
}

/// Its continuous minimum is at (2.6, 1.3), and rounding that is not the best: (3, 1.5) is.
inline Scenario ply_and_gauge() {
  return {"(x1 - 2.6)^2 + 30*(x2 - 0.5*x1)^2", {whole(9, 0, 12), from(4, -5, 8)}};
}

/// Himmelblau's function, tilted so that its four minima differ.
inline Scenario four_valleys() {
  return {"(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2 + 0.5*x1 + 0.2*x2",
          {from(2.5, -5, 5), from(2.5, -5, 5)}};
}

/// The front is sqrt(first) + sqrt(second) = 2, along x2 = 0.
inline Scenario two_bowls() {
  return with_second_objective({"x1^2 + x2^2", {from(0.7, -3, 4), from(1.1, -3, 4)}},
                               "(x1 - 2)^2 + x2^2");
}

/// Noise of up to `size` on each objective.
inline Scenario with_noise(Scenario scenario, double size) {
  return scenario.distort([size](const Point& point, std::optional<Responses>& responses) {
    if (!responses) return;
    responses->objective += size * jitter(point);
    responses->second_objective += size * jitter(point, 1);
  });
}

/// One design in ten fails, but not the start.
inline Scenario with_failures(Scenario scenario) {
  return scenario.fail_where([start = starting_point(scenario.problem)](const Point& point) {
    return point != start && jitter(point, 2) > 0.8;
  });
}

}  // namespace sextant::testing
