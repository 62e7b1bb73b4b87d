#include "core/src/model/units.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/axis_steps.h"
#include "core/src/model/initial_stencil.h"
#include "core/src/problem/guessed_units.h"

namespace sextant {
namespace {

/// After this many steps along one variable, further simulations are better spent on the search
/// itself.
constexpr std::size_t kMostSteps = 6;
/// A step this many times too long or too short would mislead the models.
constexpr double kFarthestStep = 100.0;

class UnitEstimator {
 public:
  UnitEstimator(const Observations& observations, double stencil_length)
      : observations_(observations),
        space_(observations.problem().space),
        stencil_length_(stencil_length),
        steps_(observations, stencil_length) {}

  UnitEstimate estimate(bool is_complete) {
    UnitEstimate estimate{.units = Vector::Ones(space_.dimension())};
    for (Index axis = 0; axis < space_.dimension(); ++axis) {
      const std::vector<AxisStep>& steps = steps_[axis];
      if (!parameters_of(observations_.problem()).correct_units || steps.empty() ||
          !has_guessed_unit(observations_.problem().variable(axis)) ||
          (!is_complete && observations_.has_succeeded(steps.front().index)))
        continue;
      const auto [length, is_final] = chosen_length(axis);
      if (!is_final) estimate.wanted.push_back(step_along(axis, length));
      // Bounds and failures alter a step's length by less than this.
      const double unit = length / stencil_length_;
      if (unit > 4.0 || unit < 0.25) estimate.units[axis] = unit;
    }
    if (!estimate.units.isOnes(0.0) && parameters_of(observations_.problem()).unit_outliers)
      estimate.outliers = outliers(estimate.units);
    return estimate;
  }

 private:
  struct Length {
    double value = 0.0;
    bool is_final = true;
  };

  /// The longest step that was too short, the shortest that was too long, and the next to try.
  struct Bracket {
    double too_short = 0.0;
    double too_long = kInfinity;
    double next = 0.0;
  };

  /// The length of the first step that is neither too short nor too long, else the next length to
  /// try.
  [[nodiscard]] Length chosen_length(Index axis) const {
    Bracket bracket;
    for (const AxisStep& step : steps_[axis]) {
      if (step.changes.size() == 0) continue;
      if (const auto shorter = step.is_too_long ? steps_.shortened(axis, step) : std::nullopt) {
        if (step.length < bracket.too_long) bracket = {bracket.too_short, step.length, *shorter};
        continue;
      }
      const std::optional<double> longer = steps_.lengthened(axis, step);
      if (!longer) return {length_shown_by(axis, step)};
      if (step.length > bracket.too_short) bracket = {step.length, bracket.too_long, *longer};
    }
    return length_within(axis, bracket);
  }

  /// A variable that has no effect even over a long step keeps a usual unit.
  [[nodiscard]] double length_shown_by(Index axis, const AxisStep& step) const {
    if (steps_.effect(axis, step, 1.0) > 0.0) return step.length;
    if (!step.changes.isZero(0.0)) return stencil_length_;
    return std::min(step.length, std::max(stencil_length_, steps_.zero_start_length(axis)));
  }

  [[nodiscard]] Length length_within(Index axis, Bracket bracket) const {
    auto& [too_short, too_long, next] = bracket;
    std::vector<double> failed;
    for (const AxisStep& step : steps_[axis]) {
      if (step.changes.size() == 0 && step.length > too_short) failed.push_back(step.length);
    }
    // One failure may be chance.
    if (failed.size() >= 2 && parameters_of(observations_.problem()).shorten_failed) {
      too_long = std::min(too_long, std::ranges::min(failed));
      next = too_long / (steps_.is_unusually_long(axis, too_long) ? 100.0 : kUnusualLength);
    } else if (next == 0.0) {
      return {stencil_length_};
    }
    if (too_short > 0.0 && std::isfinite(too_long)) next = std::sqrt(too_short * too_long);
    if (steps_[axis].size() < kMostSteps && too_long > square(kUnusualLength) * too_short)
      return {next, false};
    return {too_short > 0.0 ? too_short : too_long};
  }

  /// Upwards, unless there is less room there or that has failed already.
  [[nodiscard]] Vector step_along(Index axis, double length) const {
    Vector coordinates = observations_.coordinates(steps_.base());
    const VariableAxis& own = space_.axis_of(axis);
    const double above = own.highest() - coordinates[axis];
    const double below = coordinates[axis] - own.lowest();
    const bool was_tried = std::ranges::any_of(steps_[axis], [&](const AxisStep& step) {
      return std::abs(step.length / length - 1.0) < 0.1;
    });
    const bool goes_up = was_tried ? below < 0.3 * length : above >= std::min(length, below);
    coordinates[axis] += (goes_up ? 1.0 : -1.0) * (was_tried ? 0.7 : 1.0) * length;
    return coordinates;
  }

  [[nodiscard]] Indices outliers(const Vector& units) const {
    Indices found;
    const Vector origin = observations_.coordinates(steps_.base());
    for (const Indices* finished : {&observations_.succeeded(), &observations_.failed()}) {
      for (const Index i : *finished) {
        const Vector offset = (observations_.coordinates(i) - origin) / stencil_length_;
        const double length = offset.cwiseQuotient(units).norm();
        const bool is_far = length > kFarthestStep * std::max(1.0, 0.1 * offset.norm());
        const bool is_near = kFarthestStep * length < std::min(1.0, offset.norm());
        if (is_far || is_near) found.push_back(i);
      }
    }
    std::ranges::sort(found);
    return found;
  }

  const Observations& observations_;
  const SearchSpace& space_;
  double stencil_length_;
  AxisSteps steps_;
};

}  // namespace

UnitEstimate estimate_units(const Observations& observations, double stencil_length,
                            bool is_complete) {
  return UnitEstimator(observations, stencil_length).estimate(is_complete);
}

Vector units_from_history(const Observations& observations, Index best) {
  if (observations.problem().dimension() == 0) return {};
  const UnitEstimate estimate = estimate_units(observations, kStencilLength, /*is_complete=*/true);
  // The estimate counts only if a method has replaced badly scaled steps by better ones. The first
  // steps of a method that does not do so have other lengths, and would mislead it.
  const bool were_corrected = estimate.wanted.empty() && !estimate.outliers.empty();
  const Eigen::ArrayXd units =
      were_corrected ? estimate.units : Vector::Ones(estimate.units.size());
  const Eigen::ArrayXd travelled = observations.coordinates(best).cwiseAbs();
  return (travelled > kFarthestStep * units).select(travelled, units);
}

}  // namespace sextant
