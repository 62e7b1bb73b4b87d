// Problems written as formulas, for tests of methods.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "sextant/formula.h"
#include "sextant/minimize.h"

namespace sextant::testing {

inline constexpr const char* kRosenbrock = "100*(x2 - x1^2)^2 + (1 - x1)^2";

/// Over x1, x2, ...
inline double value_of(const Formula& formula, const Point& point) {
  std::vector<double> values;
  for (const std::string& name : formula.names())
    values.push_back(point.at(std::stoi(name.substr(1)) - 1));
  return formula.evaluate(values);
}

/// Constraints are outputs of the simulation, unless they are added with keep().
struct Scenario {
  Problem problem;
  Simulation simulate;

  Scenario(const std::string& objective, std::vector<Variable> variables,
           const std::vector<std::string>& requirements = {})
      : problem{.variables = std::move(variables), .has_objective = !objective.empty()} {
    for (std::size_t i = 0; i < problem.variables.size(); ++i)
      problem.variables[i].name = "x" + std::to_string(i + 1);
    std::vector<Formula> formulas;
    for (const std::string& text : requirements) {
      const Requirement requirement = Requirement::parse(text);
      formulas.push_back(requirement.formula);
      problem.constraints.push_back(
          {"c" + std::to_string(formulas.size()), requirement.lower, requirement.upper});
    }
    simulate = [formulas,
                goal = Formula::parse(objective.empty() ? "0" : objective)](const Point& point) {
      Responses responses{value_of(goal, point)};
      for (const Formula& formula : formulas)
        responses.constraints.push_back(value_of(formula, point));
      return responses;
    };
  }

  /// Adds a constraint that is known to be linear.
  Scenario& keep(double lower, std::vector<double> coefficients, double upper) {
    problem.constraints.push_back(
        {"linear", lower, upper, std::nullopt, LinearForm{std::move(coefficients)}});
    return distort([](const Point&, std::optional<Responses>& responses) {
      if (responses) responses->constraints.push_back(0.0);
    });
  }

  template <typename Change>
  Scenario& distort(const Change& change) {
    simulate = [inner = simulate, change](const Point& point) {
      std::optional<Responses> responses = inner(point);
      change(point, responses);
      return responses;
    };
    return *this;
  }

  template <typename Region>
  Scenario& fail_where(const Region& region) {
    return distort([region](const Point& point, std::optional<Responses>& responses) {
      if (region(point)) responses.reset();
    });
  }

  /// Also checks what holds for every method: each point is new, finite and admissible.
  [[nodiscard]] Summary solve(const Settings& settings = {},
                              const MinimizeOptions& options = {}) const {
    Summary summary = minimize(problem, simulate, settings, options);
    const int budget = options.max_evaluations.value_or(default_max_evaluations(problem));
    EXPECT_LE(summary.evaluations.size(), options.earlier.size() + budget);
    EXPECT_FALSE(summary.stop.explanation.empty());
    EXPECT_TRUE(summary.feasible || summary.stop.reason != StopReason::kConverged);
    std::set<Point> distinct;
    for (std::size_t i = 0; i < summary.evaluations.size(); ++i) {
      const Point& point = summary.evaluations[i].point;
      EXPECT_TRUE(distinct.insert(point).second) << "point " << i << " is a repeat";
      if (i >= options.earlier.size()) expect_admissible(point);
    }
    return summary;
  }

  void expect_admissible(const Point& point) const {
    for (std::size_t i = 0; i < point.size(); ++i) {
      const Variable& variable = problem.variables[i];
      EXPECT_TRUE(std::isfinite(point[i]) && point[i] >= variable.lower &&
                  point[i] <= variable.upper && variable.allows(point[i]))
          << variable.name << " = " << point[i];
    }
    for (const Constraint& each : problem.constraints) {
      if (!each.linear) continue;
      EXPECT_LE(violation(each, each.linear->value_at(point)),
                each.lower == each.upper ? 1e-11 : 0.0);
    }
  }
};

inline Variable from(double start, double lower = -kInfinity, double upper = kInfinity) {
  return {.start = start, .lower = lower, .upper = upper};
}

inline const Evaluation& best_in(const Summary& summary) {
  return summary.evaluations.at(summary.best.value());
}

inline std::ptrdiff_t failures_in(const Summary& summary) {
  return std::ranges::count(summary.evaluations, Outcome::kFailed, &Evaluation::outcome);
}

/// In [-1, 1], irregular, and fixed by the point.
inline double jitter(const Point& point, int stream = 0) {
  double sum = stream;
  for (const double x : point)
    sum = std::fmod(sum * 7919.17 + std::sin(1e9 * x + stream) * 4391.31, 1.0);
  return 2.0 * std::abs(sum) - 1.0;
}

/// The same scenario with a simulator that fails from the call after the first `working` ones.
inline Scenario breaking_after(Scenario scenario, int working) {
  return scenario.fail_where(
      [working, calls = std::make_shared<int>(0)](const Point&) { return ++*calls > working; });
}

inline Scenario rosenbrock() {
  return {kRosenbrock, {from(-1.2, -5, 5), from(1, -5, 5)}};
}

/// The minimum is 0 at (1, 2).
inline Scenario bowl_in_a_box() {
  return {"(x1 - 1)^2 + (x2 - 2)^2", {from(0.2, -3, 3), from(0.4, -3, 3)}};
}

/// The minimum is 0 at (3, 4).
inline Scenario bowl_over(const Variable& first) {
  return {"(x1 - 3)^2 + (x2 - 4)^2", {first, from(1)}};
}

/// Smooth, with inequalities only, so that every paper covers it. The minimum is 0.5 at (0.5, 1.5).
inline Scenario constrained_bowl() {
  return {"(x1 - 1)^2 + (x2 - 2)^2",
          {from(0.2, -3, 3), from(0.4, -3, 3)},
          {"x1 + x2 <= 2", "x1^2 <= x2"}};
}

/// Its constraint is a flag that is 1 everywhere, and must be 0.
inline Scenario flag_that_never_holds() {
  return {"x1 + x2", {from(2, 0, 10), from(2, 0, 10)}, {"1 + 0*x1 <= 0"}};
}

/// Hock and Schittkowski's problem 71.
inline Scenario hs71() {
  return {"x1*x4*(x1 + x2 + x3) + x3",
          {from(1, 1, 5), from(5, 1, 5), from(5, 1, 5), from(1, 1, 5)},
          {"x1*x2*x3*x4 >= 25", "x1^2 + x2^2 + x3^2 + x4^2 == 40"}};
}

inline constexpr double kHs71Minimum = 17.01401728916;

/// A name that GoogleTest accepts.
inline std::string test_name(std::string text) {
  std::ranges::replace(text, '-', '_');
  return text;
}

/// Names each instance of a suite after its method.
inline std::string method_test_name(const ::testing::TestParamInfo<std::string>& method) {
  return test_name(method.param);
}

}  // namespace sextant::testing
