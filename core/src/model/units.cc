#include "core/src/model/units.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/first_look.h"
#include "core/src/problem/guessed_units.h"

namespace sextant {
namespace {

/// A step that differs by this factor from the one of a neutral unit is judged more strictly.
constexpr double kUnusualLength = 10.0;
/// Shares of an output's scale that a step changes it by. A fair step has the first.
constexpr double kFairEffect = 0.1;
/// Below these it is too short, if it is unusually short, and in any case.
constexpr double kSlightEffect = 1e-3;
constexpr double kTinyEffect = 1e-6;
/// Above these it is too long, if it is unusually long, and in any case.
constexpr double kLargeEffect = 1.0;
constexpr double kHugeEffect = 1e3;
/// With so many steps along one variable, the search itself is the better teacher.
constexpr std::size_t kMostSteps = 6;
/// A step this many times too long or too short would mislead the models.
constexpr double kFarthestStep = 100.0;

bool has_guessed_unit(const Variable& variable) {
  return !variable.scale && !variable.logarithmic;
}

/// An evaluation that differs from the stencil's base in one coordinate.
struct AxisStep {
  Index index = 0;
  double length = 0.0;
  /// Of each output; empty if the simulation failed.
  Vector changes;
  bool is_too_long = false;
};

/// Whether a longer step has moved the outputs hardly more than a shorter one that did move them.
bool have_levelled_off(const AxisStep& shorter, const AxisStep& longer) {
  return longer.length > kUnusualLength * shorter.length && !shorter.changes.isZero(0.0) &&
         (longer.changes.array().abs() <= 3.0 * shorter.changes.array().abs()).all();
}

class UnitEstimator {
 public:
  UnitEstimator(const Observations& seen, double stencil_length)
      : seen_(seen),
        stated_(seen.problem().stated),
        space_(seen.problem().space),
        stencil_length_(stencil_length),
        base_(stencil_base(seen)),
        neutral_lengths_(stencil_length * neutral_units(seen.problem())),
        steps_(space_.dimension()) {
    const Vector origin = seen.coordinates(base_);
    for (const Indices* finished : {&seen.succeeded(), &seen.failed()}) {
      for (const Index i : *finished) {
        const Vector offset = seen.coordinates(i) - origin;
        const Index axis = lone_axis(offset);
        if (axis < 0) continue;
        steps_[axis].push_back(
            {i, offset.norm(),
             seen.has_succeeded(i) ? Vector(seen.outputs(i) - seen.outputs(base_)) : Vector()});
      }
    }
    measure_outputs();
  }

  UnitEstimate estimate(bool is_complete) {
    UnitEstimate estimate{.units = Vector::Ones(space_.dimension())};
    for (Index axis = 0; axis < space_.dimension(); ++axis) {
      const std::vector<AxisStep>& steps = steps_[axis];
      if (steps.empty() || !has_guessed_unit(stated_.variables[space_.variable_of(axis)]) ||
          (!is_complete && seen_.has_succeeded(steps.front().index)))
        continue;
      const auto [length, is_final] = fair_length(axis);
      if (!is_final) estimate.wanted.push_back(step_along(axis, length));
      // Bounds and failures alter a step's length by less than this.
      const double unit = length / stencil_length_;
      if (unit > 4.0 || unit < 0.25) estimate.units[axis] = unit;
    }
    if (!estimate.units.isOnes(0.0)) estimate.outliers = outliers(estimate.units);
    return estimate;
  }

 private:
  /// A constraint's size is at least that which its tolerance is a share of.
  void measure_outputs() {
    const ReducedProblem& problem = seen_.problem();
    sizes_ = seen_.outputs(base_).cwiseAbs();
    for (Index j = 0; j < problem.constraint_count(); ++j) {
      const double value = seen_.outputs(base_)[1 + j];
      const Constraint& each = problem.constraint(j);
      const double by_tolerance =
          allowed_violation(each, value, problem.settings) / Settings{}.feasibility;
      const double by_default = each.tolerance ? 0.0 : 1.0;
      sizes_[1 + j] = std::max({sizes_[1 + j], violation(each, value), by_default, by_tolerance});
    }
    measure_usual_changes();
    // An objective that is one of the variables with a start of about 0 is about 0 itself. Any step
    // changes it by a large share, so the constraints must tell.
    bool is_about_zero = problem.constraint_count() > 0 && sizes_[0] < kSlightEffect;
    for (Index axis = 0; axis < space_.dimension(); ++axis) {
      if (usual_changes_(0, axis) > 0.0 && !is_unusually_short(axis, stencil_length_))
        is_about_zero = false;
    }
    if (is_about_zero) sizes_[0] = kInfinity;
    // A step that is too long would make all others look short.
    for (Index axis = 0; axis < space_.dimension(); ++axis) {
      for (AxisStep& step : steps_[axis])
        step.is_too_long =
            step.changes.size() > 0 && shortened(axis, step) && !is_linear_up_to(axis, step);
    }
    measure_usual_changes();
  }

