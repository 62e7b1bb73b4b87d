#include "core/src/methods/sqpdfo/probes.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/problem/guessed_units.h"

namespace sextant::sqpdfo {
namespace {

/// In units, as long as the first stencil: far beyond the last steps, and still local.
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
/// Second-order corrections of one probe.
constexpr int kMostCorrections = 2;
/// A smaller share of the objective's size refutes nothing, however tight the tolerance.
constexpr double kLeastShare = 1e-6;
/// Near a minimum of 0, this share of the objective's rate of change stands in for its size.
constexpr double kLeastSizeInRates = 1e-3;

/// The models around another origin, with constants added.
class Shifted final : public SmoothFunctions {
 public:
  Shifted(const SmoothFunctions& functions, Vector origin, Vector constants)
      : functions_(functions), origin_(std::move(origin)), constants_(std::move(constants)) {}

  [[nodiscard]] Vector values(const Vector& x) const override {
    return functions_.values(origin_ + x) + constants_;
  }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    return functions_.gradients(origin_ + x);
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    return functions_.hessian(origin_ + x, weights);
  }

 private:
  const SmoothFunctions& functions_;
  Vector origin_;
  Vector constants_;
};

class Prober {
 public:
  Prober(const Outlook& outlook, State& state, Batch& batch)
      : outlook_(outlook),
        seen_(outlook.seen),
        neutral_units_(neutral_units(seen_.problem())),
        state_(state),
        batch_(batch),
        least_change_(state.probes.least_change) {}

  void advance(Index variable) {
    Probe& probe = state_.probes.of_variables[variable];
    if (probe.index >= 0 && (seen_.is_pending(probe.index) || correct(variable, probe))) return;
    if (probe.index >= 0) judge(variable, probe);
    while (probe.sides_left > 0 && !launch(variable, probe)) {
      if (probe.was_tried || std::abs(probe.length) < 2.0 * kFirstLength) {
        turn_round(probe);
      } else {
        probe.length *= 0.5;
      }
    }
  }

 private:
  /// The best offset by the models, plus these constants, with the variable as it is in `start`.
  [[nodiscard]] Step best_beside(Index variable, const Vector& start, const Vector& constants,
                                 double radius) const {
    const Shifted functions(outlook_.model, start, constants);
    LinearRows rows = outlook_.local.rows.around(start);
    rows.lower = rows.lower.cwiseMin(0.0);
    rows.upper = rows.upper.cwiseMax(0.0);
    rows.append({Vector::Unit(start.size(), variable), Vector::Zero(1), Vector::Zero(1)});
    Step step = composite_step({functions, outlook_.local.lower, outlook_.local.upper,
                                outlook_.local.weights, std::move(rows)},
                               radius);
    step.offset += start;
    return step;
  }

  [[nodiscard]] double rise_of(const Step& step) const {
    return -outlook_.gain_of(step, state_.penalties);
  }

  /// False if there is no room, or no feasible design, on this side.
  bool launch(Index variable, Probe& probe) {
    const Vector wanted =
        probe.length / state_.shape[variable] * Vector::Unit(state_.shape.size(), variable);
    const Vector start = project(wanted, outlook_.local.rows).x;
    if (std::abs(start[variable]) <= 0.02 * wanted.norm()) return false;
    probe.is_at_bound = std::abs(start[variable]) < 0.99 * wanted.norm();
    Step step{.offset = start, .values = outlook_.model.values(start)};
    if (std::abs(rise_of(step)) > least_change_) {
      step = best_beside(variable, start, Vector::Zero(step.values.size()),
                         kReachOfOthers * std::max(start.norm(), std::abs(probe.length)));
      if (outlook_.is_feasible && step.is_cornered) return false;
    }
    probe.corrections = 0;
    probe.predicted_rise = rise_of(step);
    std::optional<Index> index = batch_.add(outlook_.frame.coordinates(step.offset));
    // A poll may have been at this very point.
    if (!index && !probe.is_at_bound)
      index = batch_.add(outlook_.frame.coordinates(0.99 * step.offset));
    probe.index = index.value_or(-1);
    return probe.index >= 0;
  }

  /// A probe that missed the constraints may hide a gain. True if it is tried again for that.
  bool correct(Index variable, Probe& probe) {
    if (is_blocked(seen_, state_.centre, probe.index)) return false;
    const Vector offset = outlook_.frame.offsets(seen_, {probe.index});
    const Step found{.offset = offset, .values = seen_.outputs(probe.index) - outlook_.outputs};
    probe.rise = rise_of(found);
    if (outlook_.local.violations_of(found.values).isZero(0.0)) return false;
    const Step corrected = best_beside(
        variable, offset, found.values - outlook_.model.values(offset), 0.5 * offset.norm());
    if (rise_of(corrected) >= -least_change_) probe.rise = std::min(probe.rise, rise_of(corrected));
    if (rise_of(corrected) >= -least_change_ || probe.corrections >= kMostCorrections) return false;
    const std::optional<Index> index = batch_.add(outlook_.frame.coordinates(corrected.offset));
    if (!index) return false;
    probe.index = *index;
    ++probe.corrections;
    return true;
  }

