#include "sextant/optimize.h"

#include <utility>

namespace sextant {

Summary optimize(const Formulation& formulation, const RawSimulation& simulate,
                 const Settings& settings, MinimizeOptions options) {
  std::string last_fault;
  const auto responses_at = [&](const Point& point) -> std::optional<Responses> {
    const std::optional<SimulationResult> result = simulate(point);
    if (!result) return std::nullopt;
    auto computed = formulation.responses(point, result->numbers, result->lists);
    if (auto* responses = std::get_if<Responses>(&computed)) return std::move(*responses);
    last_fault = std::get<Undefined>(computed).reason;
    return std::nullopt;
  };
  Summary summary = minimize(formulation.problem(), responses_at, settings, std::move(options));
  if (!summary.best && !last_fault.empty())
    summary.stop.explanation += " At the last design, " + last_fault + ".";
  return summary;
}

LeastSquaresSummary least_squares(std::vector<Variable> variables, const Residuals& residuals,
                                  const Settings& settings, MinimizeOptions options) {
  // No formula names the variables, so they need no names that formulas could use.
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (!is_valid_name(variables[i].name)) variables[i].name = "x" + std::to_string(i + 1);
  }
  const std::string output = "the residuals";
  const Formulation formulation({.variables = std::move(variables), .fits = {{.name = output}}},
                                settings);
  const auto simulate = [&](const Point& point) -> std::optional<SimulationResult> {
    std::optional<std::vector<double>> list = residuals(point);
    if (!list) return std::nullopt;
    return SimulationResult{.lists = {{output, std::move(*list)}}};
  };
  LeastSquaresSummary summary{optimize(formulation, simulate, settings, std::move(options))};
  InsightWithFit insight = explain_with_fit(formulation.problem(), settings, summary.evaluations);
  summary.statistics = std::move(insight.fit);
  if (summary.statistics) summary.omissions = std::move(insight.omissions);
  return summary;
}

}  // namespace sextant
