#include "server/pool/demand.h"

#include <algorithm>

#include "common/spec/fields.h"

namespace sextant {

std::vector<Demand> demands_of(const Campaign& campaign, const Jobs& jobs,
                               const std::set<std::string>& present) {
  std::vector<Demand> demands;
  for (const JobType& type : campaign.definition().job_types) {
    const std::int64_t tasks = campaign.queue().pending().ready_for(type.id);
    if (tasks == 0) continue;
    const std::int64_t slots = with_defaults(type.slurm).slots();
    Demand demand{.type = &type, .missing = (tasks + slots - 1) / slots};
    for (const auto& [id, known] : jobs.alive()) {
      if (known.job.type() != type.id) continue;
      ++demand.alive;
      if (!present.contains(id) && known.phase != JobPhase::kSuspended) --demand.missing;
    }
    if (demand.missing > 0) demands.push_back(demand);
  }
  return demands;
}

std::vector<const JobType*> share_out(std::vector<Demand> demands, std::int64_t most) {
  std::vector<const JobType*> types;
  while (!demands.empty() && std::ssize(types) < most) {
    const auto neediest = std::ranges::min_element(demands, {}, &Demand::alive);
    types.push_back(neediest->type);
    ++neediest->alive;
    if (--neediest->missing == 0) demands.erase(neediest);
  }
  return types;
}

}  // namespace sextant
