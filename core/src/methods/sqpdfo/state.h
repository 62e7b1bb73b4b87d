// All that sqpdfo remembers between rounds. The models are fitted afresh from the evaluations.
#pragma once

#include <vector>

#include "core/src/methods/sqpdfo/noise_state.h"
#include "core/src/methods/sqpdfo/poll_state.h"
#include "core/src/methods/sqpdfo/probe_state.h"
#include "core/src/model/frame.h"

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
  /// Whether an edge held it. Then it was an even bet.
  bool is_on_edge = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(index, origin, length, predicted_gain, well_poised, is_on_edge);
  }
};

struct State {
  /// The state of a search that starts at the evaluation `first`, and ignores earlier ones.
  [[nodiscard]] static State initial(const ReducedProblem& problem, Index first);
  /// The same, with what must outlast a restart.
  [[nodiscard]] State restarted(const ReducedProblem& problem, Index new_first) const;
  /// Whether it can belong to this problem and history.
  [[nodiscard]] bool fits(const ReducedProblem& problem, History history) const;

  /// After a gain that the models did not foresee: they get a new trial, at this radius.
  void start_afresh(double new_radius);

  /// objective + the penalties times the violations
  [[nodiscard]] double merit(const ReducedProblem& problem, const Vector& outputs) const;

  /// The trust region's coordinates around an evaluation.
  [[nodiscard]] Frame frame_at(const Vector& coordinates) const {
    return {coordinates, units.cwiseProduct(shape)};
  }

  Index first = 0;
  int restarts = 0;
  bool has_returned = false;
  /// The least violation at which an earlier search ended, and whether a later one ended there too.
  double least_violation = kInfinity;
  bool is_violation_confirmed = false;
  /// The evaluation around which models are built; -1 until one has succeeded.
  Index centre = -1;
  Vicinity vicinity;

  /// Each variable's meaningful change, in search coordinates, and whether the stencil has shown
  /// it.
  Vector units;
  bool has_learnt_units = false;
  /// Points that the models are better off without, in order: steps that were far too short or too
  /// long, and scouts that were not needed.
  Indices outliers;

  /// The trust region is a ball of this radius once each coordinate is divided by its unit and by
  /// its `shape`.
  double radius = 0.0;
  Vector shape;
  /// The distance of the next geometry points, from the lengths of recent steps.
  double resolution = 0.0;

  /// One over each constraint's typical slope; 0 before the first model.
  Vector weights;
  Vector penalties;
  /// The constraints' violations at the first model plus their changes over a unit, summed.
  double first_violation = kInfinity;
  /// Changes of the merit function below this are noise.
  double merit_noise = 0.0;
  NoiseCheck noise_check;
  /// Whether the outputs have been seen to jump.
  bool has_jumps = false;
  Poll poll;
  Probes probes;

  std::vector<Trial> trials;
  /// The history's length, and the evaluations that were pending, at the last call.
  Index known = 0;
  Indices awaited;

  /// Steps in a row that missed their prediction.
  int poor_steps = 0;
  /// Rounds in a row whose steps all failed or violated a further flag.
  int blocked_steps = 0;
  /// Rounds since the models were last good enough for a step.
  int geometry_rounds = 0;
  /// Rounds that promised less than the noise, since the last gain beyond it.
  int idle_rounds = 0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(first, restarts, has_returned, least_violation, is_violation_confirmed, centre, radius,
            shape, resolution, weights, penalties, first_violation, merit_noise, trials, known,
            awaited, poor_steps, blocked_steps, geometry_rounds, idle_rounds, noise_check, vicinity,
            units, has_learnt_units, outliers, has_jumps, poll, probes);
  }
};

}  // namespace sextant::sqpdfo
