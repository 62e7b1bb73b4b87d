// explain_under_scatter(): the local models of the RobustProblem put a price on its margins.
#include <algorithm>

#include "core/src/insight/analysis.h"
#include "core/src/scatter/robust_problem.h"
#include "sextant/scatter.h"

namespace sextant::scatter {
namespace {

/// In tolerances, which makes it about a fifth of a standard deviation.
constexpr double kActiveTolerances = 10.0;

/// These margins are not quite those of the search, so the limits that it ended on are moved to the
/// design.
Problem with_limits_at(const Responses& responses, Problem problem, std::size_t stated) {
  for (std::size_t j = stated; j < problem.constraints.size(); ++j) {
    Constraint& each = problem.constraints[j];
    double& limit = std::isfinite(each.upper) ? each.upper : each.lower;
    if (std::abs(responses.constraints[j] - limit) <= kActiveTolerances * each.tolerance.value())
      limit = responses.constraints[j];
  }
  return problem;
}

/// Leaves out the figures of the further constraints, whose limits then stand for the stated ones.
void keep_stated_constraints(const RobustProblem& robust, const Problem& stated,
                             const LocalMargins& margins, Insight& insight) {
  const std::size_t count = stated.constraints.size();
  std::vector<ActiveLimit> active;
  for (ActiveLimit limit : insight.active) {
    if (!limit.is_bound && limit.index >= count) {
      const std::optional<std::size_t> origin = robust.origins()[limit.index];
      // The limit of a flag's latent quantity would mean nothing to a user.
      if (!origin || robust.problem().formulas->formulas[1 + limit.index].is_one_output) continue;
      const Constraint& own = stated.constraints[limit.index = *origin];
      limit.limit = limit.side == ActiveLimit::Side::kUpper ? own.upper : own.lower;
      if (limit.multiplier) *limit.multiplier *= margins.nominal_per_limit[*origin];
      // The margin of a limit that scatters moves with it, in a way that no model has seen.
      if (stated.formulas && stated.formulas->formulas[1 + *origin].with_scattered_limit)
        limit.multiplier.reset();
    }
    const auto same = std::ranges::find_if(active, [&](const ActiveLimit& each) {
      return each.index == limit.index && each.is_bound == limit.is_bound &&
             each.side == limit.side;
    });
    if (same == active.end()) {
      active.push_back(limit);
      continue;
    }
    same->multiplier = same->multiplier && limit.multiplier
                           ? std::optional(*same->multiplier + *limit.multiplier)
                           : std::nullopt;
    same->multiplier_error += limit.multiplier_error;
  }
  insight.active = std::move(active);
  if (insight.quantities.empty()) return;
  insight.quantities.erase(insight.quantities.begin() + 1 + static_cast<Index>(count),
                           insight.quantities.begin() + 1 + std::ssize(robust.origins()));
}

/// A column for each input whose scatter is halved, and last one for no scatter at all. It has the
/// changes of the objective and of each constraint.
Matrix changes_with_less_scatter(const RobustProblem& robust, const Margins& margins,
                                 const Evaluation& best) {
  const Index inputs = margins.local[0].around().scattered();
  const auto values = [&](const Vector& sizes) {
    const Responses responses =
        robust.responses_of(best, margins.at({best.point}, sizes)).value_or(Responses());
    Vector all = Vector::Constant(1 + std::ssize(robust.origins()), responses.objective);
    std::ranges::copy(responses.constraints, all.begin() + 1);
    return all;
  };
  Matrix changes(1 + robust.origins().size(), inputs + 1);
  for (Index k = 0; k < inputs; ++k)
    changes.col(k) = values(Vector::Ones(inputs) - 0.5 * Vector::Unit(inputs, k));
  changes.col(inputs) = values(Vector::Zero(inputs));
  return changes.colwise() - values({});
}

std::optional<std::size_t> nominal_best_of(const LimitStates& states, const Evaluation& best,
                                           std::optional<double> cost) {
  // One that shows less is only a step on the way.
  constexpr double kLeastShareOfCost = 0.8;
  Problem nominal = states.problem();
  if (nominal.has_moments || !nominal.has_objective) return std::nullopt;
  for (Constraint& each : nominal.constraints) each.probability.reset();
  const std::size_t found = best_of(nominal, states.settings(), states.history()).value();
  const Standing standing = standing_of(nominal, states.settings(), states.history()[found]);
  const bool shows_cost = best.responses.objective - standing.objective >
                          kLeastShareOfCost * std::max(0.0, cost.value_or(0.0));
  return standing.feasible() && shows_cost ? std::optional(found) : std::nullopt;
}

/// `gains` are those of changes_with_less_scatter(), or none.
void add_prices(const LimitStates& states, const Evaluation& best, std::vector<double> gains,
                ScatterCost& found) {
  if (!gains.empty() && !std::isnan(gains.back())) found.cost = gains.back();
  found.nominal_best = nominal_best_of(states, best, found.cost);
  // A simulated design that gains more than this refutes the models' prices.
  constexpr double kMostShareOfCost = 1.3;
  if (found.cost && found.nominal_best &&
      best.responses.objective - states.history()[*found.nominal_best].responses.objective >
          kMostShareOfCost * *found.cost) {
    found.cost.reset();
    gains.clear();
  }
  if (!found.cost && found.insight.expected_gain)
    found.insight.omissions.emplace_back(
        "The models' figure for what the scatter costs is left out: they are too rough, or the "
        "optimum without it lies too far away.");
  const Neighbourhood around = states.around(best.point);
  for (Index k = 0; k + 1 < std::ssize(gains); ++k) {
    if (std::isnan(gains[k])) return found.tightenings.clear();
    found.tightenings.push_back({static_cast<std::size_t>(around.variable_of(k)), gains[k]});
  }
  std::ranges::stable_sort(found.tightenings, std::greater(), &ScatterCost::Tightening::gain);
}

}  // namespace
}  // namespace sextant::scatter

