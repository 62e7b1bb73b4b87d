#include "core/src/searches/run.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/round_builder.h"
#include "core/src/methods/sqpdfo/safe_steps.h"
#include "core/src/searches/explanations.h"
#include "core/src/searches/scaling.h"

namespace sextant::searches {
namespace {

using sqpdfo::Action;
using sqpdfo::Analysis;
using sqpdfo::Decision;

void take_results(const Observations& observations, Run& run) {
  sqpdfo::Iterate& iterate = run.iterate;
  if (!iterate.merit) return;
  if (run.noise.evaluate(observations)) run.jump = iterate.centre;
  Indices finished = std::exchange(run.awaited, observations.pending());
  std::erase_if(finished, [&](Index i) {
    return run.verification && run.verification->is_futile(observations, iterate, i);
  });
  iterate.take_results(observations, finished);
  if (run.verification && run.verification->is_refuted(observations, iterate)) {
    if (run.verification->has_left_plateau(iterate.centre)) {
      run.jump = iterate.centre;
      run.direct_search.note_success();
    }
    const Vector move = observations.coordinates(iterate.centre) -
                        observations.coordinates(run.verification->origin);
    iterate.metric.extend_to(move);
    iterate.reset_progress(iterate.metric.length_of(move));
    run.verification.reset();
  }
  // Jumps a whole unit away say nothing of the outputs here.
  if (run.jump && run.phase != Phase::kDirectSearch &&
      (!observations.has_succeeded(*run.jump) ||
       iterate.metric.length_of(observations.coordinates(iterate.centre) -
                                observations.coordinates(*run.jump)) > 1.0))
    run.jump.reset();
}

bool cannot_beat(double objective, const Analysis& analysis) {
  // The potential reduction is a mean, and twice as much is rare.
  const double unseen = 2.0 * analysis.gradient_error.potential_reduction + analysis.merit.noise;
  // Of a rise or a violation that the models predict, at least half is taken to be true.
  const double left =
      analysis.merit.penalties.dot(analysis.local.violations_of(analysis.step.values));
  if (!analysis.is_feasible && analysis.step.is_violation_minimal &&
      left > 0.5 * analysis.merit.size + unseen)
    return true;
  // Nothing says how far the objective falls beyond the radius.
  if (analysis.reaches_radius()) return false;
  const double change = analysis.step.values[0];
  return analysis.outputs[0] +
             change * (change < 0.0 ? analysis.parameters.most_gain_factor : 0.5) - unseen >
         objective;
}

double negligible_reduction(const Analysis& analysis, const Scope& scope) {
  return std::max(scope.negligible, analysis.merit.negligible(scope.negligible_share));
}

bool is_pause_due(const Analysis& analysis, const Decision& decision, const Scope& scope) {
  if (scope.seeks_verdict) return false;
  const double factor = analysis.reaches_radius() ? analysis.parameters.most_gain_factor : 1.0;
  return decision.ends_descent() ||
         (std::isfinite(scope.objective_to_beat) &&
          cannot_beat(scope.objective_to_beat, analysis)) ||
         (analysis.is_feasible &&
          factor * analysis.predicted_reduction + analysis.gradient_error.potential_reduction <=
              negligible_reduction(analysis, scope));
}

/// Adds the steps to other discrete values that promise more than the step that keeps them. They
/// get half of a round, and the rest improves the models. Returns whether there are any.
bool add_discrete_steps(const Analysis& analysis, Turn& turn, sqpdfo::Iterate& iterate) {
  if (!turn.scope.is_excluded || iterate.region.poor_steps() > analysis.parameters.most_poor_steps)
    return false;
  const sqpdfo::DiscreteSubproblem subproblem(analysis, turn.scope.is_excluded);
  const double limit =
      subproblem.merit_of(analysis.step) - negligible_reduction(analysis, turn.scope);
  bool has_added = false;
  for (const auto& each : subproblem.best_steps((turn.batch.room() + 1) / 2, limit)) {
    if (!has_added) {
      iterate.merit->update_penalties(analysis.local, each.step, iterate.region.radius(),
                                      analysis.parameters);
    }
    has_added = add_step(analysis, each.step, iterate, turn.batch) || has_added;
  }
  return has_added;
}

/// All transitions between the phases after kScaling. None if the run is over.
std::optional<Phase> next_phase(const Analysis& analysis, const Decision& decision, const Run& run,
                                const Turn& turn) {
  const Scope& scope = turn.scope;
  if (decision.action == Action::kInfeasible && scope.restart_follows) return std::nullopt;
  const bool is_verified = run.verification && run.verification->is_complete;
  if (decision.is_verdict() && !is_verified) return Phase::kVerification;
  const bool has_jumps =
      run.jump || (decision.is_verdict() && !run.verification->stepped().empty());
  if (scope.seeks_verdict && run.direct_search.is_due(analysis, decision, has_jumps))
    return Phase::kDirectSearch;
  if (decision.ends_descent()) return std::nullopt;
  // Models show noise only after it has misled them, for which a short budget has no time.
  const bool is_early_test_due = turn.horizon == Horizon::kShort && run.noise.is_untried() &&
                                 analysis.parameters.noise_margin > 0.0 &&
                                 analysis.local.lower.size() > 0 &&
                                 analysis.model.sample().contrast_count() > 0;
  return is_early_test_due || run.noise.is_due(analysis, has_jumps) ? Phase::kNoiseTest
                                                                    : Phase::kDescent;
}

/// Goes through the phases until one of them has designs to simulate.
std::optional<Ending> act(const Analysis& analysis, const Decision& decision, Turn& turn,
                          Run& run) {
  while (const std::optional<Phase> phase = next_phase(analysis, decision, run, turn)) {
    run.phase = *phase;
    if (run.phase == Phase::kVerification) {
      // What is running may yet change the centre.
      if (!turn.observations.pending().empty()) return std::nullopt;
      if (!run.verification) run.verification.emplace(analysis, run.iterate);
      run.verification->advance(analysis, run.iterate, turn.batch);
      if (!run.verification->is_complete) return std::nullopt;
    } else if (run.phase == Phase::kDirectSearch) {
      run.direct_search.begin_poll(analysis, run.iterate);
      if (run.direct_search.continue_poll(turn.observations, run.iterate, turn.batch))
        return std::nullopt;
    } else {
      if (run.phase == Phase::kNoiseTest) run.noise.add(analysis, run.iterate, turn.batch);
      if (turn.batch.room() > 0) fill_round(analysis, decision, run.iterate, turn.batch);
      return std::nullopt;
    }
  }
  run.phase = Phase::kDescent;
  return ending_for(decision, analysis, run);
}

std::optional<Ending> iterate_once(Turn& turn, Run& run) {
  const Observations& observations = turn.observations;
  take_results(observations, run);
  if (std::optional<Ending> ending = ending_without_model(observations)) {
    run.iterate.centre = observations.best().value();
    return ending;
  }
  if (run.phase == Phase::kDirectSearch) {
    if (run.direct_search.continue_poll(observations, run.iterate, turn.batch)) return std::nullopt;
    // A run that has polled its way to another centre has crossed whatever lay between.
    if (run.jump) run.jump = run.iterate.centre;
  }

  const Parameters& parameters = parameters_of(observations.problem());
  sqpdfo::NoiseBelief noise = run.noise.belief(run.iterate, run.jump.has_value(), parameters);
  if (turn.horizon != Horizon::kLong && run.noise.has_found_noise())
    noise.margin = parameters.noise_margin;
  const auto analysis = analyze(observations, run.iterate, turn.prior, noise);
  if (!analysis) {
    run.phase = Phase::kDescent;
    add_stencil_around(observations, run.iterate, turn.batch);
    return std::nullopt;
  }
  Decision decision = decide(*analysis, run.iterate);
  adopt(*analysis, run.iterate);
  // Probes that gained nothing refute nothing, also where their distance blurs the slopes.
  if (parameters.keep_verdict_under_probes && run.verification &&
      decision.action == Action::kImproveModel && analysis->is_feasible &&
      analysis->predicted_reduction <= analysis->merit.noise)
    decision = {Action::kStationary, sqpdfo::Cause::kNoiseFloor};
  // Among kinks that polls had to cross, such short steps only creep.
  if (run.jump && run.direct_search.has_succeeded() && !decision.ends_descent() &&
      run.iterate.region.radius() < observations.problem().settings.tolerance)
    decision = {Action::kNoProgress, sqpdfo::Cause::kCollapsedRadius};
  turn.trace = describe(*analysis, run);
  if (add_discrete_steps(*analysis, turn, run.iterate)) {
    if (decision.ends_descent()) decision = {Action::kStep};
  } else if (is_pause_due(*analysis, decision, turn.scope)) {
    if (run.slope_test &&
        run.slope_test->advance(*analysis, turn.scope.objective_to_beat, turn.batch))
      return std::nullopt;
    return Ending{Status::kPaused};
  }
  // What room these leave serves a budget that may yet be raised.
  if (turn.horizon == Horizon::kEnding && !decision.ends_descent()) {
    add_safe_steps(*analysis, turn.batch.room(), 0.0, turn.batch);
    if (turn.batch.room() <= 0) {
      run.phase = Phase::kDescent;
      return std::nullopt;
    }
  }
  return act(*analysis, decision, turn, run);
}

}  // namespace

bool Run::fits(Index dimension, Index constraint_count, History history) const {
  const Index length = std::ssize(history);
  const auto is_stored = [&](Index i) { return i >= 0 && i < length; };
  const bool needs_merit = phase == Phase::kDirectSearch || verification || !iterate.steps.empty();
  return phase <= Phase::kDirectSearch && (iterate.merit || !needs_merit) &&
         is_stored(iterate.centre) && iterate.fits(dimension, constraint_count, length) &&
         std::ranges::all_of(awaited, is_stored) && neighbours.fits(dimension, history) &&
         noise.fits(1 + constraint_count, length) && direct_search.fits(dimension) &&
         (!slope_test || slope_test->fits(1 + constraint_count, length)) &&
         (!verification || verification->fits(dimension, length));
}

std::optional<Ending> take_turn(Turn& turn, Run& run) {
  std::optional<Ending> ending;
  try {
    ending = iterate_once(turn, run);
  } catch (const NumericalBreakdown&) {
    ending = stalled("no model fits the outputs");
  }
  if (!turn.batch.empty() || !turn.observations.pending().empty() ||
      (!ending && has_finished_step(turn.observations, run.iterate)))
    return std::nullopt;
  return ending ? ending : stalled("no new design is left to try");
}

}  // namespace sextant::searches