  void measure_usual_changes() {
    usual_changes_ = Matrix::Zero(sizes_.size(), space_.dimension());
    for (Index axis = 0; axis < space_.dimension(); ++axis) {
      for (const AxisStep& step : steps_[axis]) {
        if (step.changes.size() == 0 || step.is_too_long || is_unusually_long(axis, step.length))
          continue;
        usual_changes_.col(axis) = usual_changes_.col(axis).cwiseMax(step.changes.cwiseAbs());
      }
    }
  }

  /// Whether a far shorter step shows about the same slopes. Then the outputs are merely large.
  [[nodiscard]] bool is_linear_up_to(Index axis, const AxisStep& step) const {
    const Eigen::ArrayXd slopes = step.changes.cwiseAbs() / step.length;
    return !is_unusually_long(axis, step.length) &&
           std::ranges::any_of(steps_[axis], [&](const AxisStep& other) {
             return other.changes.size() > 0 && kUnusualLength * other.length < step.length &&
                    ((other.changes.array().abs() / other.length - slopes).abs() <= 0.5 * slopes)
                        .all();
           });
  }

  [[nodiscard]] bool is_unusually_short(Index axis, double length) const {
    return kUnusualLength * length < neutral_lengths_[axis];
  }

  /// That of a neutral unit, or of a unit of 1 if that is shorter.
  [[nodiscard]] double usual_length(Index axis) const {
    return std::min(neutral_lengths_[axis],
                    stencil_length_ / space_.axis(space_.variable_of(axis)).slope(0.0));
  }

  [[nodiscard]] bool is_unusually_long(Index axis, double length) const {
    return length > kUnusualLength * usual_length(axis);
  }

  /// The largest change of an output, as a share of `size_share` of its size or of what steps in
  /// the other variables do to it. An output that has neither says nothing.
  [[nodiscard]] double effect(Index axis, const AxisStep& step, double size_share) const {
    Matrix others = usual_changes_;
    others.col(axis).setZero();
    const Eigen::ArrayXd scales =
        (others.rowwise().maxCoeff() / kFairEffect).cwiseMax(size_share * sizes_);
    const bool is_unmeasured = (scales == 0.0 && step.changes.array() != 0.0).any();
    return std::max(is_unmeasured ? kFairEffect : 0.0,
                    (scales > 0.0).select(step.changes.array().abs() / scales, 0.0).maxCoeff());
  }

  /// A longer step that is worth trying, if this one is too short.
  [[nodiscard]] std::optional<double> lengthened(Index axis, const AxisStep& step) const {
    if (is_unusually_short(axis, step.length)) {
      const double found = effect(axis, step, 1.0);
      if (found >= kSlightEffect) return std::nullopt;
      // So slight an effect may be the start of a curve, so a long step is worth the risk.
      return std::min(neutral_lengths_[axis], step.length * kHugeEffect / found);
    }
    // A constant in an output must not make steps look short, unless rounding hides them.
    const double found = effect(axis, step, 1e-6);
    const Axis& own = space_.axis(space_.variable_of(axis));
    const double most = 0.25 * stencil_length_ * (own.highest() - own.lowest());
    // Where there is no effect at all, as beside a factor of 0, only a wide range gives a hint.
    const bool has_hint = found > 0.0 || (most > 1e3 * step.length && most < 1e15 * step.length);
    if (found >= kTinyEffect || !has_hint || most < kUnusualLength * step.length)
      return std::nullopt;
    return std::min(most, step.length * std::clamp(std::sqrt(kFairEffect / found), 1e2, 1e15));
  }

  /// A shorter step that is worth trying, if this one is too long.
  [[nodiscard]] std::optional<double> shortened(Index axis, const AxisStep& step) const {
    const double found = effect(axis, step, 1.0);
    if (is_unusually_long(axis, step.length)) {
      if (found <= kLargeEffect) return std::nullopt;
      return std::max(usual_length(axis), step.length * kFairEffect / found);
    }
    if (found <= kHugeEffect || step.changes.cwiseAbs().maxCoeff() <= kHugeEffect)
      return std::nullopt;
    return step.length * std::max(1e-3, std::sqrt(kFairEffect / found));
  }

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

