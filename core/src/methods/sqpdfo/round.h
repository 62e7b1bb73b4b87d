// The points of a round, once there is a model.
#pragma once

#include "core/src/methods/sqpdfo/outlook.h"
#include "core/src/numerics/random.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

class Round {
 public:
  Round(const Outlook& outlook, State& state, Batch& batch, Random& random)
      : outlook_(outlook),
        state_(state),
        batch_(batch),
        random_(random),
        dimension_(state.shape.size()) {}

  /// Steps along bounds and axes leave a model blind to how the variables act together. Adds a
  /// point that moves them all, unless one lies near the centre already.
  bool add_mixed_probe();

  /// Trial steps, and points that teach the models most. Gives their kinds, for the trace.
  std::string fill();

 private:
  bool add_trial(const Step& step);
  void add_other_lengths(Index count);
  bool add_edge_probe(const Step& step);
  void add_edge_probes(Index count);
  /// The directions in which to learn before another step is tried, if any.
  [[nodiscard]] std::optional<Matrix> directions_to_learn() const;

  const Outlook& outlook_;
  State& state_;
  Batch& batch_;
  Random& random_;
  Index dimension_;
};

}  // namespace sextant::sqpdfo
