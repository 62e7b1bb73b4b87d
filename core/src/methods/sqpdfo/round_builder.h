// Chooses the designs of a round, once there is a model.
#pragma once

#include "core/src/methods/sqpdfo/trial_step.h"
#include "core/src/numerics/random.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

class RoundBuilder {
 public:
  RoundBuilder(const TrialStep& trial, State& state, Batch& batch, Random& random)
      : trial_(trial),
        state_(state),
        batch_(batch),
        random_(random),
        dimension_(state.shape.size()) {}

  /// Steps along bounds and axes do not show how the variables interact. This adds a design that
  /// moves them all, unless one lies near the centre already, and returns whether it did.
  bool add_interaction_point();

  /// Fills the batch with steps and geometry points. Returns their kinds, for the trace.
  std::string fill();

  /// Adds it unless it promises nothing or is near a running one, and returns whether it did.
  bool add_step(const Step& step);

 private:
  void add_other_lengths(Index count);
  bool add_boundary_point(const Step& step);
  void add_boundary_points(Index count);
  /// If the models must be improved before another step is tried, the directions in which to
  /// sample.
  [[nodiscard]] std::optional<Matrix> geometry_directions() const;

  const TrialStep& trial_;
  State& state_;
  Batch& batch_;
  Random& random_;
  Index dimension_;
};

}  // namespace sextant::sqpdfo
