// All that sqpdfo remembers between rounds. The models are fitted afresh from the evaluations.
#pragma once

#include <algorithm>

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

/// A model that misfits looks noisy too. So noise counts only once a point very near the centre
/// has shown it, where a smooth function would hardly have changed.
struct NoiseCheck {
  /// The largest noise of each output that a check has borne out; else 0.
  Vector confirmed;
  /// The spread of the model's points when a check last found no noise.
  double refuted_at = kInfinity;
  /// Checks that found no noise although the points were close together.
  int refutations = 0;

  /// The check that is under way, if `index` is not -1, and what the model said of each output.
  Index index = -1;
  Index origin = -1;
  Vector predicted_changes;
  Vector claimed_noise;
  Vector known_errors;

  /// Estimates scatter, and noise varies from place to place, so some more is believed.
  [[nodiscard]] Vector most_believed() const { return 5.0 * confirmed; }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(confirmed, refuted_at, refutations, index, origin, predicted_changes, claimed_noise,
            known_errors);
  }
};

/// Polls come in sweeps, each from the largest size to the smallest.
struct Poll {
  /// In units.
  static constexpr double kLargestSize = 1.0;

  double size = kLargestSize;
  int successes = 0;
  bool has_sweep_gained = false;
  /// Sweeps in a row without a success.
  int idle_sweeps = 0;
  /// Whether a constraint was violated that gives no hint of where it holds.
  bool lacks_slope = false;

  /// The centre at which the poll under way began, or -1, and the history's length then.
  Index origin = -1;
  Index first = 0;
  /// Those that it has yet to try.
  Indices directions;
  Index wide_points_left = 0;
  /// Its latest point, and that point's direction and distance in sizes.
  Index latest = -1;
  Index latest_direction = 0;
  double stretch = 1.0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(size, successes, has_sweep_gained, idle_sweeps, lacks_slope, origin, first, directions,
            wide_points_left, latest, latest_direction, stretch);
  }
};

/// How far one variable has been tested against a verdict.
struct Probe {
  /// Of the next or the running probe, in units and with its sign.
  double length = 0.0;
  /// 2, 1 once this side is done, or 0 once the variable is settled.
  int sides_left = 2;
  /// The evaluation that has yet to be judged, or -1.
  Index index = -1;
  int corrections = 0;
  bool is_at_bound = false;
  /// Of the merit function.
  double predicted_rise = 0.0;
  double rise = 0.0;
  /// Whether the probe before left all outputs exactly as they were.
  bool was_unchanged = false;
  bool was_tried = false;
  bool acts_in_steps = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(length, sides_left, index, corrections, is_at_bound, predicted_rise, rise,
            was_unchanged, was_tried, acts_in_steps);
  }
};

struct Probes {
  /// The centre whose verdict is being tested, or -1.
  Index origin = -1;
  /// A design whose merit is lower by this much refutes it.
  double least_change = 0.0;
  std::vector<Probe> of_variables;

  [[nodiscard]] bool is_probe(Index evaluation) const {
    return std::ranges::find(of_variables, evaluation, &Probe::index) != of_variables.end();
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(origin, least_change, of_variables);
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
