#include "core/src/searches/degeneracy.h"

#include <algorithm>

#include "core/src/model/fit_jacobian.h"

namespace sextant::searches {
namespace {

/// Whether some variables, together, still act on fewer residuals than they are. Variables that
/// only duplicate each other, as in a * b, are no such case, since they act on many.
bool have_too_few_residuals(const Matrix& slopes, double least_share) {
  const Eigen::ArrayXXd sizes = slopes.array().abs();
  const Eigen::ArrayXXd acts =
      ((sizes.colwise() - least_share * sizes.rowwise().maxCoeff()) > 0.0).cast<double>();
  const Eigen::ArrayXd counts = acts.rowwise().sum();
  const Matrix shared = inner(acts.matrix().transpose());
  for (Index k = 0; k < counts.size(); ++k) {
    const auto within = (counts > 0.0 && shared.col(k).array() == counts).count();
    if (static_cast<double>(within) > counts[k]) return true;
  }
  return false;
}

}  // namespace

std::optional<Index> constraint_at_cusp(const sqpdfo::Analysis& analysis) {
  if (!analysis.is_feasible) return std::nullopt;
  const Observations& observations = analysis.observations;
  const Vector distances =
      analysis.frame.offsets(observations, observations.succeeded()).colwise().norm();
  // Simulations must show it, since rounding in a cluster of designs can mislead the models: the
  // secants to the nearest designs are far flatter than those to the others, or all that rise or
  // all that fall are, as around an extremum.
  const double share = analysis.parameters.degenerate_share;
  Vector near = Vector::Zero(analysis.outputs.size());
  Vector far = near;
  Vector rise = near;
  Vector fall = near;
  for (Index k = 0; k < distances.size(); ++k) {
    if (distances[k] == 0.0 || distances[k] > 1.0) continue;
    const Vector changes = observations.outputs(observations.succeeded()[k]) - analysis.outputs;
    Vector& steepest = distances[k] < share ? near : far;
    steepest = steepest.cwiseMax(changes.cwiseAbs() / distances[k]);
    rise = rise.cwiseMax(changes / distances[k]);
    fall = fall.cwiseMax(-changes / distances[k]);
  }
  const Matrix slopes = analysis.model.typical_slopes();
  for (Index j = 1; j < far.size(); ++j) {
    const double slope = slopes.col(j).norm();
    if (analysis.step.multipliers[j - 1] != 0.0 &&
        std::max(slope, std::min({near[j], rise[j], fall[j]})) < std::sqrt(share) * far[j] &&
        slope < share * analysis.model.hessian_of(j).norm())
      return j - 1;
  }
  return std::nullopt;
}

bool is_on_plateau(const sqpdfo::Analysis& analysis) {
  const std::optional<Surrogate> residuals = residuals_of(analysis.model);
  const double negligible = analysis.merit.negligible(analysis.problem().settings.tolerance);
  // Nothing is better than an exact fit.
  if (!residuals || !analysis.is_feasible ||
      analysis.outputs[0] < std::max(analysis.merit.size, negligible))
    return false;
  const Matrix& active = analysis.gradient_error.active_normals;
  if (active.cols() == 0 &&
      have_too_few_residuals(residuals->slopes(), analysis.parameters.degenerate_share))
    return true;
  // Gauss and Newton's step would gain much along a direction in which the sum itself is level.
  const JacobianSpectrum spectrum(*residuals, active);
  const Vector slopes = residuals->slopes() * residuals->values(0.0 * analysis.frame.centre);
  const Matrix hessian = analysis.model.hessian_of(0);
  for (Index k = 0; k < spectrum.values.size(); ++k) {
    const Vector move = analysis.parameters.near_distance * spectrum.directions.col(k).normalized();
    if (spectrum.values[k] >
            std::max(kZeroWithinErrors * spectrum.errors[k], kLeastSingularValue) &&
        square(slopes.dot(spectrum.directions.col(k)) / spectrum.values[k]) > negligible &&
        0.5 * move.dot(hessian * move) <= negligible)
      return true;
  }
  return false;
}

}  // namespace sextant::searches
