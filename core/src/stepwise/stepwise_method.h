// Makes a Method from a state and a step function. Checkpoints, the first design and the final
// checks of a stop are the same for all such methods, and are done here.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <utility>

#include "core/src/numerics/abandonment.h"
#include "core/src/problem/checkpoint.h"
#include "core/src/problem/method_definition.h"
#include "core/src/problem/observations.h"
#include "core/src/stepwise/history_cursor.h"
#include "core/src/stepwise/oracle.h"
#include "core/src/stepwise/origin.h"
#include "core/src/stepwise/stopping.h"
#include "sextant/method_interface.h"

namespace sextant {

/// Besides this, a state lists its members as checkpoint.h describes.
template <typename State>
concept StepwiseState = requires(const State state, const Oracle oracle, Index origin) {
  /// The state at the design with the index `origin`, whose result may not be there yet.
  { State::initial(oracle, origin) } -> std::same_as<State>;
  /// Whether a state that was read from text has the sizes that the problem needs.
  { state.fits(oracle.problem()) } -> std::same_as<bool>;
  /// For the trace.
  { state.describe() } -> std::same_as<std::string>;
};

template <StepwiseState State>
class StepwiseMethod final : public Method {
 public:
  /// Advances the state by one step, or returns a reason to stop. `width` is the number of designs
  /// that can be simulated at once; it stays the same when a suspended step is run again.
  using Step = std::optional<Stop> (*)(Oracle& oracle, Index width, State& state);

  /// The label names the method and the version of its state.
  StepwiseMethod(const Problem& problem, const Settings& settings, const std::string& label,
                 Step step)
      : problem_(problem, settings),
        label_(label + " " + std::to_string(problem_.fingerprint())),
        step_(step) {}

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const override {
    std::optional<Search> search = read_checkpoint<Search>(label_, checkpoint);
    if (search && !(search->cursor.fits(history) && search->state.fits(problem_))) search.reset();

    Oracle oracle(problem_, history, wanted);
    const Index pending = count_pending(history);
    std::optional<Stop> stop =
        stop_at_first_feasible(oracle, search ? search->cursor.first_unfinished : 0);
    if (!stop) stop = run_until_suspended(oracle, wanted + pending, search);

    Proposal proposal{.points = oracle.proposed(), .trace = "start"};
    if (stop && pending == 0 && proposal.points.empty())
      proposal.stop = reconciled_with_best(oracle, *stop);
    if (search) {
      if (!stop) search->cursor.move_to_end(history);
      proposal.trace = search->state.describe();
      proposal.checkpoint = write_checkpoint(label_, std::move(*search));
    }
    return proposal;
  }

 private:
  /// A step that needs no new design only shrinks a radius or the like, which cannot go on for this
  /// long.
  static constexpr int kMostStepsInACall = 500;

  struct Search {
    Index origin = 0;
    Index width = 1;
    HistoryCursor cursor;
    State state;

    template <typename Archive>
    void visit(Archive& archive) {
      archive(origin, width, cursor, state);
    }
  };

  /// Leaves the search at the beginning of the step that was suspended, or that stopped it.
  std::optional<Stop> run_until_suspended(Oracle& oracle, Index width,
                                          std::optional<Search>& search) const {
    int breakdowns = 0;
    for (int steps = 0; steps < kMostStepsInACall && breakdowns < 2; ++steps) {
      throw_if_abandoned();
      try {
        if (!search || oracle.has_failed(search->origin)) {
          search.reset();
          const Index origin = find_origin(oracle);
          search = Search{origin, width, {}, State::initial(oracle, origin)};
        }
        if (problem_.dimension() == 0) return stop_at_only_design(oracle, search->origin);
        State next = search->state;
        if (std::optional<Stop> stop = step_(oracle, std::max<Index>(search->width, 1), next)) {
          return after_testing_units(oracle, search->origin, std::move(*stop));
        }
        search->state = std::move(next);
        search->width = width;
      } catch (const Suspension&) {
        return std::nullopt;
      } catch (const Breakdown&) {
        search.reset();
        ++breakdowns;
      }
    }
    return Stop{StopReason::kStalled, "The method finds no new design to try."};
  }

  ReducedProblem problem_;
  std::string label_;
  Step step_;
};

/// For MethodDefinition::make. Raise `state_version` whenever the members of the state change, so
/// that older checkpoints are ignored.
template <StepwiseState State>
[[nodiscard]] MethodFactory stepwise_factory(typename StepwiseMethod<State>::Step step,
                                             int state_version) {
  return [=](const Problem& problem, const Settings& settings, const WarmStart& /*warm_start*/) {
    const std::string label = settings.method + " " + std::to_string(state_version);
    return std::make_unique<StepwiseMethod<State>>(problem, settings, label, step);
  };
}

}  // namespace sextant
