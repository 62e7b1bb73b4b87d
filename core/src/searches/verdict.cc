#include "core/src/searches/verdict.h"

#include <algorithm>

#include "core/src/problem/text.h"
#include "core/src/searches/front_search.h"
#include "core/src/searches/optima.h"
#include "core/src/searches/restarts.h"
#include "sextant/front.h"

namespace sextant::searches {
namespace {

bool is_global(const Round& round) {
  return round.history.problem().settings.search == Search::kGlobal;
}

std::string optima_text(const std::vector<Optimum>& optima) {
  const std::string count = std::to_string(optima.size());
  const auto converged = std::ranges::count_if(optima, &Optimum::is_converged);
  if (converged == std::ssize(optima))
    return count + (converged == 1 ? " local optimum" : " distinct local optima");
  return count + (optima.size() == 1 ? " possible optimum (" : " possible optima (") +
         std::to_string(converged) + " converged)";
}

Stop verdict_on_best_search(const Round& round) {
  const LocalSearch* best = best_search(round, {});
  if (best == nullptr || !best->has_ended() || !holds_for(round, *best, round.history.best({})))
    return {StopReason::kStalled,
            "The search led away from the best design, and found no better one."};
  return {best->status == Status::kConverged    ? StopReason::kConverged
          : best->status == Status::kInfeasible ? StopReason::kInfeasible
                                                : StopReason::kStalled,
          best->explanation};
}

Stop verdict_on_front(Round& round) {
  const FrontSearch front(round);
  const ReducedProblem& problem = round.history.problem();
  const std::size_t count =
      front_of(problem.stated, problem.settings, round.history.stored()).size();
  if (count == 0) return verdict_on_best_search(round);
  const std::string found =
      count == 1
          ? "One design is the best in both objectives."
          : "The front has " + std::to_string(count) + " designs. Where neighbours are more than " +
                number_text(100.0 * front.resolution(), 2) +
                "% of its extent apart, a search between them found no further design.";
  for (const Index objective : {0, 1}) {
    const LocalSearch* end = best_search(round, {objective});
    if (end != nullptr && end->status == Status::kConverged &&
        holds_for(round, *end, round.history.best({objective})))
      continue;
    return {StopReason::kStalled,
            found + " The search for the best " + (objective == 0 ? "first" : "second") +
                " objective did not converge, so the front may go on beyond that end."};
  }
  return {StopReason::kConverged,
          found + (is_global(round) ? "" : " Other pieces of the front may lie elsewhere.")};
}

}  // namespace

Stop verdict(Round& round) {
  const bool has_front = round.history.problem().stated.has_second_objective;
  if (round.state.is_any_running())
    return {StopReason::kStalled, "No search has another design to try."};
  Stop stop = has_front ? verdict_on_front(round) : verdict_on_best_search(round);
  if (!is_global(round) || round.history.problem().dimension() == 0) return stop;
  const std::vector<Optimum> optima = has_front ? std::vector<Optimum>() : optima_of(round);
  if (optima.empty()) {
    stop.explanation +=
        " Searches from all over the bounds found nothing better, but a better design may exist.";
  } else if (round.history.problem().stated.has_objective) {
    stop.reason = optima.front().is_converged ? StopReason::kConverged : StopReason::kStalled;
    stop.explanation = "The search has found " + optima_text(optima) +
                       ", and its latest starts have led to no other. A better one may exist.";
    if (!optima.front().is_converged)
      stop.explanation += " The search for the best one did not converge.";
  }
  return stop;
}

}  // namespace sextant::searches
