// Trust-region SQP on interpolation models, as two papers give it: Tröltzsch, Ilic and Siggel's
// SQPDFO, and Tröltzsch's ECDFO (2016).
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/methods/classic/sampling.h"
#include "core/src/stepwise/criticality.h"
#include "core/src/stepwise/stepwise_method.h"

namespace sextant::classic {
namespace {

/// A step is successful if it achieves this share of its predicted reduction. It is small, since a
/// simulation that lowers the merit function at all is worth keeping.
constexpr double kSufficientReduction = 1e-4;
/// The papers widen the radius after every success. Waiting for this share solves 17 more of 179
/// test problems.
constexpr double kGoodReduction = 0.5;
/// A millionfold meaningful change is as good as unbounded.
constexpr double kLargestRadius = 1e6;

/// When no step succeeds, a new and small set gets one chance before the method stops.
std::optional<Stop> recover_from_stall(const Oracle& oracle, const LocalModels& local,
                                       State& state) {
  const double small = small_distance(oracle, state);
  const Index before = std::exchange(state.last_stall, state.set.centre());
  if (before < 0 || (oracle.coordinates(before) - local.system.centre()).norm() > small) {
    state.discard_set(small);
    // As far as slopes from so small a set are likely to hold.
    state.radius = 100.0 * small;
    return std::nullopt;
  }
  if (!oracle.standing(state.set.centre()).feasible() &&
      is_violation_stationary(local.linear, 1e-2)) {
    return Stop{StopReason::kInfeasible,
                "The constraints are violated, and no small step lowers the violation."};
  }
  return Stop{StopReason::kStalled,
              "The trust region shrank to nothing while the projected gradient was still " +
                  number_text(state.residual, 2) + "."};
}

/// The papers' steps 5 and 6: the ratio test, and the updates of the set and the radius.
void define_next_iterate(const Variant& variant, const Oracle& oracle, const LocalModels& local,
                         const TrialStep& trial, const Indices& round, State& state) {
  const ReducedProblem& problem = oracle.problem();
  const double length = trial.step.norm();
  const double halved = 0.5 * std::min(state.radius, length);
  if (round.empty()) {
    state.radius = halved;
    return;
  }
  const double reduction = state.merit.value(problem, local.outputs) -
                           state.merit.value(problem, oracle.outputs(round.front()));
  const bool is_successful = reduction >= kSufficientReduction * trial.predicted_reduction;
  const bool has_set_changed = update_set(oracle, local, trial, round, is_successful, state);

  // ECDFO's least radius for halving at once, from section 4.3.
  const bool halves_at_once =
      variant.halves_after_every_failure && state.radius > 1e-3 * problem.settings.tolerance;
  if (is_successful) {
    state.has_moved = true;
    const double growth = reduction >= kGoodReduction * trial.predicted_reduction ? 2.0 : 1.0;
    state.radius = std::min(std::max(growth * length, state.radius), kLargestRadius);
  } else if (halves_at_once || !has_set_changed) {
    state.radius = halved;
  }
}

/// Algorithm 1 of both papers.
std::optional<Stop> iterate(const Variant& variant, Oracle& oracle, Index width, State& state) {
  const ReducedProblem& problem = oracle.problem();
  if (state.set.count() == 1) {
    sample_set(oracle, width, state);
    return std::nullopt;
  }
  Interpolation system(oracle, state.set);
  if (system.is_ill_conditioned()) {
    if (!variant.raises_singular_values) {
      // Well inside the old set, yet wide enough for differences to have digits.
      state.discard_set(std::max(std::min(state.radius, 1e-2 * system.spread()), 1e-7));
      return std::nullopt;
    }
    system.raise_small_singular_values();
  }
  const LocalModels local = build_models(oracle, std::move(system), state);
  ++state.iterations;

  if (oracle.standing(state.set.centre()).feasible() &&
      state.residual <= problem.settings.tolerance) {
    if (improve_set(oracle, local, state)) return std::nullopt;
    return Stop{StopReason::kConverged,
                "The design is feasible, and the projected gradient is " +
                    number_text(state.residual, 2) +
                    ", as measured on a small and well-poised interpolation set."};
  }

  const TrialStep trial = compute_trial_step(variant, problem, local, state);
  // Below ECDFO's least radius for halving, so that its self-correction gets its turn.
  const double least_radius = 1e-4 * small_distance(oracle, state);
  if (!(trial.predicted_reduction > 0.0) || state.radius < least_radius) {
    return recover_from_stall(oracle, local, state);
  }
  define_next_iterate(variant, oracle, local, trial,
                      simulate_round(oracle, width, local, trial, state), state);
  return std::nullopt;
}

template <const Variant& kVariant>
MethodFactory factory() {
  const auto step = [](Oracle& oracle, Index width, State& state) {
    return iterate(kVariant, oracle, width, state);
  };
  return stepwise_factory<State>(step, /*state_version=*/1);
}

}  // namespace

std::vector<MethodDefinition> definitions() {
  const std::vector<MethodOption> options = {
      {.name = kResample,
       .default_value = false,
       .help = "Replace the whole interpolation set after each step, by designs around that step. "
               "Give a batch of at least 2n + 1 for n variables."},
      {.name = kMultipliers,
       .default_value = Multipliers{},
       .help = "By constraint name, a first guess at the change of the best objective for each "
               "unit by which the limit is raised. It is used until a step succeeds."}};
  return {{.name = "sqpdfo-classic", .make = factory<kSqpdfo>(), .options = options},
          {.name = "ecdfo", .make = factory<kEcdfo>(), .options = options}};
}

}  // namespace sextant::classic
