#include "core/src/methods/classic/sampling.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "core/src/methods/classic/geometry.h"
#include "core/src/problem/method_definition.h"
#include "core/src/stepwise/differences.h"

namespace sextant::classic {
namespace {

/// The paper's bound on poisedness for the criticality test.
constexpr double kWellPoised = 1.5;

/// The distance from the trial design of the other designs in its round. It is small, for accurate
/// slopes at the next step.
double neighbour_distance(const TrialStep& trial) {
  return std::max(0.2 * trial.step.norm(), 1e-7);
}

}  // namespace

double small_distance(const Oracle& oracle, const State& state) {
  const double noise = stated_noise(oracle, state.set.centre()).value_or(0.0);
  // Below the least, differences are mostly rounding.
  return std::max(std::clamp(oracle.problem().settings.tolerance, 1e-6, 1e-2), std::cbrt(noise));
}

void sample_set(Oracle& oracle, Index width, State& state) {
  const Index centre = state.set.centre();
  const Vector x = oracle.coordinates(centre);
  const Index count = std::max(width - 1, (state.iterations == 0 ? 1 : 2) * x.size());
  const Indices others = ask_around(oracle, x, state.sampling_distance, count);
  if (!oracle.await(centre)) throw Breakdown();
  state.set = set_of(oracle, centre, others);
  if (state.set.count() > x.size()) return;
  // Some axis failed all along, or is lost in rounding.
  if (state.sampling_distance < 1e-9) throw Breakdown();
  state.discard_set(0.01 * state.sampling_distance);
}

bool improve_set(Oracle& oracle, const LocalModels& local, State& state) {
  const double small = small_distance(oracle, state);
  if (local.system.spread() > 2.0 * small && state.last_refined != state.set.centre()) {
    state.last_refined = state.set.centre();
    state.discard_set(small);
    return true;
  }
  const Poisedness poisedness = poisedness_of(local.system, local.linear.limits, small);
  if (poisedness.size <= kWellPoised) return false;
  const Index index = oracle.ask(local.system.centre() + poisedness.offset);
  if (!oracle.await(index)) return false;
  state.set.points[poisedness.point] = index;
  return true;
}

Indices simulate_round(Oracle& oracle, Index width, const LocalModels& local,
                       const TrialStep& trial, const State& state) {
  const ReducedProblem& problem = oracle.problem();
  const Index tried = oracle.ask(local.system.centre() + trial.step);
  if (oracle.has_failed(tried)) return {};
  Indices round = ask_around(oracle, oracle.coordinates(tried), neighbour_distance(trial),
                             width - 1, state.iterations * (width - 1) % problem.dimension());
  round.insert(round.begin(), tried);
  std::multimap<double, Index> by_merit;
  for (const Index index : round) {
    const std::optional<Vector> outputs = oracle.await(index);
    if (outputs) by_merit.emplace(state.merit.value(problem, *outputs), index);
  }
  round.clear();
  for (const auto& [merit, index] : by_merit) round.push_back(index);
  return round;
}

bool update_set(const Oracle& oracle, const LocalModels& local, const TrialStep& trial,
                const Indices& round, bool is_successful, State& state) {
  if (option_value<bool>(oracle.problem().settings, kResample)) {
    if (is_successful) state.set = set_of(oracle, round.front(), round);
    const bool is_whole = state.set.count() > oracle.problem().dimension();
    // The set of a failed step stays, unless it is too wide for the shorter step that follows.
    if (!is_whole || (!is_successful && local.system.spread() > trial.step.norm())) {
      state.discard_set(neighbour_distance(trial));
    }
    return is_successful;
  }
  if (is_successful) make_centre(oracle, local.system, round.front(), state.set);
  const bool is_taken =
      is_successful || try_to_add(oracle, local.system, round.front(), state.radius, state.set);
  for (const Index index : std::span(round).subspan(1)) {
    try_to_add(oracle, Interpolation(oracle, state.set), index, 0.5 * trial.step.norm(), state.set);
  }
  return is_taken;
}

}  // namespace sextant::classic