  /// The first step that is neither too short nor too long, else the next one to try.
  [[nodiscard]] Length fair_length(Index axis) const {
    Bracket bracket;
    const AxisStep* latest_short = nullptr;
    for (const AxisStep& step : steps_[axis]) {
      if (step.changes.size() == 0) continue;
      if (const auto shorter = step.is_too_long ? shortened(axis, step) : std::nullopt) {
        if (step.length < bracket.too_long) bracket = {bracket.too_short, step.length, *shorter};
        continue;
      }
      const std::optional<double> longer = lengthened(axis, step);
      if (!longer) return {length_shown_by(axis, step)};
      if (latest_short != nullptr && have_levelled_off(*latest_short, step))
        return {latest_short->length};
      latest_short = &step;
      if (step.length > bracket.too_short) bracket = {step.length, bracket.too_long, *longer};
    }
    return length_within(axis, bracket);
  }

  /// A variable that has no effect even over a long step keeps a usual unit.
  [[nodiscard]] double length_shown_by(Index axis, const AxisStep& step) const {
    if (effect(axis, step, 1.0) > 0.0) return step.length;
    if (!step.changes.isZero(0.0)) return stencil_length_;
    return std::min(step.length, std::max(stencil_length_, neutral_lengths_[axis]));
  }

  [[nodiscard]] Length length_within(Index axis, Bracket bracket) const {
    auto& [too_short, too_long, next] = bracket;
    std::vector<double> failed;
    for (const AxisStep& step : steps_[axis]) {
      if (step.changes.size() == 0 && step.length > too_short) failed.push_back(step.length);
    }
    // One failure may be chance.
    if (failed.size() >= 2) {
      too_long = std::min(too_long, std::ranges::min(failed));
      next = too_long / (is_unusually_long(axis, too_long) ? 100.0 : kUnusualLength);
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
    Vector coordinates = seen_.coordinates(base_);
    const Axis& own = space_.axis(space_.variable_of(axis));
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
    const Vector origin = seen_.coordinates(base_);
    for (const Indices* finished : {&seen_.succeeded(), &seen_.failed()}) {
      for (const Index i : *finished) {
        const Vector offset = (seen_.coordinates(i) - origin) / stencil_length_;
        const double length = offset.cwiseQuotient(units).norm();
        const bool is_far = length > kFarthestStep * std::max(1.0, 0.1 * offset.norm());
        const bool is_near = kFarthestStep * length < std::min(1.0, offset.norm());
        if (is_far || is_near) found.push_back(i);
      }
    }
    std::ranges::sort(found);
    return found;
  }

  const Observations& seen_;
  const Problem& stated_;
  const SearchSpace& space_;
  double stencil_length_;
  Index base_;
  Vector neutral_lengths_;
  /// For each axis: those that succeeded, in order, and then those that failed.
  std::vector<std::vector<AxisStep>> steps_;
  Vector sizes_;
  /// A column for each axis: the largest changes by steps that are not unusually long.
  Matrix usual_changes_;
};

}  // namespace

Vector neutral_units(const ReducedProblem& problem) {
  const SearchSpace& space = problem.space;
  Vector units = Vector::Ones(space.dimension());
  for (Index k = 0; k < units.size(); ++k) {
    const Variable& variable = problem.stated.variables[space.variable_of(k)];
    if (has_guessed_unit(variable)) units[k] = neutral_unit(variable) / guessed_unit(variable);
  }
  return units;
}

UnitEstimate estimate_units(const Observations& seen, double stencil_length, bool is_complete) {
  return UnitEstimator(seen, stencil_length).estimate(is_complete);
}

Vector units_shown_by(const Observations& seen, Index best) {
  if (seen.problem().dimension() == 0) return {};
  const UnitEstimate estimate = estimate_units(seen, kStencilLength, /*is_complete=*/true);
  // Other methods' first steps have other lengths, and are not replaced by better ones.
  const bool were_learnt = estimate.wanted.empty() && !estimate.outliers.empty();
  const Eigen::ArrayXd units = were_learnt ? estimate.units : Vector::Ones(estimate.units.size());
  const Eigen::ArrayXd travelled = seen.coordinates(best).cwiseAbs();
  return (travelled > kFarthestStep * units).select(travelled, units);
}

}  // namespace sextant
