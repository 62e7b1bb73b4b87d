#include "core/src/methods/sqpdfo/probes.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/problem/guessed_units.h"
#include "core/src/subproblem/shifted.h"

namespace sextant::sqpdfo {
namespace {

/// The first probe's length in units. It is that of the initial stencil: far beyond the last steps,
/// and still local.
constexpr double kFirstLength = 0.1;
/// Where so many units change nothing, the variable is taken to have no effect.
constexpr double kLongestLength = 3.0;
/// A probe that shows nothing is followed by a longer one. Where it left all outputs exactly as
/// they were, the variable may act in steps, and the nearest step must not be missed.
constexpr double kGrowth = 10.0;
constexpr double kGrowthOnPlateau = 3.0;
/// The other variables may move so many times as far as the probed one.
constexpr double kReachOfOthers = 2.0;
/// A rise that is so many times the predicted one says nothing of the opposite side.
constexpr double kMismatch = 10.0;
/// The most second-order corrections of one probe. Each costs a simulation.
constexpr int kMostCorrections = 2;
/// A smaller share of the objective's size refutes nothing, however tight the tolerance.
constexpr double kLeastShare = 1e-6;
/// Near a minimum of 0, this share of the objective's rate of change stands in for its size.
constexpr double kLeastSizeInRates = 1e-3;

class Prober {
 public:
  Prober(const TrialStep& trial, State& state, Batch& batch)
      : trial_(trial),
        observations_(trial.observations),
        zero_start_units_(zero_start_units(observations_.problem())),
        state_(state),
        batch_(batch),
        least_change_(state.probes.least_change) {}

  void advance(Index variable) {
    Probe& probe = state_.probes.of_variables[variable];
    if (probe.index >= 0 && (observations_.is_pending(probe.index) || correct(variable, probe)))
      return;
    if (probe.index >= 0) evaluate_probe(variable, probe);
    while (probe.sides_left > 0 && !add_probe(variable, probe)) {
      if (probe.was_tried || std::abs(probe.length) < 2.0 * kFirstLength) {
        switch_side(probe);
      } else {
        probe.length *= 0.5;
      }
    }
  }

 private:
  /// The optimum of the models, with these constants added, among the offsets that have the
  /// variable as it is in `start`.
  [[nodiscard]] Step optimum_with_fixed(Index variable, const Vector& start,
                                        const Vector& constants, double radius) const {
    const Shifted functions(trial_.model, start, constants);
    LinearRows rows = trial_.local.rows.around(start);
    rows.lower = rows.lower.cwiseMin(0.0);
    rows.upper = rows.upper.cwiseMax(0.0);
    rows.append({Vector::Unit(start.size(), variable), Vector::Zero(1), Vector::Zero(1)});
    Step step = surrogate_step(trial_.model,
                               {functions, trial_.local.lower, trial_.local.upper,
                                trial_.local.weights, std::move(rows)},
                               start, radius)
                    .step;
    step.offset += start;
    return step;
  }

  [[nodiscard]] double rise_of(const Step& step) const {
    return -trial_.reduction_of(step, state_.penalties);
  }

  [[nodiscard]] bool moves_outputs(Index evaluation) const {
    const Matrix offset = trial_.frame.offsets(observations_, {evaluation});
    return !inner(trial_.model.outputs().means().slopes(), offset).isZero(0.0);
  }

  /// False if there is no room, or no feasible design, on this side.
  bool add_probe(Index variable, Probe& probe) {
    const Vector wanted =
        probe.length / state_.shape[variable] * Vector::Unit(state_.shape.size(), variable);
    const Vector start = project(wanted, trial_.local.rows).x;
    if (std::abs(start[variable]) <= 0.02 * wanted.norm()) return false;
    probe.is_at_bound = std::abs(start[variable]) < 0.99 * wanted.norm();
    Step step{.offset = start, .values = trial_.model.values(start)};
    if (std::abs(rise_of(step)) > least_change_) {
      step = optimum_with_fixed(variable, start, Vector::Zero(step.values.size()),
                                kReachOfOthers * std::max(start.norm(), std::abs(probe.length)));
      if (trial_.is_feasible && step.is_violation_minimal) return false;
    }
    probe.corrections = 0;
    probe.predicted_rise = rise_of(step);
    std::optional<Index> index = batch_.add(trial_.frame.coordinates(step.offset));
    // A poll may have been at this very point.
    if (!index && !probe.is_at_bound)
      index = batch_.add(trial_.frame.coordinates(0.99 * step.offset));
    probe.index = index.value_or(-1);
    return probe.index >= 0;
  }

