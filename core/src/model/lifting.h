// The epigraph form of a subproblem with kinks. Where a lower max(a, b) is better, it is replaced
// by a further variable t, with the constraints a <= t and b <= t. That problem is smooth, and has
// the same solution. The kink is then said to be *lifted*.
#pragma once

#include <map>

#include "core/src/model/surrogate.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant {

/// Its first variables and functions are those of the original problem. Each further function says
/// that a branch is at most the variable of its kink.
struct LiftedProblem {
  [[nodiscard]] LocalProblem local() const { return {model, lower, upper, weights, rows}; }

  Surrogate model;
  Vector lower;
  Vector upper;
  Vector weights;
  LinearRows rows;
  /// For each further function, the original one that its kink is in: 0 for the objective.
  Indices owners;
};

/// For each kink that is to be lifted, those of its branches that are taken into account.
using BranchSelection = std::map<NodeId, std::vector<NodeId>>;

/// A subproblem whose functions have kinks, and all that is needed to lift them.
class KinkedProblem {
 public:
  /// The problem's functions must be those of the model around `origin`, up to constants.
  KinkedProblem(const Surrogate& model, const LocalProblem& problem, const Vector& origin);

  /// The problem with only upper limits on each constraint that has kinks and two limits: such a
  /// constraint is mirrored at the middle of its range, and the greater of the two counts.
  [[nodiscard]] LocalProblem folded() const {
    return {composition(), lower_, problem_.upper, problem_.weights, problem_.rows};
  }
  [[nodiscard]] const Composition& composition() const { return folded_.composition().value(); }

  /// The kinks at which a lower value is better.
  [[nodiscard]] std::vector<NodeId> liftable_kinks() const;
  /// With a `smoothing_length`, the liftable kinks that are not selected get a curvature.
  [[nodiscard]] LiftedProblem lift(const BranchSelection& selection,
                                   double smoothing_length = 0.0) const;

 private:
  /// Whether the problem gains if a node falls, if it rises, or neither.
  enum Sense : std::uint8_t { kLowerIsBetter, kHigherIsBetter, kNeither };
  /// For each sense, a value for each node.
  template <typename Value>
  using BySense = std::array<std::vector<Value>, 3>;

  /// How a node is used in one sense.
  struct Use {
    /// The function that it is in; -1 if it is not used.
    Index owner = -1;
    /// How much the weighted violation of that function can change with it.
    double weight = 0.0;
  };

  [[nodiscard]] Surrogate fold(const Surrogate& model);
  [[nodiscard]] Sense sense_of_root(Index function) const;
  [[nodiscard]] Sense sense_of_operand(NodeId id, Sense sense, std::size_t position) const;
  [[nodiscard]] std::span<const NodeId> operands_of(NodeId id, Sense sense,
                                                    const BranchSelection& selection) const;
  [[nodiscard]] BySense<Use> uses_of(const BranchSelection& selection) const;

  const LocalProblem& problem_;
  Vector origin_;
  Vector lower_;
  Surrogate folded_;
  /// At the origin.
  GraphPoint point_;
  Vector steepness_;
};

}  // namespace sextant
