// All that sqpdfo remembers between rounds. The models are fitted afresh from the evaluations.
#pragma once

#include "core/src/problem/observations.h"

namespace sextant::sqpdfo {

/// A step whose result has not been judged yet.
struct Trial {
  Index index = 0;
  /// The centre from which it was taken.
  Index origin = 0;
  double length = 0.0;
  double predicted_gain = 0.0;
  /// Whether the model's points were near enough for a failure to speak against the length.
  bool well_poised = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(index, origin, length, predicted_gain, well_poised);
  }
};

/// A model that misfits looks noisy too. So noise counts only once a point very near the centre
/// has shown it, where a smooth function would hardly have changed.
struct NoiseCheck {
  /// The largest noise of each output that a check has borne out; else 0.
  Vector confirmed;
  /// The spread of the model's points when a check last found no noise.
  double refuted_at = kInfinity;

  /// The check that is under way, if `index` is not -1, and what the model said of each output.
  Index index = -1;
  Index origin = -1;
  Vector predicted_changes;
  Vector claimed_noise;

  /// Estimates scatter, and noise varies from place to place, so some more is believed.
  [[nodiscard]] Vector most_believed() const { return 5.0 * confirmed; }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(confirmed, refuted_at, index, origin, predicted_changes, claimed_noise);
  }
};

struct State {
  /// The state of a search that starts at the evaluation `first`, and ignores earlier ones.
  [[nodiscard]] static State initial(const ReducedProblem& problem, Index first);
  /// The same, with what must outlast a restart.
  [[nodiscard]] State restarted(const ReducedProblem& problem, Index new_first) const;
  /// Whether it can belong to this problem and history.
  [[nodiscard]] bool fits(const ReducedProblem& problem, History history) const;

  /// objective + the penalties times the violations
  [[nodiscard]] double merit(const ReducedProblem& problem, const Vector& outputs) const;

  Index first = 0;
  int restarts = 0;
  bool has_returned = false;
  /// The evaluation around which models are built; -1 until one has succeeded.
  Index centre = -1;
  Vicinity vicinity;

  /// The trust region is a ball of this radius once each coordinate is divided by its `shape`.
  double radius = 0.0;
  Vector shape;
  /// The distance of the next geometry points, from the lengths of recent steps.
  double resolution = 0.0;

  /// One over each constraint's typical slope; 0 before the first model.
  Vector weights;
  Vector penalties;
  /// Changes of the merit function below this are noise.
  double merit_noise = 0.0;
  NoiseCheck noise_check;

  std::vector<Trial> trials;
  /// The history's length, and the evaluations that were pending, at the last call.
  Index known = 0;
  Indices awaited;

  /// Steps in a row that missed their prediction.
  int poor_steps = 0;
  /// Rounds since the models were last good enough for a step.
  int geometry_rounds = 0;
  /// Rounds that promised less than the noise, since the last gain beyond it.
  int idle_rounds = 0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(first, restarts, has_returned, centre, radius, shape, resolution, weights, penalties,
            merit_noise, trials, known, awaited, poor_steps, geometry_rounds, idle_rounds,
            noise_check, vicinity);
  }
};

}  // namespace sextant::sqpdfo
