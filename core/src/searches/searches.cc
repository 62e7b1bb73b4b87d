#include "core/src/searches/searches.h"

#include <algorithm>

#include "core/src/problem/checkpoint.h"
#include "core/src/problem/text.h"
#include "core/src/searches/planner.h"
#include "core/src/searches/verdict.h"

namespace sextant::searches {
namespace {

class Searches final : public Method {
 public:
  Searches(const Problem& problem, const Settings& settings, const WarmStart& warm_start)
      : goals_(problem, settings, warm_start),
        label_("searches 1 " + std::to_string(goals_.problem().fingerprint()) +
               (settings.search == Search::kGlobal ? " global" : " local") +
               (problem.has_second_objective ? " front" : " optimum")) {}

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const override {
    SharedHistory shared(goals_, history, wanted);
    State state = resume(shared, checkpoint);
    Round round{state, shared};
    Planner(round).fill_round();

    Proposal proposal{.points = shared.added(), .trace = std::move(round.trace)};
    if (count_pending(shared.all()) == 0) proposal.stop = verdict(round);
    state.history_length = shared.size();
    proposal.checkpoint = write_checkpoint(label_, std::move(state));
    return proposal;
  }

  [[nodiscard]] std::vector<Optimum> optima(History history,
                                            std::string_view checkpoint) const override {
    const ReducedProblem& problem = goals_.problem();
    if (problem.settings.search != Search::kGlobal || problem.stated.has_second_objective)
      return {};
    SharedHistory shared(goals_, history, 0);
    State state = resume(shared, checkpoint);
    Round round{state, shared};
    return Multistart(round).optima();
  }

 private:
  [[nodiscard]] State resume(const SharedHistory& history, std::string_view checkpoint) const {
    std::optional<State> stored = read_checkpoint<State>(label_, checkpoint);
    const auto has_its_best = [&](const LocalSearch& each) {
      return each.best < 0 || history.is_eligible(each.best);
    };
    if (stored && stored->history_length <= history.size() &&
        std::ranges::all_of(stored->searches, has_its_best))
      return std::move(*stored);
    return initial_state(history);
  }

  Goals goals_;
  std::string label_;
};

}  // namespace

std::string needed_for(const Problem& problem, const Settings& settings) {
  std::vector<std::string> needs;
  for (const Variable& each : problem.variables) {
    if (!each.is_discrete()) continue;
    needs.push_back(each.values.empty() ? "the integer variable " + each.name
                                        : "the list of values of " + each.name);
    break;
  }
  if (settings.search == Search::kGlobal) needs.emplace_back("a global search");
  if (problem.has_second_objective) needs.emplace_back("two objectives");
  return list_text(needs);
}

std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings,
                                    const WarmStart& warm_start) {
  return std::make_unique<Searches>(problem, settings, warm_start);
}

}  // namespace sextant::searches