namespace sextant {

ScatterCost explain_under_scatter(std::size_t best, const Problem& problem,
                                  const Settings& settings, History history,
                                  const std::vector<std::vector<double>>& further_outputs) {
  using namespace scatter;
  if (best >= history.size() || history[best].outcome != Outcome::kSucceeded ||
      is_copy(history[best].provenance.purpose))
    throw std::invalid_argument("only a nominal design that has succeeded can be explained");
  const LimitStates states(problem, settings, history);
  Margins margins(states, {{static_cast<Index>(best)}}, std::ssize(history));
  for (LocalMargins& each : margins.local) each.vary_with_design();
  const RobustProblem robust(states, margins);
  const Indices& indices = robust.indices();
  const auto own = static_cast<std::size_t>(
      std::ranges::lower_bound(indices, static_cast<Index>(best)) - indices.begin());
  if (margins.local.empty() || robust.history()[own].outcome != Outcome::kSucceeded) {
    return {
        {.best = best,
         .omissions = {"The models' figures are left out: too few simulations show the scatter."}}};
  }
  std::vector<std::vector<double>> outputs;
  for (const std::vector<double>& all : further_outputs) {
    outputs.emplace_back();
    for (const Index i : indices) outputs.back().push_back(all.at(i));
  }
  Analysis analysis = analyze_at(
      own, /*is_best=*/true,
      with_limits_at(robust.history()[own].responses, robust.problem(), problem.constraints.size()),
      settings, robust.history(), outputs,
      changes_with_less_scatter(robust, margins, history[best]));
  ScatterCost found{std::move(analysis.insight)};
  found.insight.best = best;
  keep_stated_constraints(robust, problem, margins.local[0], found.insight);
  // The edge of a flag has no slope by which to price it.
  const bool is_smooth = !margins.local[0].is_at_flag && margins.local[0].in_doubt.empty();
  add_prices(states, history[best], is_smooth ? analysis.gains : std::vector<double>(), found);
  return found;
}

}  // namespace sextant
