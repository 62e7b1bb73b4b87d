#include "server/campaign/incomplete_designs.h"

#include <algorithm>
#include "server/campaign/search_views.h"

namespace sextant {

std::set<EvaluationId> designs_to_go_on_from(const Campaign& campaign,
                                             const std::set<EvaluationId>& optima,
                                             std::size_t missing_cases) {
  const EvaluationLog& log = campaign.evaluations();
  if (!log.best()) return log.failures();
  std::set<EvaluationId> ids = optima;
  ids.insert({*log.best(), baseline_of(campaign.search()).id});
  for (const std::size_t index : campaign.search().driver().front()) ids.insert(log.id_at(index));

  std::vector<EvaluationId> successes;
  const History history = log.history();
  for (std::size_t index = 0; index < history.size(); ++index) {
    if (history[index].outcome == Outcome::kSucceeded &&
        !is_copy(history[index].provenance.purpose))
      successes.push_back(log.id_at(index));
  }
  // Two for each variable give the first models their slopes. Spread over the whole search, they
  // save a quarter of the simulations that the earliest ones would lead to. Where few of many cases
  // are missing, more are worth it, for half of what a new sample of the slopes would cost.
  const std::size_t variables = campaign.spec().variables_size() + campaign.spec().choices_size();
  const std::size_t count =
      std::min(successes.size(),
               std::max(2 * variables, variables * campaign.cases().size() / (2 * missing_cases)));
  for (std::size_t k = 0; k < count; ++k) ids.insert(successes[k * successes.size() / count]);
  return ids;
}

std::int64_t complete_designs(Campaign& campaign, const std::set<EvaluationId>& ids) {
  std::int64_t count = 0;
  for (const auto& [point, id] : campaign.search().incomplete()) {
    if (!ids.contains(id)) continue;
    const v1::Evaluation stored = campaign.store().evaluations().find(campaign.id(), id).value();
    if (!campaign.definition().allows(point, static_cast<Purpose>(stored.purpose()))) continue;
    campaign.store().evaluations().requeue(campaign.id(), id);
    ++count;
  }
  if (count > 0) campaign.restart_method();
  return count;
}

void add_round(Campaign& campaign, const std::vector<Candidate>& round) {
  const std::map<Point, EvaluationId>& incomplete = campaign.search().incomplete();
  std::set<EvaluationId> stored;
  EvaluationId next_id = round.empty() ? 0 : round.front().id;
  for (const Candidate& each : round) {
    if (const auto found = incomplete.find(each.point); found != incomplete.end()) {
      stored.insert(found->second);
      continue;
    }
    v1::Evaluation design = campaign.search().as_stored(each.id);
    design.set_id(next_id++);
    design.set_revision(campaign.revision_number());
    campaign.queue().add(design);
  }
  if (stored.empty()) return;
  for (const EvaluationId id : stored) campaign.store().evaluations().requeue(campaign.id(), id);
  // The driver has them under new ids.
  campaign.restart_method();
}

}  // namespace sextant
