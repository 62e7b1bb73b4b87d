// Tests the models before an option is dropped. They take their slopes from other options, and may
// be sure of them although the options have nothing in common.
#pragma once

#include "core/src/methods/sqpdfo/analysis.h"
#include "core/src/problem/batch.h"

namespace sextant::searches {

class SlopeTest {
 public:
  SlopeTest() = default;
  /// For an option that has so many designs besides its first.
  explicit SlopeTest(Index count) : count_(count) {}

  /// Adds a design in a random direction, unless the last one came out so nearly as predicted that
  /// no error of the slopes could hide a design below this objective. Returns whether the run has
  /// to wait for one.
  bool advance(const sqpdfo::Analysis& analysis, double objective_to_beat, Batch& batch);

  [[nodiscard]] bool fits(Index output_count, Index history_length) const {
    return !design_ ||
           (*design_ >= 0 && *design_ < history_length && predicted_.size() == output_count);
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(design_, predicted_, count_);
  }

 private:
  [[nodiscard]] bool is_passed(const sqpdfo::Analysis& analysis, double objective_to_beat) const;

  /// The latest, with the outputs that the models gave it.
  std::optional<Index> design_;
  Vector predicted_;
  Index count_ = 0;
};

}  // namespace sextant::searches
