#include "core/src/searches/verification.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/formula/known_formulas.h"
#include "core/src/methods/sqpdfo/decision.h"
#include "core/src/model/fit_jacobian.h"
#include "core/src/model/sampling_region.h"
#include "core/src/numerics/ensure.h"
#include "core/src/problem/guessed_units.h"

namespace sextant::searches {
namespace {

using sqpdfo::Analysis;
using sqpdfo::Iterate;

/// A design whose merit is lower by this much refutes the verdict. A millionth of the size refutes
/// nothing, however tight the tolerance.
double least_change(const sqpdfo::Merit& merit, const ReducedProblem& problem) {
  return merit.negligible(std::max(problem.settings.tolerance, 1e-6));
}

/// The same for a probe. A gain that grows faster than a quartic's is the edge of a plateau, so
/// there a hundredth as much counts. One that is not worthwhile never does.
double least_gain(const Probe& probe, const Observations& observations, const Iterate& iterate) {
  const sqpdfo::Merit& merit = iterate.merit.value();
  const double least = least_change(merit, observations.problem());
  const double growth = std::pow(parameters_of(observations.problem()).probe_growth, 4);
  return std::max(sqpdfo::worthwhile_gain(observations, iterate.centre),
                  std::min(least, std::max({0.01 * least, merit.negligible(0.0),
                                            growth * probe.last_change.value_or(least)})));
}

/// Adds a design that moves all variables, unless one lies near the centre already.
void add_interaction_point(const Analysis& analysis, Batch& batch) {
  const Sample& sample = analysis.model.sample();
  const double near = analysis.parameters.near_distance;
  const auto moves_all = [&](const auto& offset) {
    const double length = offset.norm();
    return length <= near && length > 1e-5 &&
           offset.cwiseAbs().minCoeff() > 1e-2 * length / sample.dimension();
  };
  const auto points = sample.points().colwise();
  if (!analysis.parameters.interaction_point ||
      (sample.contrast_count() > 0 && std::any_of(points.begin(), points.end(), moves_all)))
    return;
  Random random(analysis.problem().settings.seed, analysis.observations.history().size());
  const Vector offset = offset_in_all_variables(analysis.local.rows, 0.1 * near, random);
  batch.add(analysis.frame.coordinates(offset), Purpose::kVerification);
}

class Prober {
 public:
  Prober(const Analysis& analysis, const sqpdfo::Metric& metric, Batch& batch)
      : analysis_(analysis),
        observations_(analysis.observations),
        parameters_(analysis.parameters),
        metric_(metric),
        batch_(batch),
        zero_start_units_(zero_start_units(analysis.problem()).cwiseQuotient(metric.units())),
        least_change_(least_change(analysis.merit, analysis.problem())) {}

  /// Judges the variable's latest probe, and adds the next one if it needs any.
  void advance(Index variable, Probe& probe) {
    while (probe.sides_left > 0 && batch_.room() > 0) {
      if (!probe.index) {
        add_probe(variable, probe);
      } else if (*probe.index < std::ssize(observations_.history())) {
        judge(variable, probe);
      } else {
        return;
      }
    }
  }

 private:
  /// The optimum of the models, with these constants added, among the offsets that have the
  /// variable as it is in `start`.
  [[nodiscard]] Step optimum_with_fixed(Index variable, const Vector& start,
                                        const Vector& constants, double radius) const {
    LocalProblem fixed = analysis_.local;
    fixed.rows.append({Vector::Unit(start.size(), variable), start.segment(variable, 1),
                       start.segment(variable, 1)});
    return step_from(start, analysis_.model, fixed, radius, constants);
  }

  [[nodiscard]] double rise_of(const Step& step) const { return -analysis_.reduction_of(step); }

  /// A design that is stored is judged by its result.
  [[nodiscard]] std::optional<Index> simulate(const Vector& offset) {
    const Vector design = analysis_.frame.coordinates(offset);
    const std::optional<Index> stored = batch_.stored(design);
    return stored ? stored : batch_.add(design, Purpose::kVerification);
  }

  /// None if there is no room, or no feasible design, on this side.
  [[nodiscard]] std::optional<Step> probe_step(Index variable, Probe& probe) const {
    const Vector wanted =
        probe.length / metric_.shape()[variable] * Vector::Unit(metric_.shape().size(), variable);
    const Vector start = project(wanted, analysis_.local.rows).x;
    if (std::abs(start[variable]) <= 0.02 * wanted.norm()) return std::nullopt;
    probe.is_at_bound = std::abs(start[variable]) < 0.99 * wanted.norm();
    Step step{.offset = start, .values = analysis_.model.values(start)};
    if (std::abs(rise_of(step)) <= least_change_) return step;
    // The others may move twice as far.
    step = optimum_with_fixed(variable, start, 0.0 * step.values,
                              2.0 * std::max(start.norm(), std::abs(probe.length)));
    return analysis_.is_feasible && step.is_violation_minimal ? std::nullopt : std::optional(step);
  }

