#include "server/store/job_table.h"

#include "server/store/columns.h"

namespace sextant {

void JobTable::put(CampaignId campaign, const v1::Job& job) {
  database_.change("REPLACE INTO jobs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", campaign, job.id(),
                   job.state(), job.reason(), job.nodes(), job.submitted_time(),
                   value_if(job.has_started_time(), job.started_time()),
                   value_if(job.has_ended_time(), job.ended_time()), job.type());
}

std::vector<v1::Job> JobTable::of(CampaignId campaign) {
  std::vector<v1::Job> jobs;
  Rows row = database_.query(
      "SELECT id, state, reason, nodes, submitted_time, started_time, ended_time, type FROM jobs"
      " WHERE campaign = ? ORDER BY submitted_time, id",
      campaign);
  while (row.next()) {
    v1::Job& job = jobs.emplace_back();
    job.set_id(row.text());
    job.set_state(row.text());
    job.set_reason(row.text());
    job.set_nodes(static_cast<std::uint32_t>(row.integer()));
    job.set_submitted_time(row.real());
    if (const auto started = row.optional_real()) job.set_started_time(*started);
    if (const auto ended = row.optional_real()) job.set_ended_time(*ended);
    job.set_type(row.text());
  }
  return jobs;
}

}  // namespace sextant
