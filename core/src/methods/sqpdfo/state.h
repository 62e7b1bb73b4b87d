// All that sqpdfo remembers between rounds. The models are fitted afresh from the evaluations.
#pragma once

#include <vector>

#include "core/src/methods/sqpdfo/noise_state.h"
#include "core/src/methods/sqpdfo/poll_state.h"
#include "core/src/methods/sqpdfo/probe_state.h"
#include "core/src/model/local_frame.h"

namespace sextant::sqpdfo {

/// A step whose result has not been judged yet.
struct PendingStep {
  Index index = 0;
  /// The centre from which it was taken.
  Index origin = 0;
  double length = 0.0;
  double predicted_reduction = 0.0;
  /// Whether the model's points were so near that a poor result is due to the step's length rather
  /// than to them.
  bool well_poised = false;
  /// Whether a hidden constraint was active. The step was then about as likely to fail as to
  /// succeed.
  bool is_at_hidden_constraint = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(index, origin, length, predicted_reduction, well_poised, is_at_hidden_constraint);
  }
};

struct State {
  /// The state of a search that starts at the evaluation `first`, and ignores earlier ones.
  [[nodiscard]] static State initial(const ReducedProblem& problem, Index first);
  /// The same, with what must outlast a restart.
  [[nodiscard]] State restarted(const ReducedProblem& problem, Index new_first) const;
  /// Whether it can belong to this problem and history.
  [[nodiscard]] bool fits(const ReducedProblem& problem, History history) const;

  /// Resets the radius and the counts of poor progress, after a reduction that the models did not
  /// predict.
  void reset_progress(double new_radius);

  /// objective + the penalties times the violations
  [[nodiscard]] double merit(const ReducedProblem& problem, const Vector& outputs) const;

  /// The trust region's coordinates around an evaluation.
  [[nodiscard]] LocalFrame frame_at(const Vector& coordinates) const {
    return {coordinates, units.cwiseProduct(shape)};
  }

  /// The index in the history at which the present search began. A restart ignores the evaluations
  /// before it.
  Index first = 0;
  int restarts = 0;
  /// Whether the search has been taken up again from the best design, which happens only once.
  bool has_returned = false;
  /// The least violation at which an earlier search ended, and whether a later one ended there too.
  double least_violation = kInfinity;
  bool is_violation_confirmed = false;
  /// The evaluation around which models are built; -1 until one has succeeded.
  Index centre = -1;
  NeighbourCache neighbours;

  /// Each variable's unit, in search coordinates, and whether the initial stencil has finished
  /// correcting the units.
  Vector units;
  bool are_units_final = false;
  /// The evaluations that the models leave out, sorted: steps that were far too short or too long,
  /// and exploration points that were not needed.
  Indices outliers;

  /// The trust region is a ball of this radius once each coordinate is divided by its unit and by
  /// its `shape`.
  double radius = 0.0;
  Vector shape;
  /// The distance of the next geometry points, from the lengths of recent steps.
  double sampling_distance = 0.0;

  /// One over each constraint's typical slope; 0 before the first model.
  Vector weights;
  Vector penalties;
  /// The sum of the constraints' violations at the first model and of their changes over one unit.
  /// Divergence is measured against it.
  double first_violation = kInfinity;
  /// Changes of the merit function below this are noise.
  double merit_noise = 0.0;
  NoiseCheck noise_check;
  /// Whether the outputs have been seen to jump.
  bool has_jumps = false;
  Poll poll;
  Probes probes;

  std::vector<PendingStep> pending_steps;
  /// The history's length, and the evaluations that were pending, at the last call.
  Index processed_count = 0;
  Indices was_pending;

  /// Steps in a row that missed their prediction.
  int poor_steps = 0;
  /// Rounds in a row whose steps all failed or violated a further flag.
  int blocked_steps = 0;
  /// Rounds since the models were last good enough for a step.
  int geometry_rounds = 0;
  /// Rounds whose predicted reduction was below the noise, since the last actual reduction beyond
  /// it.
  int rounds_below_noise = 0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(first, restarts, has_returned, least_violation, is_violation_confirmed, centre, radius,
            shape, sampling_distance, weights, penalties, first_violation, merit_noise,
            pending_steps, processed_count, was_pending, poor_steps, blocked_steps, geometry_rounds,
            rounds_below_noise, noise_check, neighbours, units, are_units_final, outliers,
            has_jumps, poll, probes);
  }
};

}  // namespace sextant::sqpdfo
