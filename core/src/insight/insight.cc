#include "sextant/insight.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include <set>
#include "core/src/insight/active_kinks.h"
#include "core/src/insight/active_limits.h"
#include "core/src/insight/analysis.h"
#include "core/src/insight/expected_gain.h"
#include "core/src/insight/fit_statistics.h"
#include "core/src/insight/sensitivities.h"
#include "core/src/insight/variable_effects.h"
#include "core/src/model/refits.h"
#include "core/src/model/units.h"
#include "core/src/problem/allowed_values.h"
#include "core/src/problem/text.h"
#include "sextant/choices.h"

namespace sextant {
namespace {

/// It takes two designs beyond the n + 1 of a linear model to show how wrong the model is.
constexpr Index kLeastCheckingDesigns = 2;

void explain_flat_constraints(const BestDesign& best, Insight& insight) {
  std::vector<std::string> names;
  names.reserve(best.extended.flat.size());
  for (const std::size_t j : best.extended.flat)
    names.push_back(best.problem().stated.constraints[j].name);
  if (names.empty()) return;
  insight.omissions.push_back(
      "No slope or gain is given for " + list_text(names) +
      ": a value that is yes or no, or is constant where it holds, does not show how near the "
      "design is to its limit.");
}

void explain_kinks(const BestDesign& best, Insight& insight) {
  std::vector<std::string> names;
  for (Index j = 0; j <= best.problem().constraint_count(); ++j) {
    if (is_on_kink(best, j))
      names.push_back(j == 0 ? "the objective" : best.problem().constraint(j - 1).name);
  }
  // Under scatter, a limit is there once for each way in which it may fail.
  std::set<std::string> seen;
  std::erase_if(names, [&](const std::string& name) { return !seen.insert(name).second; });
  if (names.empty()) return;
  insight.omissions.push_back("No single slope is given for " + list_text(names) +
                              ": several values tie for the worst at this design, so the slope "
                              "depends on the direction of a change.");
}

void explain_unknown_slopes(const std::vector<Variable>& variables, const BestDesign& best,
                            Insight& insight) {
  const auto has_slope = [](const Variable& each) { return each.is_chosen() && !each.is_choice(); };
  // Where all are unknown, the quantity is flat or has no model, and is not shown at all.
  const auto has_gap = [&](const LocalBehaviour& each) {
    const auto is_unknown = [](double slope) { return std::isnan(slope); };
    return std::ranges::count_if(each.slopes, is_unknown) >
               std::ranges::count_if(variables, std::not_fn(has_slope)) &&
           ((&each == &insight.quantities.front() && !is_on_kink(best, 0)) ||
            !std::ranges::all_of(each.slopes, is_unknown));
  };
  if (std::ranges::none_of(insight.quantities, has_gap)) return;
  insight.omissions.emplace_back(
      best.problem().dimension() - std::ssize(best.problem().space.discrete_rows()) <
              std::ranges::count_if(variables, has_slope)
          ? "Some slopes are left out: a variable that is fixed, discrete or tied by a linear "
            "equality "
            "was never changed alone by a small amount."
          : "Some slopes are left out: the simulations near this design do not show them "
            "to within 10%.");
}

void explain_best_design(const Problem& problem, const BestDesign& best, InsightWithFit& insight) {
  const std::size_t constraint_count = problem.constraints.size();
  const Matrix normals = find_active_limits(best, insight);
  explain_flat_constraints(best, insight);
  if (best.model == nullptr) {
    insight.omissions.push_back(
        std::string("Slopes, multipliers and the expected gain are left out: ") +
        (best.problem().dimension() == 0
             ? "no variable can change by a small amount."
             : "too few simulations differ from this design to fit a model."));
    if (insight.fit)
      insight.omissions.emplace_back("The standard errors are left out for the same reason.");
    return;
  }
  if (insight.fit) find_standard_errors(best, normals, insight);
  insight.quantities = sensitivities(best, constraint_count);
  // Away from a search's last steps, what looks like noise is mostly the model's own error.
  for (LocalBehaviour& each : insight.quantities) {
    if (!best.is_best) each.noise.reset();
  }
  std::erase_if(insight.variables_without_effect, [&](std::size_t variable) {
    return models_an_effect(best, variable, constraint_count);
  });
  if (is_level(best, 0)) {
    insight.omissions.emplace_back(
        "The objective's slopes and gains are left out: the simulations nearest to this "
        "design all give it the same value. It is level there, or has too few digits.");
    return;
  }
  explain_kinks(best, insight);
  explain_unknown_slopes(problem.variables, best, insight);
  if (!best.is_best) return;
  find_multipliers(best, normals, insight);
  find_expected_gain(best, insight);
}

void fit_and_explain(const Problem& problem, const ExtendedProblem& extended,
                     const Observations& observations, bool is_feasible, bool is_best,
                     const Matrix& changes, Analysis& analysis) {
  const auto index = static_cast<Index>(analysis.insight.best.value());
  const LocalFrame frame{observations.coordinates(index), units_from_history(observations, index)};
  Matrix rival_slopes;
  std::optional<Surrogate> nearest;
  if (observations.problem().dimension() > 0) {
    // First, so that two models of a long list are not in memory at once.
    if (const std::optional<Surrogate> rival = refit_on_fewer(observations, index, frame))
      rival_slopes = rival->outputs().means().slopes();
    nearest = fit_surrogate(observations, index, frame, /*look_for_noise=*/true);
  }
  if (auto narrow =
          nearest ? refit_if_noise_is_refuted(observations, index, frame, *nearest) : std::nullopt)
    nearest = std::move(narrow);
  const std::optional<Surrogate> wider =
      nearest ? refit_without_cluster(observations, index, frame, *nearest) : std::nullopt;
  const std::optional<Surrogate>& model = wider ? wider : nearest;
  const bool is_trusted = model && model->sample().contrast_count() >= kLeastCheckingDesigns;
  BestDesign best{extended,    observations, observations.history()[index],
                  is_feasible, frame,        is_trusted ? &*model : nullptr};
  best.is_best = is_best;
  // Beside a model that has left a noisy cluster out, a rival would only repeat the scatter.
  if (is_trusted && !wider) best.rival_slopes = std::move(rival_slopes);
  const std::optional<LiftedProblem> lifted = is_trusted ? lift_active_kinks(best) : std::nullopt;
  if (lifted) best.lifted = &*lifted;
  explain_best_design(problem, best, analysis.insight);
  if (analysis.insight.expected_gain) analysis.gains = gains_from_changes(best, changes);
  if (extended.flat.empty() && extended.further_indices.empty())
    analysis.plain_model = std::move(nearest);
}

/// Whether the results at these discrete values are too few for a model of their own. A search
/// takes its slopes from those at other values too, and so may have no more.
bool needs_other_values(const ReducedProblem& held, History history, std::size_t index) {
  const Observations own(held, history);
  if (held.dimension() == 0 || !own.has_succeeded(static_cast<Index>(index))) return false;
  return std::ssize(own.succeeded()) <= held.dimension() + kLeastCheckingDesigns ||
         !spans_space(own.offsets(own.succeeded(), own.coordinates(static_cast<Index>(index)),
                                  Vector::Ones(held.dimension())));
}

}  // namespace

Analysis analyze_at(std::size_t index, bool is_best, const Problem& problem,
                    const Settings& settings, History history,
                    const std::vector<std::vector<double>>& further_outputs,
                    const Matrix& changes) {
  Analysis analysis;
  InsightWithFit& insight = analysis.insight;
  insight.best = index;
  // No small change of a discrete variable is allowed, so all figures are for its present value.
  const Point& best_point = history[*insight.best].point;
  const bool is_allowed =
      problem.has_discrete_variables() && SearchSpace(problem).admits(best_point);
  const Problem held = is_allowed ? with_discrete_fixed(problem, best_point) : problem;
  const ReducedProblem reduced_held(held, settings);
  const ExtendedProblem extended = extend(
      is_allowed && needs_other_values(reduced_held, history, *insight.best) ? problem : held,
      settings, history, *insight.best, further_outputs);
  if (problem.has_objective || !problem.constraints.empty())
    insight.variables_without_effect = variables_without_effect(problem, history);
  const ReducedProblem reduced(extended.problem, settings);
  if (is_best) insight.fit = fit_statistics_of(reduced_held, history[*insight.best]);
  const Observations observations(reduced, extended.history);
  if (!observations.is_eligible(static_cast<Index>(*insight.best))) {
    insight.omissions.emplace_back(has_present_constants(problem.variables, best_point)
                                       ? "The model's figures are left out: this design is outside "
                                         "the present bounds or linear "
                                         "constraints."
                                       : "The model's figures are left out: this design has other "
                                         "constants or options than the present ones.");
    return analysis;
  }
  try {
    const Evaluation& best = history[*insight.best];
    const bool is_feasible = standing_of(problem, settings, best.point, best.responses).feasible();
    fit_and_explain(problem, extended, observations, is_feasible, is_best, changes, analysis);
    std::erase_if(insight.active, [&](const ActiveLimit& limit) {
      return limit.is_bound && problem.variables[limit.index].is_discrete();
    });
  } catch (const NumericalBreakdown&) {
    insight.omissions.emplace_back("The model's figures are left out: no model fits these values.");
  }
  return analysis;
}

Analysis analyze(const Problem& problem, const Settings& settings, History history,
                 const std::vector<std::vector<double>>& further_outputs) {
  const std::optional<std::size_t> best = best_of(problem, settings, history);
  return best ? analyze_at(*best, /*is_best=*/true, problem, settings, history, further_outputs)
              : Analysis();
}

InsightWithFit explain_at(std::size_t index, const Problem& problem, const Settings& settings,
                          History history,
                          const std::vector<std::vector<double>>& further_outputs) {
  if (index >= history.size() || history[index].outcome != Outcome::kSucceeded ||
      has_failure_value(problem, history[index].responses))
    throw std::invalid_argument("only an evaluation that has succeeded can be explained");
  return analyze_at(index, index == best_of(problem, settings, history), problem, settings, history,
                    further_outputs)
      .insight;
}

Insight explain(const Problem& problem, const Settings& settings, History history,
                const std::vector<std::vector<double>>& further_outputs) {
  const InsightWithFit whole = explain_with_fit(problem, settings, history, further_outputs);
  return static_cast<const Insight&>(whole);
}

InsightWithFit explain_with_fit(const Problem& problem, const Settings& settings, History history,
                                const std::vector<std::vector<double>>& further_outputs) {
  return analyze(problem, settings, history, further_outputs).insight;
}

}  // namespace sextant
