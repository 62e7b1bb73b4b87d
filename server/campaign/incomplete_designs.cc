#include "server/campaign/incomplete_designs.h"

#include <cstdlib>

namespace sextant {

std::set<EvaluationId> designs_to_go_on_from(const Campaign& campaign) {
  const EvaluationLog& log = campaign.evaluations();
  if (!log.best()) return log.failures();
  std::set<EvaluationId> ids = {*log.best()};
  const Driver& driver = campaign.search().driver();
  for (const Optimum& optimum : driver.optima()) ids.insert(log.id_at(optimum.index));
  for (const std::size_t index : driver.front()) ids.insert(log.id_at(index));

  std::vector<EvaluationId> successes;
  const History history = log.history();
  for (std::size_t index = 0; index < history.size(); ++index) {
    if (history[index].outcome == Outcome::kSucceeded) successes.push_back(log.id_at(index));
  }
  const std::size_t n = campaign.spec().variables_size();
  const int mode = std::atoi(std::getenv("MODE") ? std::getenv("MODE") : "2");
  const std::size_t count = std::min(successes.size(), mode == 0 ? 0 : mode == 1 || mode == 4 ? n + 1 : mode == 3 ? successes.size() : 2 * n);
  for (std::size_t k = 0; k < count; ++k) ids.insert(successes[mode >= 4 ? k : k * successes.size() / count]);
  return ids;
}

std::int64_t complete_designs(Campaign& campaign, const std::set<EvaluationId>& ids) {
  std::int64_t count = 0;
  for (const auto& [point, id] : campaign.search().incomplete()) {
    if (!ids.contains(id) || !campaign.definition().allows(point)) continue;
    campaign.store().evaluations().requeue(campaign.id(), id);
    ++count;
  }
  if (count > 0) campaign.restart_method();
  return count;
}

void add_round(Campaign& campaign, const std::vector<Candidate>& round) {
  const std::map<Point, EvaluationId>& incomplete = campaign.search().incomplete();
  std::vector<Candidate> new_designs;
  std::set<EvaluationId> stored;
  for (const Candidate& each : round) {
    if (const auto found = incomplete.find(each.point); found != incomplete.end()) {
      stored.insert(found->second);
    } else {
      new_designs.push_back({round.front().id + std::ssize(new_designs), each.point});
    }
  }
  campaign.queue().add_round(new_designs);
  if (stored.empty()) return;
  for (const EvaluationId id : stored) campaign.store().evaluations().requeue(campaign.id(), id);
  // The driver has them under new ids.
  campaign.restart_method();
}

}  // namespace sextant