  void add_probe(Index variable, Probe& probe) {
    if (const std::optional<Step> step = probe_step(variable, probe)) {
      probe.corrections = 0;
      probe.predicted_rise = rise_of(*step);
      probe.index = simulate(step->offset);
    }
    if (probe.index) return;
    if (probe.was_tried || std::abs(probe.length) < 2.0 * parameters_.near_distance)
      return switch_side(probe);
    probe.length *= 0.5;
  }

  void judge(Index variable, Probe& probe) {
    const Index index = *std::exchange(probe.index, std::nullopt);
    probe.was_tried = true;
    if (is_blocked(observations_, analysis_.centre, index)) return switch_side(probe);
    const Vector offset = analysis_.frame.offsets(observations_, {index});
    const Vector changes = observations_.outputs(index) - analysis_.outputs;
    double rise = rise_of({.offset = offset, .values = changes});
    // A probe that violates the constraints may hide a reduction, which a second-order correction
    // would show.
    if (!analysis_.local.violations_of(changes).isZero(0.0)) {
      const Step corrected = optimum_with_fixed(
          variable, offset, changes - analysis_.model.values(offset), 0.5 * offset.norm());
      if (rise_of(corrected) >= -least_change_) {
        rise = std::min(rise, rise_of(corrected));
      } else if (probe.corrections++ < parameters_.most_corrections) {
        probe.index = simulate(corrected.offset);
        if (probe.index) return;
      }
    }
    // Where the user's max or min hides a change, the plateau is no sign of a variable in steps.
    const bool is_unchanged =
        changes.isZero(0.0) &&
        (!analysis_.model.has_kinks() ||
         inner(analysis_.model.outputs().means().slopes(), offset).isZero(0.0));
    const bool was_unchanged = std::exchange(probe.was_unchanged, is_unchanged);
    probe.last_change = std::abs(rise);
    if (rise <= least_change_) return lengthen(variable, probe);
    // A smooth rise, even a quartic one, would have shown in the digits of the probe before.
    if (was_unchanged && rise > square(parameters_.probe_growth) * analysis_.merit.negligible(0.0))
      probe.acts_in_steps = true;
    // A rise that is far beyond the predicted one says nothing of the opposite side. Nor does one
    // that was predicted from designs with other discrete values.
    if (rise < parameters_.probe_growth * probe.predicted_rise && !was_unchanged &&
        analysis_.problem().space.discrete_rows().empty())
      probe.sides_left = 0;
    switch_side(probe);
  }

  void lengthen(Index variable, Probe& probe) const {
    const double zero_start = zero_start_units_[variable];
    const double length = std::abs(probe.length);
    const double longest = parameters_.far_distance * std::max(1.0, zero_start);
    if (probe.is_at_bound || length > 0.5 * longest) return switch_side(probe);
    // On a plateau the variable may act in steps, and the nearest one must not be missed.
    const double growth = std::pow(parameters_.probe_growth, probe.was_unchanged ? 0.5 : 1.0);
    // Beyond half a unit, a variable that starts at about 0 goes on as if it had started at 0.
    const double next =
        std::max(growth * length, length > 0.5 ? parameters_.near_distance * zero_start : 0.0);
    probe.length = std::copysign(std::min(next, longest), probe.length);
  }

  void switch_side(Probe& probe) const {
    probe.sides_left = std::max(0, probe.sides_left - 1);
    probe.length = -std::copysign(parameters_.near_distance, probe.length);
    probe.was_unchanged = false;
    probe.last_change.reset();
  }

