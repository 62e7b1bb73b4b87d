#include "core/src/insight/sensitivities.h"

#include <cmath>
#include <limits>
#include <utility>

#include "core/src/insight/active_kinks.h"

namespace sextant {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
/// A variable that causes less than this share of an output's changes has no effect in the model:
/// so much can come from the fit's own error.
constexpr double kNegligibleEffect = 1e-2;

LocalBehaviour unknown_behaviour(const BestDesign& best) {
  const std::vector<double> unknown(best.evaluation.point.size(), kUnknown);
  return {.slopes = unknown, .slope_errors = unknown};
}

LocalBehaviour behaviour_of_output(const BestDesign& best, Index output) {
  LocalBehaviour behaviour = unknown_behaviour(best);
  if (is_level(best, output)) return behaviour;
  if (best.model->noise()[output] > 0.0) behaviour.noise = best.model->noise()[output];
  if (is_on_kink(best, output)) return behaviour;
  const Vector variances =
      best.gradient_covariance(*best.model, best.model->only(output)).diagonal();
  const double most_variance = square(kMostRelativeError * best.slope_scale(output));
  for (Index k = 0; k < variances.size(); ++k) {
    const Index variable = best.problem().space.variable_of(k);
    if (variances[k] > most_variance || best.problem().space.moves_others(k) ||
        best.problem().variable(k).is_discrete())
      continue;
    const double unit =
        best.frame.units[k] * best.problem().space.unit_at(k, best.evaluation.point);
    behaviour.slopes[variable] = best.model->slopes()(k, output) / unit;
    behaviour.slope_errors[variable] = std::max(std::sqrt(std::max(0.0, variances[k])),
                                                kLeastRelativeError * best.slope_scale(output)) /
                                       unit;
  }
  return behaviour;
}

LocalBehaviour behaviour_of(const BestDesign& best, std::size_t constraint) {
  if (const auto& linear = best.problem().stated.constraints[constraint].linear) {
    return {.slopes = linear->coefficients,
            .slope_errors = std::vector<double>(best.evaluation.point.size(), 0.0)};
  }
  return best.is_flat(constraint) ? unknown_behaviour(best)
                                  : behaviour_of_output(best, best.output_of(constraint));
}

}  // namespace

bool is_level(const BestDesign& best, Index output) {
  // The slope of a known max may truly be 0.
  if (best.slope_scale(output) > 0.0 || best.model->form_of(output).has_kink) return false;
  const double at_best = best.problem().outputs_of(best.evaluation.responses)[output];
  return std::ranges::any_of(best.observations.succeeded(), [&](Index i) {
    return best.observations.outputs(i)[output] != at_best;
  });
}

bool models_an_effect(const BestDesign& best, std::size_t variable, std::size_t constraint_count) {
  const Matrix& points = best.model->sample().points();
  Vector changes = Vector::Zero(best.model->slopes().cols());
  Vector effects = changes;
  for (Index i = 0; i < points.cols(); ++i) {
    Vector unmoved = points.col(i);
    for (Index k = 0; k < unmoved.size(); ++k) {
      if (std::cmp_equal(best.problem().space.variable_of(k), variable)) unmoved[k] = 0.0;
    }
    const Vector values = best.model->values(points.col(i));
    changes = changes.cwiseMax(values.cwiseAbs());
    effects = effects.cwiseMax((values - best.model->values(unmoved)).cwiseAbs());
  }
  const Vector excess = effects - kNegligibleEffect * changes - 3.0 * best.model->noise();
  for (std::size_t j = 0; j < constraint_count; ++j) {
    if (!best.problem().stated.constraints[j].linear && !best.is_flat(j) &&
        excess[best.output_of(j)] > 0.0)
      return true;
  }
  return excess[0] > 0.0;
}

std::vector<LocalBehaviour> sensitivities(const BestDesign& best, std::size_t constraint_count) {
  std::vector<LocalBehaviour> quantities = {behaviour_of_output(best, 0)};
  for (std::size_t j = 0; j < constraint_count; ++j) quantities.push_back(behaviour_of(best, j));
  for (const auto& index : best.extended.further_indices)
    quantities.push_back(index ? behaviour_of(best, *index) : unknown_behaviour(best));
  return quantities;
}

}  // namespace sextant
