#include "server/engine/wait.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/warm_start.h"
#include "common/text/strings.h"
#include "server/pool/waiting_jobs.h"

namespace sextant {
namespace {

v1::Wait find_cause(const Standstill& standstill) {
  const auto& [campaign, registry, pool, cannot_store, since] = standstill;
  if (cannot_store)
    return make_wait("the store cannot be written", v1::Wait::PROSPECT_NEEDS_ACTION, 0);
  if (awaits_warm_start(campaign.spec()) && !campaign.explores()) {
    return make_wait(fmt::format("it starts from {}, and waits for that campaign to finish",
                                 in_quotes(campaign.spec().start().from())),
                     v1::Wait::PROSPECT_WAITING_HELPS, 0);
  }
  for (const auto& [id, worker] : registry.workers()) {
    if (!worker.problem.empty() && worker.serves(campaign))
      return make_wait(
          fmt::format("worker {} cannot work: {}", worker.hello().name(), worker.problem),
          v1::Wait::PROSPECT_NEEDS_ACTION, 0);
  }
  const bool has_workers = registry.capacity_for(campaign).slots > 0;
  const bool uses_pool = campaign.record().uses_pool;
  for (const auto& [id, worker] : registry.workers()) {
    if (!has_workers && worker.is_present() && worker.is_meant_for(campaign) &&
        !worker.serves(campaign))
      return make_wait(fmt::format("worker {} is of an older release, which would misread this "
                                   "campaign's outputs. Start a `sextant-worker` of this release",
                                   worker.hello().name()),
                       v1::Wait::PROSPECT_NEEDS_ACTION, 0);
  }
  if (!has_workers && !uses_pool)
    return make_wait("no worker is connected. Start one with `sextant-worker`",
                     v1::Wait::PROSPECT_NEEDS_ACTION, 0);
  const bool has_designs =
      campaign.queue().pending().designs() > 0 || !campaign.queue().running().empty();
  if (!has_designs)
    return make_wait("the method is choosing the next designs", v1::Wait::PROSPECT_WAITING_HELPS,
                     0);
  const std::optional<TaskId> next = campaign.queue().pending().first_ready({});
  if (!uses_pool && next && std::ranges::none_of(registry.workers(), [&](const auto& each) {
        return each.second.serves(campaign) && each.second.has_time_for(campaign, next->case_index);
      }))
    return make_wait("no worker has the time left for the next simulation. Start one that has",
                     v1::Wait::PROSPECT_NEEDS_ACTION, 0);
  if (!uses_pool)
    return make_wait("its workers are busy with other campaigns", v1::Wait::PROSPECT_WAITING_HELPS,
                     0);
  return pool.wait().value_or(
      make_wait("the pool is about to submit a job", v1::Wait::PROSPECT_WAITING_HELPS, 0));
}

}  // namespace

bool is_simulating(const Campaign& campaign, const WorkerRegistry& registry) {
  return std::ranges::any_of(campaign.queue().running(), [&](const auto& attempt) {
    const auto worker = registry.workers().find(attempt.second.worker);
    return worker == registry.workers().end() || !worker->second.is_suspended;
  });
}

v1::Wait explain(const Standstill& standstill) {
  v1::Wait wait = find_cause(standstill);
  if (wait.since_time() == 0) wait.set_since_time(standstill.since);
  return wait;
}

}  // namespace sextant
