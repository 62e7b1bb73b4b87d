#include "core/src/model/axis_steps.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/initial_stencil.h"
#include "core/src/problem/guessed_units.h"

namespace sextant {
namespace {

// An *effect* is the change of an output over a step, relative to the output's size.
/// The effect of a step of a tenth of a unit, if the unit is right.
constexpr double kFairEffect = 0.1;
/// An unusually short step with a smaller effect than this is too short.
constexpr double kSlightEffect = 1e-3;
/// Any step with a smaller effect is too short: the other variables would drown it in the models.
constexpr double kTinyEffect = 1e-6;
/// An unusually long step is too long if it changes an output by more than the output's size.
constexpr double kLargeEffect = 1.0;
/// Any step with a larger effect is too long for a polynomial model.
constexpr double kHugeEffect = 1e3;

}  // namespace

AxisSteps::AxisSteps(const Observations& observations, double stencil_length)
    : space_(observations.problem().space),
      parameters_(parameters_of(observations.problem())),
      stencil_length_(stencil_length),
      base_(stencil_base(observations)),
      zero_start_lengths_(stencil_length * zero_start_units(observations.problem())),
      steps_(space_.dimension()) {
  const Vector origin = observations.coordinates(base_);
  for (const Indices* finished : {&observations.succeeded(), &observations.failed()}) {
    for (const Index i : *finished) {
      const Vector offset = observations.coordinates(i) - origin;
      const Index axis = single_axis(offset);
      if (axis < 0) continue;
      steps_[axis].push_back({i, offset.norm(),
                              observations.has_succeeded(i)
                                  ? Vector(observations.outputs(i) - observations.outputs(base_))
                                  : Vector()});
    }
  }
  measure_output_sizes(observations.problem(), observations.outputs(base_));
  mark_long_steps();
}

void AxisSteps::measure_output_sizes(const ReducedProblem& problem, const Vector& at_base) {
  sizes_ = problem.sizes_of(at_base);
  // A start far outside the limits must not make steps look long.
  sizes_.tail(problem.constraint_count()) =
      sizes_.tail(problem.constraint_count()).cwiseMax(problem.violations_of(at_base));
  measure_usual_changes();
  // An objective that is just a variable with a start of about 0 is about 0 itself. Any step has a
  // large effect on it, so only the constraints can tell whether a step is too short.
  double starts = 0.0;
  for (Index axis = 0; axis < space_.dimension(); ++axis) {
    if (usual_changes_(0, axis) == 0.0) continue;
    if (!is_unusually_short(axis, stencil_length_)) return;
    starts += std::abs(space_.start()[space_.variable_of(axis)]);
  }
  if (parameters_.about_zero && problem.constraint_count() > 0 &&
      sizes_[0] < kUnusualLength * starts)
    sizes_[0] = kInfinity;
}

/// Leaves them out of the usual changes, since one that is too long makes all others look short.
void AxisSteps::mark_long_steps() {
  for (Index axis = 0; axis < space_.dimension(); ++axis) {
    for (AxisStep& step : steps_[axis])
      step.is_too_long =
          step.changes.size() > 0 && shortened(axis, step) && !is_linear_up_to(axis, step);
  }
  measure_usual_changes();
}

void AxisSteps::measure_usual_changes() {
  usual_changes_ = Matrix::Zero(sizes_.size(), space_.dimension());
  for (Index axis = 0; axis < space_.dimension(); ++axis) {
    for (const AxisStep& step : steps_[axis]) {
      if (step.changes.size() == 0 || step.is_too_long || is_unusually_long(axis, step.length))
        continue;
      usual_changes_.col(axis) = usual_changes_.col(axis).cwiseMax(step.changes.cwiseAbs());
    }
  }
}

bool AxisSteps::is_linear_up_to(Index axis, const AxisStep& step) const {
  const Eigen::ArrayXd slopes = step.changes.cwiseAbs() / step.length;
  return !is_unusually_long(axis, step.length) &&
         std::ranges::any_of(steps_[axis], [&](const AxisStep& other) {
           return other.changes.size() > 0 && kUnusualLength * other.length < step.length &&
                  ((other.changes.array().abs() / other.length - slopes).abs() <= 0.5 * slopes)
                      .all();
         });
}

bool AxisSteps::may_level_off(Index axis, const AxisStep& step) const {
  // Halfway, in the logarithm, between changes in proportion to the length and equal ones.
  const auto levels_off = [&](const AxisStep& shorter, const AxisStep& longer) {
    const Eigen::ArrayXd least =
        std::sqrt(shorter.length / longer.length) * longer.changes.cwiseAbs();
    return (shorter.changes.array().abs() > least.max(kSlightEffect * sizes_.array())).any();
  };
  bool is_suspect = step.length > parameters_.untested_step * zero_start_lengths_[axis];
  for (const AxisStep& other : steps_[axis]) {
    if (other.changes.size() == 0) continue;
    if (kUnusualLength * other.length < step.length) return levels_off(other, step);
    if (other.length > kUnusualLength * step.length && levels_off(step, other)) is_suspect = true;
  }
  return is_suspect;
}

bool AxisSteps::is_unusually_short(Index axis, double length) const {
  return kUnusualLength * length < zero_start_lengths_[axis];
}

double AxisSteps::usual_length(Index axis) const {
  return std::min(zero_start_lengths_[axis], stencil_length_ / space_.axis_of(axis).slope(0.0));
}

bool AxisSteps::is_unusually_long(Index axis, double length) const {
  return length > kUnusualLength * usual_length(axis);
}

double AxisSteps::effect(Index axis, const AxisStep& step, double size_share) const {
  Matrix others = usual_changes_;
  others.col(axis).setZero();
  const Eigen::ArrayXd scales =
      (others.rowwise().maxCoeff() / kFairEffect).cwiseMax(size_share * sizes_);
  const bool is_unmeasured = (scales == 0.0 && step.changes.array() != 0.0).any();
  return std::max(is_unmeasured ? kFairEffect : 0.0,
                  (scales > 0.0).select(step.changes.array().abs() / scales, 0.0).maxCoeff());
}

std::optional<double> AxisSteps::lengthened(Index axis, const AxisStep& step) const {
  if (is_unusually_short(axis, step.length)) {
    const double found = effect(axis, step, 1.0);
    if (found >= kSlightEffect) return std::nullopt;
    // So slight an effect may be the start of a curve, so a long step is worth the risk.
    return std::min(zero_start_lengths_[axis], step.length * kHugeEffect / found);
  }
  // A constant in an output must not make steps look short, unless rounding hides them.
  const double found = effect(axis, step, 1e-6);
  const VariableAxis& own = space_.axis_of(axis);
  const double most = 0.25 * stencil_length_ * (own.highest() - own.lowest());
  // Where there is no effect at all, as beside a factor of 0, only a wide range gives a hint.
  const bool has_hint = found > 0.0 || (most > 1e3 * step.length && most < 1e15 * step.length);
  if (!parameters_.lengthen_tiny || found >= kTinyEffect || !has_hint ||
      most < kUnusualLength * step.length)
    return std::nullopt;
  return std::min(most, step.length * std::clamp(std::sqrt(kFairEffect / found), 1e2, 1e15));
}

std::optional<double> AxisSteps::shortened(Index axis, const AxisStep& step) const {
  const double found = effect(axis, step, 1.0);
  if (is_unusually_long(axis, step.length)) {
    if (found > kLargeEffect)
      return std::max(usual_length(axis), step.length * kFairEffect / found);
    if (!may_level_off(axis, step)) return std::nullopt;
    return std::max(usual_length(axis), step.length / kHugeEffect);
  }
  // Any change is huge beside an output of about 0, so its size counts as at least 1 here, as it
  // does in the tolerance of a constraint.
  if (!parameters_.shorten_huge || found <= kHugeEffect ||
      step.changes.cwiseAbs().maxCoeff() <= kHugeEffect)
    return std::nullopt;
  return step.length * std::max(1e-3, std::sqrt(kFairEffect / found));
}

}  // namespace sextant
