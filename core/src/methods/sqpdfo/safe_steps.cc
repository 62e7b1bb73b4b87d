#include "core/src/methods/sqpdfo/safe_steps.h"

#include <algorithm>
#include <cmath>

namespace sextant::sqpdfo {
namespace {

/// The standard error of each function's value at the offset, noise included.
Vector errors_at(const Analysis& analysis, const Vector& offset) {
  Vector errors = analysis.model.errors_at(offset);
  // One constraint's error rests on few contrasts, and may be small by chance. So it is at least a
  // share of the mean error of those that count, with errors taken as distances.
  const Eigen::ArrayXd slopes = analysis.model.typical_slopes().colwise().norm();
  Eigen::ArrayX<bool> counts =
      analysis.error_weights.array() > 0.0 && slopes > 0.0 && errors.array() > 0.0;
  counts[0] = false;
  const double distance = counts.select(errors.array() / slopes, 0.0).sum() /
                          static_cast<double>(std::max<Index>(counts.count(), 1));
  for (Index j = 1; j < errors.size(); ++j) {
    if (errors[j] == 0.0) continue;
    errors[j] = std::max(errors[j], analysis.parameters.pooled_error_share * distance * slopes[j]);
  }
  return (errors.cwiseAbs2() + analysis.model.noise().cwiseAbs2()).cwiseSqrt();
}

Vector constraint_errors_at(const Analysis& analysis, const Vector& offset) {
  return errors_at(analysis, offset).tail(analysis.local.lower.size());
}

/// A design that might become the best one.
struct Prospect {
  Prospect(const Analysis& analysis, Vector at) : offset(std::move(at)) {
    const Vector values = analysis.model.values(offset);
    const Vector errors = errors_at(analysis, offset);
    // Steps seek out the places where the models are too hopeful.
    objective = analysis.outputs[0] + values[0] + 0.5 * errors[0];
    for (Index j = 0; j < analysis.local.lower.size(); ++j) {
      const double value = values[1 + j];
      const double slack =
          std::min(value - analysis.local.lower[j], analysis.local.upper[j] - value) -
          analysis.noise_margins[j] +
          allowed_violation(analysis.problem().constraint(j), analysis.outputs[1 + j] + value,
                            analysis.problem().settings);
      margin = std::min(margin, slack / (errors[1 + j] + 1e-300));
    }
  }

  /// That it is feasible. The errors are known only roughly, so the margin that is needed has a
  /// log-logistic distribution, whose tail is heavy. Even none is sometimes enough.
  [[nodiscard]] double probability(const Parameters& parameters) const {
    return margin <= 0.0 ? 0.02 : 1.0 / (1.0 + std::pow(parameters.median_margin / margin, 1.2));
  }

