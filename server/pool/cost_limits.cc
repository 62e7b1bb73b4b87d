#include "server/pool/cost_limits.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/os/system.h"
#include "common/spec/fields.h"
#include "common/text/numbers.h"
#include "sextant/method.h"

namespace sextant {
namespace {

/// Its expected seconds, and the nodes of its job. Between rounds, that is a design's first task.
std::pair<double, std::int64_t> needs_of_next_task(const Campaign& campaign) {
  const std::optional<TaskId> task = campaign.queue().pending().first_ready({});
  const CaseIndex index = task ? task->case_index : campaign.cases().order().front();
  const v1::CaseSpec& own = campaign.cases().spec_of(index);
  return {campaign.expected_seconds(index).value_or(0.0),
          with_defaults(own.has_slurm() ? own.slurm() : campaign.spec().slurm()).nodes()};
}

}  // namespace

void enforce_cost_limits(Campaign& campaign, const Jobs& jobs) {
  campaign.set_closing(false);
  if (!campaign.is_running() || !campaign.record().uses_pool) return;
  const v1::SlurmSpec& slurm = campaign.spec().slurm();
  if (!slurm.has_deadline_unix_seconds() && !slurm.has_max_node_hours()) return;
  const auto [next_seconds, next_nodes] = needs_of_next_task(campaign);
  double seconds_left = kInfinity;
  std::string limit;
  if (slurm.has_deadline_unix_seconds()) {
    seconds_left = static_cast<double>(slurm.deadline_unix_seconds()) - unix_time();
    limit = "its deadline";
  }
  if (slurm.has_max_node_hours()) {
    const auto nodes = static_cast<double>(std::max(jobs.running_nodes(), next_nodes));
    const double paid_for = (slurm.max_node_hours() - jobs.node_hours()) * 3600 / nodes;
    if (paid_for < seconds_left) {
      seconds_left = paid_for;
      limit = fmt::format("its max_node_hours of {}", format_rounded(slurm.max_node_hours()));
    }
  }
  if (seconds_left > next_seconds) return;
  campaign.set_closing(true);
  if (seconds_left <= 0.0 || campaign.queue().running().empty()) {
    campaign.finish(to_string(StopReason::kBudget),
                    fmt::format("no more simulations fit within {}; to go on, change that in the "
                                "[slurm] table and submit the campaign again",
                                limit));
  }
}

}  // namespace sextant
