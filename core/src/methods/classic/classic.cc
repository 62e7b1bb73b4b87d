// Trust-region SQP on interpolation models, as two papers give it: Tröltzsch, Ilic and Siggel's
// SQPDFO, and Tröltzsch's ECDFO (2016).
#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "core/src/methods/classic/geometry.h"
#include "core/src/problem/text.h"
#include "core/src/stepwise/criticality.h"
#include "core/src/stepwise/differences.h"
#include "core/src/stepwise/merit.h"
#include "core/src/stepwise/stepwise_method.h"

namespace sextant::classic {
namespace {

constexpr const char* kResample = "resample";
constexpr const char* kMultipliers = "multipliers";

/// What the two papers do differently.
struct Preset {
  /// The part of the radius that the restoration step may take.
  double restoration_share;
  /// The radius of the whole step, in radii.
  double step_share;
  /// Otherwise the radius is kept as long as the geometry improves.
  bool halves_after_every_failure;
  /// Otherwise an ill-conditioned set is sampled anew.
  bool raises_singular_values;
};

constexpr Preset kSqpdfo{.restoration_share = 0.8,
                         .step_share = 1.0,
                         .halves_after_every_failure = false,
                         .raises_singular_values = false};
/// Sections 4.1, 4.3 and 4.4. Both parts of the step may fill the radius, at a right angle.
constexpr Preset kEcdfo{.restoration_share = 1.0,
                        .step_share = std::numbers::sqrt2,
                        .halves_after_every_failure = true,
                        .raises_singular_values = true};

/// The share of the predicted fall that makes a step successful.
constexpr double kSufficientFall = 1e-4;
/// The papers widen the radius after every success. Waiting for this share solves 17 more of 179
/// test problems.
constexpr double kGoodFall = 0.5;
/// A millionfold meaningful change is as good as unbounded.
constexpr double kLargestRadius = 1e6;
/// The paper's bound on poisedness for the criticality test.
constexpr double kWellPoised = 1.5;

struct State {
  static State initial(const Oracle& oracle, Index origin) {
    const double radius = oracle.problem().settings.initial_radius.value_or(1.0);
    return {.set = {{origin}, {0}},
            .radius = radius,
            .sampling_distance = radius,
            .merit = Merit::initial(oracle.problem())};
  }

  [[nodiscard]] bool fits(const ReducedProblem& problem) const {
    return set.fits(problem.dimension()) && radius > 0.0 && sampling_distance > 0.0 &&
           iterations >= 0 && merit.fits(problem);
  }

  [[nodiscard]] std::string describe() const {
    return std::to_string(set.count()) + " points, radius " + number_text(radius, 2) +
           ", residual " + number_text(residual, 2) + ", penalty " + number_text(merit.penalty, 2);
  }

  /// Leaves only the centre, so that the next step samples around it.
  void discard_set(double distance) {
    set = {{set.centre()}, {0}};
    sampling_distance = distance;
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(set, radius, sampling_distance, merit, residual, iterations, has_moved, last_refined,
            last_dead_end);
  }

