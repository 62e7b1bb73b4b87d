#include "bench/solver/false_verdicts.h"

#include <algorithm>
#include <cmath>

#include "bench/solver/nlopt_peers.h"
#include "core/src/numerics/random.h"

namespace sextant::bench {
namespace {

/// A verdict is only a local claim, and holds only to a tolerance. So a design refutes it only if
/// it is this near, and better by ten times the default tolerance.
constexpr double kNearby = 0.02;
constexpr double kMarkedlyBetter = 1e-3;
/// A gradient method does not leave a saddle point, so it also starts from some others.
constexpr int kFurtherStarts = 2;

/// Whether NLopt's SLSQP comes upon a design that solves the problem, at the strictest level.
bool is_solved_by_slsqp(const TestProblem& problem) {
  const RunOptions options{.settings = {.method = std::string(kNloptPeers[1]), .feasibility = 1e-9},
                           .level = 6};
  CostCounter counter(problem, options);
  run_nlopt_peer(options, counter);
  return counter.result.cost.has_value();
}

}  // namespace

bool has_better_design_nearby(const TestProblem& truth, const Point& point) {
  TestProblem local = truth.smooth_form();
  const double objective = local.evaluate(point).value().objective;
  local.best = objective - kMarkedlyBetter * std::max(1.0, std::abs(objective));
  std::vector<Variable>& variables = local.problem.variables;
  for (std::size_t i = 0; i < point.size(); ++i) {
    const Variable& stated = truth.problem.variables[i];
    const double reach = kNearby * std::max(1.0, std::abs(point[i] - stated.start));
    variables[i] = {stated.name, point[i], std::max(stated.lower, point[i] - reach),
                    std::min(stated.upper, point[i] + reach)};
    if (stated.is_discrete() || stated.lower == stated.upper)
      variables[i].lower = variables[i].upper = point[i];
  }
  Random random(0, 0);
  for (int start = 0; start <= kFurtherStarts; ++start) {
    if (is_solved_by_slsqp(local)) return true;
    for (Variable& each : variables)
      each.start = std::lerp(each.lower, each.upper, random.uniform());
  }
  return false;
}

bool leads_to_feasible_design(const TestProblem& truth, const Point& point) {
  TestProblem local = truth.smooth_form();
  local.best = std::numeric_limits<double>::max() / 2.0;
  local.problem.variables = truth.problem.variables;
  for (std::size_t i = 0; i < point.size(); ++i) {
    Variable& variable = local.problem.variables[i];
    variable.start = point[i];
    if (variable.is_discrete() || variable.lower == variable.upper)
      variable = {variable.name, point[i], point[i], point[i]};
  }
  return is_solved_by_slsqp(local);
}

}  // namespace sextant::bench
