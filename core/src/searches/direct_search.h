// Direct search around the centre, for outputs that are not smooth enough for the models to
// predict.
//
// A *poll* is a search step of random designs, followed by steps along the axes. Polls come in
// *sweeps*, each from a size of 1 down to the smallest.
#pragma once

#include "core/src/methods/sqpdfo/decision.h"
#include "core/src/problem/batch.h"

namespace sextant::searches {

class DirectSearch {
 public:
  /// Whether to poll before the next step, or before the run ends.
  [[nodiscard]] bool is_due(const sqpdfo::Analysis& analysis, const sqpdfo::Decision& decision,
                            bool has_jumps) const;
  /// The directions in which the objective's model falls most come first.
  void begin_poll(const sqpdfo::Analysis& analysis, const sqpdfo::Iterate& iterate);
  /// Adds the next designs of the poll, or waits for them. False once it has ended.
  bool continue_poll(const Observations& observations, sqpdfo::Iterate& iterate, Batch& batch);

  /// Whether a design has got past what held the models up: one of a poll, or else a probe that
  /// left a plateau, of which this takes note.
  [[nodiscard]] bool has_succeeded() const { return has_succeeded_; }
  void note_success() { has_succeeded_ = true; }

  [[nodiscard]] bool fits(Index dimension) const;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(size_, has_succeeded_, has_sweep_succeeded_, failed_sweeps_, lacks_slope_, origin_,
            directions_, search_points_left_, latest_, latest_direction_, expansion_);
  }

 private:
  [[nodiscard]] bool is_successful(const Observations& observations,
                                   const sqpdfo::Iterate& iterate) const;
  void end_poll(const Observations& observations, sqpdfo::Iterate& iterate);

  double size_ = 1.0;
  bool has_succeeded_ = false;
  bool has_sweep_succeeded_ = false;
  /// Sweeps in a row without a success.
  int failed_sweeps_ = 0;

  // The rest is about the latest poll.

  /// Whether a constraint was violated that gives no hint of where it holds.
  bool lacks_slope_ = false;
  /// The centre at which it began.
  Index origin_ = 0;
  /// The directions that it has yet to try, the next one last.
  Indices directions_;
  Index search_points_left_ = 0;
  /// Its latest design along an axis, and that design's direction and distance in sizes.
  std::optional<Index> latest_;
  Index latest_direction_ = 0;
  double expansion_ = 1.0;
};

}  // namespace sextant::searches