  InterpolationSet set;
  double radius = 0.0;
  double sampling_distance = 0.0;
  Merit merit;
  double residual = 1.0;
  Index iterations = 0;
  bool has_moved = false;
  /// The centre around which the criticality test last sampled, or -1.
  Index last_refined = -1;
  /// The centre from which no step succeeded when that last happened, or -1.
  Index last_dead_end = -1;
};

/// The models at the centre.
struct Local {
  Interpolation system;
  Vector outputs;
  Quadratics models;
  Linearization linear;
};

/// A set within this distance gives gradients that are good to the tolerance, or to the noise.
double small_distance(const Oracle& oracle, const State& state) {
  const double noise = stated_noise(oracle, state.set.centre()).value_or(0.0);
  // Below the least, differences are mostly rounding.
  return std::max(std::clamp(oracle.problem().settings.tolerance, 1e-6, 1e-2), std::cbrt(noise));
}

/// The first set has n + 1 points, later ones 2n + 1, and both more where workers would idle.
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

Local build_models(const Oracle& oracle, Interpolation system, State& state) {
  const ReducedProblem& problem = oracle.problem();
  const Vector outputs = oracle.outputs(state.set.centre());
  Matrix changes(state.set.count(), outputs.size());
  for (Index k = 0; k < changes.rows(); ++k) {
    changes.row(k) = oracle.outputs(state.set.points[k]) - outputs;
  }
  Quadratics models = system.interpolate(changes);
  if (!models.slopes().allFinite()) throw Breakdown();
  state.merit.reweigh(problem, outputs, models.slopes());
  Linearization linear = state.merit.linearize(problem, system.centre(), outputs, models.slopes());
  state.residual = first_order_residual(linear, models.curvature(0).norm());
  return {std::move(system), outputs, std::move(models), std::move(linear)};
}

/// Of the weighted constraints: the user's until the first success, else by least squares.
Vector estimate_multipliers(const ReducedProblem& problem, const Local& local, const State& state) {
  Vector multipliers = multipliers_within(std::min(state.radius, 1.0), local.linear)
                           .head(problem.constraint_count());
  const auto& guesses = option_value<Multipliers>(problem.settings, kMultipliers);
  for (Index i = 0; i < multipliers.size() && !state.has_moved; ++i) {
    const auto given = guesses.find(problem.constraint(i).name);
    if (given == guesses.end()) continue;
    multipliers[i] = given->second / state.merit.weights[i];
  }
  return multipliers;
}

/// Takes one step towards a set that is small and well poised. False if it is that already.
bool improve_set(Oracle& oracle, const Local& local, State& state) {
  const double small = small_distance(oracle, state);
  if (local.system.spread() > 2.0 * small && state.last_refined != state.set.centre()) {
    state.last_refined = state.set.centre();
    state.discard_set(small);
    return true;
  }
  const Weakness weakness = greatest_weakness(local.system, local.linear.limits, small);
  if (weakness.size <= kWellPoised) return false;
  const Index place = oracle.ask(local.system.centre() + weakness.offset);
  if (!oracle.await(place)) return false;
  state.set.points[weakness.point] = place;
  return true;
}

/// Where no step succeeds, a new and small set gets one chance.
std::optional<Stop> leave_dead_end(const Oracle& oracle, const Local& local, State& state) {
  const double small = small_distance(oracle, state);
  const Index before = std::exchange(state.last_dead_end, state.set.centre());
  if (before < 0 || (oracle.coordinates(before) - local.system.centre()).norm() > small) {
    state.discard_set(small);
    // As far as slopes from so small a set are likely to hold.
    state.radius = 100.0 * small;
    return std::nullopt;
  }
  if (!oracle.standing(state.set.centre()).feasible() &&
      is_violation_stationary(local.linear, 1e-2)) {
    return Stop{StopReason::kInfeasible, "The violation is stationary, and not zero."};
  }
  return Stop{StopReason::kStalled,
              "The trust region shrank to nothing, at a projected gradient of " +
                  number_text(state.residual, 2) + "."};
}

struct Trial {
  Vector step;
  double predicted_fall = 0.0;
};

Trial compute_trial(const Preset& preset, const ReducedProblem& problem, const Local& local,
                    State& state) {
  const Vector multipliers = estimate_multipliers(problem, local, state);
  Vector lagrangian(1 + multipliers.size());
  lagrangian << 1.0, -multipliers.cwiseProduct(state.merit.weights);
  const Vector restoration =
      restoration_step(local.linear, preset.restoration_share * state.radius);
  const Matrix hessian = local.models.hessian(restoration, lagrangian);
  const double reach =
      std::min(preset.step_share * state.radius, std::hypot(restoration.norm(), state.radius));
  Vector step = byrd_omojokun_step(local.linear, hessian, restoration, reach);
  const double change = step.dot(local.linear.gradient + 0.5 * hessian * step);
  const double fall = state.merit.adapt_to(local.linear, multipliers, step, change);
  return {std::move(step), fall};
}

/// How far from a trial point its companions lie: near enough for good slopes at the next step.
double companion_distance(const Trial& trial) {
  return std::max(0.2 * trial.step.norm(), 1e-7);
}

/// Those of the round's points that succeeded, by rising merit. The parallel extension adds points
/// around the trial point, where the next models will be built if it is accepted.
Indices simulate_round(Oracle& oracle, Index width, const Local& local, const Trial& trial,
                       const State& state) {
  const ReducedProblem& problem = oracle.problem();
  const Index tried = oracle.ask(local.system.centre() + trial.step);
  if (oracle.has_failed(tried)) return {};
  Indices round = ask_around(oracle, oracle.coordinates(tried), companion_distance(trial),
                             width - 1, state.iterations * (width - 1) % problem.dimension());
  round.insert(round.begin(), tried);
  std::multimap<double, Index> by_merit;
  for (const Index place : round) {
    const std::optional<Vector> outputs = oracle.await(place);
    if (outputs) by_merit.emplace(state.merit.value(problem, *outputs), place);
  }
  round.clear();
  for (const auto& [merit, place] : by_merit) round.push_back(place);
  return round;
}

/// Step 6, for the set. Returns whether the round's best point found a place in it.
bool update_set(const Oracle& oracle, const Local& local, const Trial& trial, const Indices& round,
                bool is_successful, State& state) {
  if (option_value<bool>(oracle.problem().settings, kResample)) {
    if (is_successful) state.set = set_of(oracle, round.front(), round);
    const bool is_whole = state.set.count() > oracle.problem().dimension();
    // The set of a failed step stays, unless it is too wide for the shorter step that follows.
    if (!is_whole || (!is_successful && local.system.spread() > trial.step.norm())) {
      state.discard_set(companion_distance(trial));
    }
    return is_successful;
  }
  if (is_successful) take_as_centre(oracle, local.system, round.front(), state.set);
  const bool is_taken =
      is_successful || take_in(oracle, local.system, round.front(), state.radius, state.set);
  for (const Index place : std::span(round).subspan(1)) {
    take_in(oracle, Interpolation(oracle, state.set), place, 0.5 * trial.step.norm(), state.set);
  }
  return is_taken;
}

/// Steps 5 and 6.
void define_next_iterate(const Preset& preset, const Oracle& oracle, const Local& local,
                         const Trial& trial, const Indices& round, State& state) {
  const ReducedProblem& problem = oracle.problem();
  const double length = trial.step.norm();
  const double halved = 0.5 * std::min(state.radius, length);
  if (round.empty()) {
    state.radius = halved;
    return;
  }
  const double fall = state.merit.value(problem, local.outputs) -
                      state.merit.value(problem, oracle.outputs(round.front()));
  const bool is_successful = fall >= kSufficientFall * trial.predicted_fall;
  const bool has_set_changed = update_set(oracle, local, trial, round, is_successful, state);

  // ECDFO's least radius for halving at once, from section 4.3.
  const bool is_impatient =
      preset.halves_after_every_failure && state.radius > 1e-3 * problem.settings.tolerance;
  if (is_successful) {
    state.has_moved = true;
    const double growth = fall >= kGoodFall * trial.predicted_fall ? 2.0 : 1.0;
    state.radius = std::min(std::max(growth * length, state.radius), kLargestRadius);
  } else if (is_impatient || !has_set_changed) {
    state.radius = halved;
  }
}

/// Algorithm 1 of both papers.
std::optional<Stop> iterate(const Preset& preset, Oracle& oracle, Index width, State& state) {
  const ReducedProblem& problem = oracle.problem();
  if (state.set.count() == 1) {
    sample_set(oracle, width, state);
    return std::nullopt;
  }
  Interpolation system(oracle, state.set);
  if (system.is_ill_conditioned()) {
    if (!preset.raises_singular_values) {
      // Well inside the old set, yet wide enough for differences to have digits.
      state.discard_set(std::max(std::min(state.radius, 1e-2 * system.spread()), 1e-7));
      return std::nullopt;
    }
    system.raise_small_singular_values();
  }
  const Local local = build_models(oracle, std::move(system), state);
  ++state.iterations;

  if (oracle.standing(state.set.centre()).feasible() &&
      state.residual <= problem.settings.tolerance) {
    if (improve_set(oracle, local, state)) return std::nullopt;
    return Stop{StopReason::kConverged, "The projected gradient is " +
                                            number_text(state.residual, 2) +
                                            ", on a small and well-poised set."};
  }

  const Trial trial = compute_trial(preset, problem, local, state);
  // Below ECDFO's least radius for halving, so that its self-correction gets its turn.
  const double least_radius = 1e-4 * small_distance(oracle, state);
  if (!(trial.predicted_fall > 0.0) || state.radius < least_radius) {
    return leave_dead_end(oracle, local, state);
  }
  define_next_iterate(preset, oracle, local, trial,
                      simulate_round(oracle, width, local, trial, state), state);
  return std::nullopt;
}

template <const Preset& kPreset>
MethodFactory factory() {
  const auto step = [](Oracle& oracle, Index width, State& state) {
    return iterate(kPreset, oracle, width, state);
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