  /// Sets the length of the next probe, if the variable needs one.
  void judge(Index variable, Probe& probe) {
    const bool blocked = is_blocked(seen_, state_.centre, probe.index);
    const bool is_unchanged = !blocked && seen_.outputs(probe.index) == outlook_.outputs;
    const bool was_unchanged = std::exchange(probe.was_unchanged, is_unchanged);
    probe.index = -1;
    probe.was_tried = true;
    if (blocked) return turn_round(probe);
    if (probe.rise <= least_change_) return lengthen(variable, probe);
    // A smooth rise would have shown in the digits of the probe before.
    if (was_unchanged && probe.rise > square(kGrowth) * state_.merit_noise)
      probe.acts_in_steps = true;
    const bool was_foreseen = probe.rise < kMismatch * probe.predicted_rise && !was_unchanged;
    if (was_foreseen) probe.sides_left = 0;
    turn_round(probe);
  }

  void lengthen(Index variable, Probe& probe) const {
    const double neutral = neutral_units_[variable] / state_.units[variable];
    const double length = std::abs(probe.length);
    const double longest = kLongestLength * std::max(1.0, neutral);
    if (probe.is_at_bound || length > 0.5 * longest) return turn_round(probe);
    const double growth = probe.was_unchanged ? kGrowthOnPlateau : kGrowth;
    // Beyond the unit that it has, a variable that starts at about 0 goes on with a neutral one.
    const double next = std::max(growth * length, length > 0.5 ? kFirstLength * neutral : 0.0);
    probe.length = std::copysign(std::min(next, longest), probe.length);
  }

  static void turn_round(Probe& probe) {
    probe.sides_left = std::max(0, probe.sides_left - 1);
    probe.length = -std::copysign(kFirstLength, probe.length);
    probe.was_unchanged = false;
  }

  const Outlook& outlook_;
  const Observations& seen_;
  Vector neutral_units_;
  State& state_;
  Batch& batch_;
  double least_change_;
};

/// The least change of the merit function that counts.
double least_change(const Outlook& outlook, const State& state) {
  const ReducedProblem& problem = outlook.seen.problem();
  const double size = outlook.is_feasible
                          ? std::min(outlook.rate, std::max(std::abs(outlook.outputs[0]),
                                                            kLeastSizeInRates * outlook.rate))
                          : state.penalties.dot(problem.violations_of(outlook.outputs));
  return std::max(std::max(problem.settings.tolerance, kLeastShare) * size,
                  4.0 * state.merit_noise);
}

/// Downhill. But where the slope alone shows that a bound holds the variable, a short probe would
/// tell nothing new, and the far end of its range may.
double first_length(const Outlook& outlook, const State& state, Index variable, double slope) {
  const SearchSpace& space = outlook.seen.problem().space;
  const Axis& axis = space.axis_of(variable);
  const double unit = state.units[variable];
  const double above = (axis.highest() - outlook.frame.centre[variable]) / unit;
  const double below = (outlook.frame.centre[variable] - axis.lowest()) / unit;
  const double rise = (below < above ? slope : -slope) * kFirstLength / state.shape[variable];
  if (std::min(above, below) > 1e-9 || rise < kGrowth * state.probes.least_change)
    return std::copysign(kFirstLength, -slope);
  const double travelled = outlook.frame.centre.cwiseQuotient(state.units).cwiseAbs().maxCoeff();
  const double length = std::min(above + below, std::max(kLongestLength, travelled));
  return below < above ? length : -length;
}

void begin_probes(const Outlook& outlook, State& state) {
  state.probes = {.origin = state.centre, .least_change = least_change(outlook, state)};
  const Vector slopes = outlook.model.slopes() * outlook.lagrangian;
  for (Index k = 0; k < slopes.size(); ++k)
    state.probes.of_variables.push_back({.length = first_length(outlook, state, k, slopes[k])});
}

}  // namespace

bool add_probes(const Outlook& outlook, State& state, Batch& batch) {
  if (state.probes.origin < 0) begin_probes(outlook, state);
  Prober prober(outlook, state, batch);
  const std::vector<Probe>& probes = state.probes.of_variables;
  for (Index k = 0; k < std::ssize(probes) && batch.room() > 0; ++k) prober.advance(k);
  return std::ranges::any_of(probes, [](const Probe& each) { return each.sides_left > 0; });
}

}  // namespace sextant::sqpdfo
