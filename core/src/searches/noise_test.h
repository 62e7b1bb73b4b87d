// A model that fits badly looks noisy too. So estimated noise counts only once a design very near
// the centre has confirmed it. A smooth function would hardly change over that distance.
#pragma once

#include <cmath>

#include "core/src/methods/sqpdfo/analysis.h"
#include "core/src/problem/batch.h"

namespace sextant::searches {

/// A test that is under way, with what the models said of each output.
struct PendingNoiseTest {
  Index index = 0;
  Index origin = 0;
  Vector predicted_changes;
  Vector estimated_noise;
  Vector known_errors;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(index, origin, predicted_changes, estimated_noise, known_errors);
  }
};

class NoiseTest {
 public:
  NoiseTest() = default;
  explicit NoiseTest(Index output_count) : confirmed_(Vector::Zero(output_count)) {}

  /// Noise is suspected where the models have been doing badly, but not again at a scale at which a
  /// test has found none.
  [[nodiscard]] sqpdfo::NoiseBelief belief(const sqpdfo::Iterate& iterate, bool has_jumps,
                                           const Parameters& parameters) const;
  /// Whether the models estimate noise that matters to the step, and that no test has confirmed.
  [[nodiscard]] bool is_due(const sqpdfo::Analysis& analysis, bool has_jumps) const;
  /// Whether there has been no test. One that is added then needs no estimate: it measures the
  /// noise.
  [[nodiscard]] bool is_untried() const { return !pending_ && std::isinf(tested_spread_); }
  [[nodiscard]] bool has_found_noise() const { return !confirmed_.isZero(0.0); }
  void add(const sqpdfo::Analysis& analysis, const sqpdfo::Iterate& iterate, Batch& batch);
  /// Takes in the result of a test, if there is one. Returns whether it shows a jump or a kink.
  bool evaluate(const Observations& observations);

  [[nodiscard]] bool fits(Index output_count, Index history_length) const;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(confirmed_, tested_spread_, refutations_, pending_);
  }

 private:
  /// The estimates that are beyond what is accepted, else 0.
  [[nodiscard]] Vector unconfirmed(const sqpdfo::Analysis& analysis) const;

  /// For each output, the largest noise that a test has confirmed; else 0.
  Vector confirmed_;
  /// The spread of the models' points at the latest test.
  double tested_spread_ = kInfinity;
  /// Tests that found no noise although the points were close together.
  int refutations_ = 0;
  std::optional<PendingNoiseTest> pending_;
};

}  // namespace sextant::searches