  /// A probe that violates the constraints may hide a reduction. Returns true if it is repeated
  /// with a second-order correction for that reason.
  bool correct(Index variable, Probe& probe) {
    if (is_blocked(observations_, state_.centre, probe.index)) return false;
    const Vector offset = trial_.frame.offsets(observations_, {probe.index});
    const Step found{.offset = offset,
                     .values = observations_.outputs(probe.index) - trial_.outputs};
    probe.rise = rise_of(found);
    if (trial_.local.violations_of(found.values).isZero(0.0)) return false;
    const Step corrected = optimum_with_fixed(
        variable, offset, found.values - trial_.model.values(offset), 0.5 * offset.norm());
    if (rise_of(corrected) >= -least_change_) probe.rise = std::min(probe.rise, rise_of(corrected));
    if (rise_of(corrected) >= -least_change_ || probe.corrections >= kMostCorrections) return false;
    const std::optional<Index> index = batch_.add(trial_.frame.coordinates(corrected.offset));
    if (!index) return false;
    probe.index = *index;
    ++probe.corrections;
    return true;
  }

  /// Sets the length of the next probe, if the variable needs one.
  void evaluate_probe(Index variable, Probe& probe) {
    const bool blocked = is_blocked(observations_, state_.centre, probe.index);
    // Where the user's max or min hides a change, the plateau is no sign of a variable in steps.
    const bool is_unchanged = !blocked && observations_.outputs(probe.index) == trial_.outputs &&
                              !(trial_.model.has_kinks() && moves_outputs(probe.index));
    const bool was_unchanged = std::exchange(probe.was_unchanged, is_unchanged);
    probe.index = -1;
    probe.was_tried = true;
    if (blocked) return switch_side(probe);
    if (probe.rise <= least_change_) return lengthen(variable, probe);
    // A smooth rise would have shown in the digits of the probe before.
    if (was_unchanged && probe.rise > square(kGrowth) * state_.merit_noise)
      probe.acts_in_steps = true;
    const bool was_predicted = probe.rise < kMismatch * probe.predicted_rise && !was_unchanged;
    if (was_predicted) probe.sides_left = 0;
    switch_side(probe);
  }

  void lengthen(Index variable, Probe& probe) const {
    const double zero_start = zero_start_units_[variable] / state_.units[variable];
    const double length = std::abs(probe.length);
    const double longest = kLongestLength * std::max(1.0, zero_start);
    if (probe.is_at_bound || length > 0.5 * longest) return switch_side(probe);
    const double growth = probe.was_unchanged ? kGrowthOnPlateau : kGrowth;
    // Once a probe exceeds half a unit, a variable that starts at about 0 goes on as if it had
    // started at 0.
    const double next = std::max(growth * length, length > 0.5 ? kFirstLength * zero_start : 0.0);
    probe.length = std::copysign(std::min(next, longest), probe.length);
  }

  static void switch_side(Probe& probe) {
    probe.sides_left = std::max(0, probe.sides_left - 1);
    probe.length = -std::copysign(kFirstLength, probe.length);
    probe.was_unchanged = false;
  }

  const TrialStep& trial_;
  const Observations& observations_;
  Vector zero_start_units_;
  State& state_;
  Batch& batch_;
  double least_change_;
};

/// The least change of the merit function that counts.
double least_change(const TrialStep& trial, const State& state) {
  const ReducedProblem& problem = trial.observations.problem();
  const double size = trial.is_feasible
                          ? std::min(trial.rate, std::max(std::abs(trial.outputs[0]),
                                                          kLeastSizeInRates * trial.rate))
                          : state.penalties.dot(problem.violations_of(trial.outputs));
  return std::max(std::max(problem.settings.tolerance, kLeastShare) * size,
                  4.0 * state.merit_noise);
}

/// The first probe goes downhill. But if the variable is on a bound and its slope clearly points
/// out of the box, a short probe would tell nothing new, and the far end of its range may.
double first_length(const TrialStep& trial, const State& state, Index variable, double slope) {
  const SearchSpace& space = trial.observations.problem().space;
  const VariableAxis& axis = space.axis_of(variable);
  const double unit = state.units[variable];
  const double above = (axis.highest() - trial.frame.centre[variable]) / unit;
  const double below = (trial.frame.centre[variable] - axis.lowest()) / unit;
  const double rise = (below < above ? slope : -slope) * kFirstLength / state.shape[variable];
  if (std::min(above, below) > 1e-9 || rise < kGrowth * state.probes.least_change)
    return std::copysign(kFirstLength, -slope);
  const double travelled = trial.frame.centre.cwiseQuotient(state.units).cwiseAbs().maxCoeff();
  const double length = std::min(above + below, std::max(kLongestLength, travelled));
  return below < above ? length : -length;
}

void begin_probes(const TrialStep& trial, State& state) {
  state.probes = {.origin = state.centre, .least_change = least_change(trial, state)};
  const Vector& slopes = trial.lagrangian_slopes;
  for (Index k = 0; k < slopes.size(); ++k)
    state.probes.of_variables.push_back({.length = first_length(trial, state, k, slopes[k])});
}

}  // namespace

bool add_probes(const TrialStep& trial, State& state, Batch& batch) {
  if (state.probes.origin < 0) begin_probes(trial, state);
  Prober prober(trial, state, batch);
  const std::vector<Probe>& probes = state.probes.of_variables;
  for (Index k = 0; k < std::ssize(probes) && batch.room() > 0; ++k) prober.advance(k);
  return std::ranges::any_of(probes, [](const Probe& each) { return each.sides_left > 0; });
}

}  // namespace sextant::sqpdfo