  const Analysis& analysis_;
  const Observations& observations_;
  const Parameters& parameters_;
  const sqpdfo::Metric& metric_;
  Batch& batch_;
  Vector zero_start_units_;
  double least_change_;
};

/// The first probe goes downhill. But if the variable is on a bound and its slope clearly points
/// out of the box, a short probe would tell nothing new, and the far end of its range may.
double first_length(const Analysis& analysis, const sqpdfo::Metric& metric, Index variable) {
  const Parameters& parameters = analysis.parameters;
  const VariableAxis& axis = analysis.problem().space.axis_of(variable);
  const Vector& centre = analysis.frame.centre;
  const double slope = analysis.lagrangian_slopes[variable];
  const double above = (axis.highest() - centre[variable]) / metric.units()[variable];
  const double below = (centre[variable] - axis.lowest()) / metric.units()[variable];
  const double rise =
      (below < above ? slope : -slope) * parameters.near_distance / metric.shape()[variable];
  if (!parameters.far_probes_from_bounds || std::min(above, below) > 1e-9 ||
      rise < parameters.probe_growth * least_change(analysis.merit, analysis.problem()))
    return std::copysign(parameters.near_distance, -slope);
  const double travelled = centre.cwiseQuotient(metric.units()).cwiseAbs().maxCoeff();
  const double length = std::min(above + below, std::max(parameters.far_distance, travelled));
  return below < above ? length : -length;
}

/// Adds a design along each singular vector of a fit's Jacobian whose singular value is not known
/// well enough, up to `most`.
void add_jacobian_points(const Analysis& analysis, Index most, Batch& batch) {
  const std::optional<Surrogate> residuals = residuals_of(analysis.model);
  if (!residuals || !analysis.is_feasible) return;
  const LinearRows& rows = analysis.local.rows;
  const JacobianSpectrum spectrum(*residuals, Matrix(rows.normals.rows(), 0));
  const Vector all = residuals->output_weights(Vector::Ones(residuals->slopes().cols()));
  const double curvature = std::max(residuals->slopes().norm(),
                                    std::sqrt(residuals->outputs().curvature_variances(all).sum()));
  const double noise = residuals->noise().cwiseMax(residuals->known_errors()).norm();
  const double share = analysis.parameters.singular_value_error;
  for (Index k = spectrum.values.size() - 1; k >= 0 && std::ssize(batch.added()) < most; --k) {
    if (spectrum.errors[k] <= std::max(share * spectrum.values[k], kLeastSingularValue)) continue;
    // So short that the curvature changes the slope by about that share, unless noise would then do
    // more harm, and long enough for the models to take it in.
    const double slope = spectrum.values[k] / spectrum.directions.col(k).norm();
    const double length =
        std::min(analysis.parameters.near_distance,
                 3.0 * std::max({1e-6, share * slope / curvature, std::sqrt(noise / curvature)}));
    for (const double side : {length, -length}) {
      const Vector offset = project(side * spectrum.directions.col(k).normalized(), rows).x;
      if (is_near_any(offset, analysis.model.sample().points(), 0.3 * length)) continue;
      batch.add(analysis.frame.coordinates(offset), Purpose::kVerification);
      break;
    }
  }
}

}  // namespace

Verification::Verification(const Analysis& analysis, const Iterate& iterate)
    : origin(iterate.centre) {
  for (Index k = 0; k < analysis.frame.centre.size(); ++k)
    probes.push_back({.length = first_length(analysis, iterate.metric, k)});
}

void Verification::advance(const Analysis& analysis, const Iterate& iterate, Batch& batch) {
  ensure(analysis.observations.pending().empty(), "no design is pending during verification");
  if (!std::exchange(has_moved_all, true)) add_interaction_point(analysis, batch);
  Prober prober(analysis, iterate.metric, batch);
  for (Index k = 0; k < std::ssize(probes); ++k) prober.advance(k, probes[k]);
  if (!batch.empty()) return;
  // A design on each side of each direction is as much as differences can tell.
  const auto& known = analysis.problem().stated.formulas;
  if (known && known->is_fit)
    add_jacobian_points(analysis, 2 * std::ssize(probes) - jacobian_points, batch);
  jacobian_points += static_cast<int>(batch.added().size());
  is_complete = batch.empty();
}

bool Verification::is_futile(const Observations& observations, const Iterate& iterate,
                             Index evaluation) const {
  const auto probe = std::ranges::find(probes, evaluation, &Probe::index);
  return probe != probes.end() && observations.has_succeeded(evaluation) &&
         violated_flags(observations, evaluation) >= violated_flags(observations, iterate.centre) &&
         iterate.merit_of(observations, iterate.centre) -
                 iterate.merit_of(observations, evaluation) <=
             least_gain(*probe, observations, iterate);
}

bool Verification::is_refuted(const Observations& observations, const Iterate& iterate) const {
  const auto probe = std::ranges::find(probes, iterate.centre, &Probe::index);
  return std::abs(iterate.merit_of(observations, origin) -
                  iterate.merit_of(observations, iterate.centre)) >
         least_gain(probe == probes.end() ? Probe() : *probe, observations, iterate);
}

bool Verification::has_left_plateau(Index evaluation) const {
  const auto found = std::ranges::find(probes, evaluation, &Probe::index);
  return found != probes.end() && found->was_unchanged;
}

Indices Verification::stepped() const {
  Indices variables = first_indices(std::ssize(probes));
  std::erase_if(variables, [&](Index k) { return !probes[k].acts_in_steps; });
  return variables;
}

bool Verification::fits(Index dimension, Index history_length) const {
  const auto is_stored = [&](Index i) { return i >= 0 && i < history_length; };
  return is_stored(origin) && std::ssize(probes) == dimension &&
         std::ranges::all_of(probes, [&](const Probe& each) {
           return is_stored(each.index.value_or(0)) && std::isnormal(each.length);
         });
}

}  // namespace sextant::searches
