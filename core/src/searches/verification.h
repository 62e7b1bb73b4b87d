// Tries to refute a verdict, `converged` or `infeasible`, by simulation. The models know only the
// places that were sampled, so designs go along a list of directions:
//
// 1. All variables at once, since steps along bounds and axes do not show how they interact.
// 2. Each variable in turn, far enough to matter, with the others at the models' optimum for that
//    move. These are the *probes*.
// 3. For a fit, each direction in which the slopes of its residuals are uncertain.
#pragma once

#include "core/src/methods/sqpdfo/analysis.h"
#include "core/src/problem/batch.h"

namespace sextant::searches {

/// The progress of the probes of one variable.
struct Probe {
  /// The signed length of the next or the running probe, in units.
  double length = 0.0;
  /// 2, 1 once this side is done, or 0 once the variable is settled.
  int sides_left = 2;
  /// The evaluation that has yet to be judged.
  std::optional<Index> index;
  int corrections = 0;
  bool is_at_bound = false;
  /// Of the merit function.
  double predicted_rise = 0.0;
  /// The size of the merit function's change at the probe before.
  std::optional<double> last_change;
  /// Whether the probe before left all outputs exactly as they were.
  bool was_unchanged = false;
  bool was_tried = false;
  bool acts_in_steps = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(length, sides_left, index, corrections, is_at_bound, predicted_rise, last_change,
            was_unchanged, was_tried, acts_in_steps);
  }
};

struct Verification {
  Verification() = default;
  Verification(const sqpdfo::Analysis& analysis, const sqpdfo::Iterate& iterate);

  /// Adds the designs that are still needed, or sets `is_complete`. None may be pending.
  void advance(const sqpdfo::Analysis& analysis, const sqpdfo::Iterate& iterate, Batch& batch);

  /// Whether the evaluation is a probe that gains too little to be worth new models.
  [[nodiscard]] bool is_futile(const Observations& observations, const sqpdfo::Iterate& iterate,
                               Index evaluation) const;
  /// Whether the centre has moved to a probe that is not futile, or by a change that counts.
  [[nodiscard]] bool is_refuted(const Observations& observations,
                                const sqpdfo::Iterate& iterate) const;
  /// Whether the evaluation is a probe that followed one which changed nothing.
  [[nodiscard]] bool has_left_plateau(Index evaluation) const;
  /// The variables with which the outputs change only in steps.
  [[nodiscard]] Indices stepped() const;

  [[nodiscard]] bool fits(Index dimension, Index history_length) const;

  /// The centre whose verdict is being tested.
  Index origin = 0;
  bool has_moved_all = false;
  std::vector<Probe> probes;
  int jacobian_points = 0;
  bool is_complete = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(origin, has_moved_all, probes, jacobian_points, is_complete);
  }
};

}  // namespace sextant::searches
