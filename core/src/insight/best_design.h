// The best design and the surrogate around it, from which each part of an Insight is computed.
#pragma once

#include <algorithm>

#include "core/src/insight/extended_problem.h"
#include "core/src/model/lifting.h"
#include "core/src/model/local_frame.h"

namespace sextant {

/// A limit or a kink within this distance, in units, is active: a search ends about so near to it.
inline constexpr double kActiveDistance = 1e-3;
/// A slope or a multiplier is reported if its standard error is below this share of its scale, so
/// that its first digit can be trusted.
inline constexpr double kMostRelativeError = 0.1;
/// No slope is known to a smaller share of the gradient, whatever a model says of its own error.
inline constexpr double kLeastRelativeError = 1e-8;

/// Gradients and offsets are in `frame`, whose centre is the best design.
struct BestDesign {
  [[nodiscard]] const ReducedProblem& problem() const { return observations.problem(); }

  /// Whether this one of Problem::constraints has no slope here, as a flag has none.
  [[nodiscard]] bool is_flat(std::size_t constraint) const {
    return std::ranges::binary_search(extended.flat, constraint);
  }

  /// The output that this one of Problem::constraints is. It must not be linear.
  [[nodiscard]] Index output_of(std::size_t constraint) const {
    const Indices& simulated = problem().simulated;
    return 1 + (std::ranges::find(simulated, constraint) - simulated.begin());
  }

  /// What the error of an output's slope is measured against. The curvature takes part, because the
  /// slopes themselves vanish at a minimum.
  [[nodiscard]] double slope_scale(Index output) const {
    return std::max(model->slopes().col(output).norm(), 0.1 * model->hessian_of(output).norm());
  }

  /// The covariance of the gradient of a weighted sum of these functions, which are those of
  /// `model` or other formulas over its outputs. It includes the disagreement with `rival_slopes`.
  [[nodiscard]] Matrix gradient_covariance(const Surrogate& functions,
                                           const Vector& weights) const {
    // A model takes its fitted kernel for the true one, so its own error counts twice.
    Matrix covariance = 4.0 * functions.gradient_covariance(weights);
    const Matrix& own = functions.outputs().means().slopes();
    if (rival_slopes.size() != own.size()) return covariance;
    const Vector apart = (rival_slopes - own) * functions.output_weights(weights);
    covariance.topLeftCorner(apart.size(), apart.size()) += apart * apart.transpose();
    return covariance;
  }

  const ExtendedProblem& extended;
  const Observations& observations;
  const Evaluation& evaluation;
  bool is_feasible = false;
  const LocalFrame& frame;
  /// Null if there are too few evaluations for a model.
  const Surrogate* model = nullptr;
  /// Those of the modelled outputs after refit_on_fewer(). It is empty without such a model.
  Matrix rival_slopes = {};
  /// False for any other design that is explained in the same way.
  bool is_best = true;
  /// What lift_active_kinks() gave, if anything.
  const LiftedProblem* lifted = nullptr;
};

}  // namespace sextant
