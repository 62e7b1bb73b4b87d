#include "sextant/warm_start.h"

#include <algorithm>
#include <cmath>

#include "core/src/insight/analysis.h"
#include "core/src/model/expansion.h"
#include "core/src/model/local_model.h"
#include "core/src/model/units.h"

namespace sextant {
namespace {

/// A cheap model's curvature is a hint: it may stretch a variable's unit by this factor at most.
constexpr double kMostStretch = 3.0;
/// A warm start is stored, and sent along with its campaign: 8 MB. A larger one has no curvature.
constexpr double kMostHessianEntries = 1e6;

/// One output's Hessian by the user's variables, row by row. Variables that follow from linear
/// equalities get zeros.
std::vector<double> stated_hessian(const Matrix& in_frame, const SearchSpace& space,
                                   const LocalFrame& frame, const Point& point) {
  const Matrix hessian = in_frame.cwiseQuotient(frame.units * frame.units.transpose());
  std::vector<double> entries(point.size() * point.size());
  for (Index k = 0; k < space.dimension(); ++k) {
    for (Index l = 0; l < space.dimension(); ++l) {
      const Index row = space.variable_of(k);
      const Index column = space.variable_of(l);
      entries[row * point.size() + column] =
          hessian(k, l) / (space.unit_at(k, point) * space.unit_at(l, point));
    }
  }
  return entries;
}

bool is_far_from_active(const Observations& observations, Index best, Index j, double slope) {
  const ReducedProblem& problem = observations.problem();
  const auto margin = [&](Index i) {
    const double value = observations.history()[i].responses.constraints[problem.simulated[j]];
    return std::min(value - problem.lower[j], problem.upper[j] - value);
  };
  return margin(best) > slope &&
         std::ranges::all_of(observations.succeeded(), [&](Index i) { return margin(i) > 0.0; });
}

void add_output_hessians(const Observations& observations, Index best, const LocalFrame& frame,
                         const Surrogate& model, WarmStart& warm_start) {
  const Point& point = observations.history()[best].point;
  const Index count = model.outputs().observed().size();
  if (!model.composition() ||
      square(std::ssize(point)) * static_cast<double>(count) > kMostHessianEntries)
    return;
  const ModelledOutputs outputs = expand_formulas(observations, best, frame).value().outputs;
  for (Index j = 0; j < count; ++j) {
    if (outputs.name(j).empty()) continue;
    const Matrix hessian =
        model.outputs().means().subset({j}).hessian(0.0 * frame.centre, Vector::Ones(1));
    warm_start.output_hessians[outputs.name(j)] =
        stated_hessian(hessian, observations.problem().space, frame, point);
  }
}

void add_curvature(const Observations& observations, Index best, const LocalFrame& frame,
                   const Surrogate& model, WarmStart& warm_start) {
  const ReducedProblem& problem = observations.problem();
  const Point& point = observations.history()[best].point;
  warm_start.objective_hessian = stated_hessian(model.hessian_of(0), problem.space, frame, point);
  add_output_hessians(observations, best, frame, model, warm_start);
  Vector weights = Vector::Ones(1 + problem.constraint_count());
  for (Index j = 0; j < problem.constraint_count(); ++j) {
    WarmStart::Constraint& entry = warm_start.constraints[problem.simulated[j]];
    entry.hessian = stated_hessian(model.hessian_of(1 + j), problem.space, frame, point);
    entry.is_far_from_active =
        is_far_from_active(observations, best, j, model.slopes().col(1 + j).norm());
    weights[1 + j] = entry.multiplier;
  }
  // The variance of the curvature goes with the fourth power of a unit.
  const Eigen::ArrayXd logs =
      model.outputs().curvature_variances(model.output_weights(weights)).array().log() / -4.0;
  for (Index k = 0; k < logs.size() && logs.allFinite(); ++k) {
    warm_start.variables[problem.space.variable_of(k)].scale *=
        std::clamp(std::exp(logs[k] - logs.mean()), 1.0 / kMostStretch, kMostStretch);
  }
}

}  // namespace

WarmStart make_warm_start(const Problem& problem, const Settings& settings, History history) {
  const ReducedProblem reduced(problem, settings);
  const Observations observations(reduced, history);
  const std::optional<Index> best = observations.best();
  WarmStart warm_start;
  if (!best) return warm_start;
  const Point& point = history[*best].point;
  for (Index i = 0; i < std::ssize(point); ++i) {
    warm_start.variables.push_back(
        {problem.variables[i].name, point[i], reduced.space.axis(i).slope(point[i])});
  }
  const LocalFrame frame{observations.coordinates(*best), units_from_history(observations, *best)};
  for (Index k = 0; k < reduced.dimension(); ++k)
    warm_start.variables[reduced.space.variable_of(k)].scale *= frame.units[k];
  for (const Constraint& constraint : problem.constraints)
    warm_start.constraints.push_back({constraint.name});
  Analysis analysis = analyze(problem, settings, history);
  for (const ActiveLimit& limit : analysis.insight.active) {
    if (!limit.is_bound)
      warm_start.constraints[limit.index].multiplier = limit.multiplier.value_or(0.0);
  }
  const double entries =
      square(std::ssize(point)) * static_cast<double>(1 + reduced.constraint_count());
  // The coordinates of a choice depend on its options, which the next search may not share.
  if (reduced.dimension() == 0 || entries > kMostHessianEntries || !reduced.space.choices().empty())
    return warm_start;
  try {
    std::optional<Surrogate>& model = analysis.plain_model;
    // That one may hold the discrete variables, and then has fewer coordinates.
    if (!model || problem.has_discrete_variables())
      model = fit_surrogate(observations, *best, frame, /*look_for_noise=*/true);
    if (model) add_curvature(observations, *best, frame, *model, warm_start);
  } catch (const NumericalBreakdown&) {
    warm_start.objective_hessian.clear();
  }
  return warm_start;
}

}  // namespace sextant
