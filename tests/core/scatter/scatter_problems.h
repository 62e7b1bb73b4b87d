// Problems whose inputs are normal, so that their rates of failure are known by formula.
#pragma once

#include <string>
#include <vector>

#include "sextant/driver.h"
#include "sextant/optimize.h"
#include "sextant/scatter.h"

namespace sextant {

/// Variables x0, x1 and so on, which start at 0 and have a standard deviation of 1.
inline std::vector<Variable> standard_inputs(int count) {
  std::vector<Variable> variables(count);
  for (int i = 0; i < count; ++i)
    variables[i] = {.name = "x" + std::to_string(i),
                    .lower = -20,
                    .upper = 20,
                    .scatter = Scatter{.size = 1.0}};
  return variables;
}

/// A driver, and the simulation whose results it is told.
struct ScatterRun {
  ScatterRun(const ProblemStatement& statement, RawSimulation simulation,
             const DriverOptions& options = {})
      : formulation(statement, settings),
        simulate(std::move(simulation)),
        driver(formulation.problem(), settings, options) {}

  [[nodiscard]] std::optional<Responses> responses_at(const Point& x) const {
    const std::optional<SimulationResult> result = simulate(x);
    if (!result) return std::nullopt;
    return std::get<Responses>(formulation.responses(x, result->numbers, result->lists));
  }

  void request(const Point& x, Purpose purpose) {
    driver.tell(driver.request(x, purpose), responses_at(x));
  }

  StopReason search(int batch = 1) {
    while (!driver.stop()) {
      for (const auto& [id, x] : driver.ask(batch)) driver.tell(id, responses_at(x));
    }
    return driver.stop().value().reason;
  }

  [[nodiscard]] const Evaluation& best() const {
    return driver.evaluations().at(driver.evaluations().best().value());
  }
  [[nodiscard]] History history() const { return driver.evaluations().history(); }

  [[nodiscard]] ScatterStudy study_of(const Point& design, ScatterOptions options = {}) const {
    return {formulation.problem(), settings, history(), design, options, [this](std::size_t k) {
              return simulate(history()[k].point).value();
            }};
  }

  /// Of the start, unless there is a best design.
  ScatterFigures study(ScatterOptions options = {}) {
    if (history().empty()) request(starting_point(formulation.problem()), Purpose::kGiven);
    const Point design = best().point;
    for (std::vector<Point> copies; !(copies = study_of(design, options).next_copies(4)).empty();) {
      for (const Point& each : copies) request(each, study_of(design, options).purpose());
    }
    return study_of(design, options).figures();
  }

  Settings settings;
  Formulation formulation;
  RawSimulation simulate;
  Driver driver;
};

/// A simulation with the one output g.
inline RawSimulation giving(std::function<double(const Point&)> g) {
  return [g = std::move(g)](const Point& x) -> std::optional<SimulationResult> {
    const double value = g(x);
    return std::isnan(value) ? std::nullopt : std::optional(SimulationResult{{{"g", value}}});
  };
}

}  // namespace sextant