  Vector offset;
  double objective = 0.0;
  /// The least of all constraints.
  double margin = kInfinity;
};

/// For each of several radii, the steps with growing margins and some designs between them.
std::vector<Prospect> candidates_of(const Analysis& analysis) {
  std::vector<Prospect> candidates;
  for (const double factor : analysis.parameters.safe_lengths) {
    if (factor > 1.0 && !analysis.reaches_radius()) continue;
    const double radius =
        factor == 1.0 ? analysis.region.radius() : factor * analysis.step.offset.norm();
    if (radius == 0.0) continue;
    candidates.emplace_back(
        analysis, factor == 1.0 ? analysis.step.offset : analysis.step_within(radius).step.offset);
    for (const double margin : analysis.parameters.safe_margins) {
      if (candidates.back().margin > margin) continue;
      const Vector from = candidates.back().offset;
      const Vector to =
          analysis.step_within(radius, margin * constraint_errors_at(analysis, from)).step.offset;
      for (const double share : {0.25, 0.5, 0.75, 1.0})
        candidates.emplace_back(analysis, from + share * (to - from));
      // No wider margin is within reach either.
      if (candidates.back().margin < 0.3 * margin) break;
    }
  }
  return candidates;
}

/// The objective that a feasible design has to beat. While there is none, any is worth about the
/// objective's whole size.
double objective_in_hand(const Analysis& analysis, const std::vector<Prospect>& candidates) {
  const Observations& observations = analysis.observations;
  const Index best = observations.best().value();
  if (observations.is_feasible(best)) return observations.outputs(best)[0];
  const double here = analysis.outputs[0];
  double worst = here;
  for (const Prospect& each : candidates) {
    if (each.margin > 0.0) worst = std::max(worst, each.objective);
  }
  return worst + (worst - here) + std::abs(here);
}

std::vector<const Prospect*> addresses_of(const std::vector<Prospect>& all) {
  std::vector<const Prospect*> addresses(all.size());
  std::ranges::transform(all, addresses.begin(), [](const Prospect& each) { return &each; });
  return addresses;
}

/// That of the best feasible one among the designs. They share their models' errors, so a design is
/// mostly feasible only if all those with wider margins are.
double expected_improvement(std::vector<const Prospect*> designs, double in_hand,
                            const Parameters& parameters) {
  std::ranges::sort(designs, {}, &Prospect::objective);
  double improvement = 0.0;
  double of_better = 0.0;
  for (const Prospect* each : designs) {
    const double probability = each->probability(parameters);
    const double of_being_best =
        std::lerp(std::max(0.0, probability - of_better), probability * (1.0 - of_better),
                  parameters.independent_share);
    improvement += of_being_best * std::max(0.0, in_hand - each->objective);
    of_better += of_being_best;
  }
  return improvement;
}

/// Whether a feasible design is at hand that is nearly as good as the centre.
bool is_good_design_in_hand(const Analysis& analysis) {
  const Observations& observations = analysis.observations;
  const Index best = observations.best().value();
  const double here = analysis.outputs[0];
  return observations.is_feasible(best) &&
         observations.outputs(best)[0] - here <= analysis.parameters.ranking_share * std::abs(here);
}

}  // namespace

Step step_with_margin(const Analysis& analysis) {
  const Step& step = analysis.step;
  const double affordable = analysis.parameters.margin_cost * analysis.predicted_reduction;
  if (!(affordable > 0.0) || analysis.local.lower.size() == 0 || is_good_design_in_hand(analysis))
    return step;
  const Vector errors = constraint_errors_at(analysis, step.offset);
  const double price = step.multipliers.cwiseAbs().dot(errors);
  const double margin = std::min(analysis.parameters.median_margin, affordable / (price + 1e-300));
  Step safe = analysis.step_within(analysis.region.radius(), margin * errors).step;
  // The multipliers give the cost only to first order.
  const double cost = analysis.predicted_reduction - analysis.reduction_of(safe);
  return cost < 2.0 * affordable ? safe : step;
}

void add_safe_steps(const Analysis& analysis, Index count, double least_gain, Batch& batch) {
  if (std::min(count, batch.room()) <= 0) return;
  const Matrix offsets = batch.pending_offsets(analysis.frame.centre, analysis.frame.units);
  std::vector<Prospect> pending;
  for (const auto& each : offsets.colwise()) pending.emplace_back(analysis, each);
  const std::vector<Prospect> candidates = candidates_of(analysis);
  const double in_hand = objective_in_hand(analysis, candidates);

  std::vector<const Prospect*> taken = addresses_of(pending);
  std::vector<const Prospect*> left = addresses_of(candidates);
  const auto improvement_with = [&](const Prospect* further) {
    std::vector<const Prospect*> designs = taken;
    designs.push_back(further);
    return expected_improvement(std::move(designs), in_hand, analysis.parameters);
  };
  while (count > 0 && batch.room() > 0 && !left.empty()) {
    const Prospect* best = std::ranges::max(left, {}, improvement_with);
    const double before = expected_improvement(taken, in_hand, analysis.parameters);
    if (!(improvement_with(best) - before > least_gain)) return;
    std::erase(left, best);
    if (!batch.add(analysis.frame.coordinates(best->offset), Purpose::kStep)) continue;
    taken.push_back(best);
    --count;
  }
}

}  // namespace sextant::sqpdfo
