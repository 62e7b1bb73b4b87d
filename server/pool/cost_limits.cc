#include "server/pool/cost_limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "common/os/system.h"
#include "common/spec/fields.h"
#include "common/text/numbers.h"
#include "server/pool/forecast.h"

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

/// Nothing if the campaign has neither limit.
std::optional<Allowance> allowance_of(const Campaign& campaign, const Jobs& jobs) {
  const v1::SlurmSpec& slurm = campaign.spec().slurm();
  if (!campaign.record().uses_pool ||
      (!slurm.has_deadline_unix_seconds() && !slurm.has_max_node_hours()))
    return std::nullopt;
  Allowance left;
  if (slurm.has_deadline_unix_seconds())
    left.seconds = static_cast<double>(slurm.deadline_unix_seconds()) - unix_time();
  if (slurm.has_max_node_hours())
    left.node_seconds = (slurm.max_node_hours() - jobs.node_hours()) * 3600;
  return left;
}

}  // namespace

Remaining left_by_cost_limits(const Campaign& campaign, const Jobs& jobs, std::int64_t batch,
                              double speedup) {
  const std::optional<Allowance> allowance = allowance_of(campaign, jobs);
  if (!allowance) return {};
  // These times have the margin by which enforce_cost_limits() goes, so the end comes no earlier
  // than foreseen.
  std::vector<double> seconds;
  for (CaseIndex index = 0; index < campaign.cases().size(); ++index) {
    const std::optional<double> expected = campaign.expected_seconds(index);
    if (!expected) return {};
    seconds.push_back(*expected);
  }
  std::vector<double> earliest_start(seconds.size(), 0.0);
  double design_seconds = 0.0;
  for (const CaseIndex index : campaign.cases().order()) {
    const double end = earliest_start[index] + seconds[index];
    for (const CaseIndex later : campaign.cases().dependents(index))
      earliest_start[later] = std::max(earliest_start[later], end);
    design_seconds = std::max(design_seconds, end);
  }
  return what_fits(campaign.definition(), {batch, seconds, design_seconds, speedup}, *allowance);
}

void enforce_cost_limits(Campaign& campaign, const Jobs& jobs) {
  campaign.set_closing(false);
  if (!campaign.is_running()) return;
  const std::optional<Allowance> allowance = allowance_of(campaign, jobs);
  if (!allowance) return;
  const auto [next_seconds, next_nodes] = needs_of_next_task(campaign);
  const double paid_for =
      allowance->node_seconds / static_cast<double>(std::max(jobs.running_nodes(), next_nodes));
  const double seconds_left = std::min(allowance->seconds, paid_for);
  const std::string limit =
      paid_for < allowance->seconds
          ? fmt::format("its max_node_hours of {}",
                        format_rounded(campaign.spec().slurm().max_node_hours()))
          : "its deadline";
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
