#include "client/view/resources.h"

#include <fmt/ranges.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "client/view/cases.h"
#include "client/view/page.h"
#include "common/os/system.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Clocks of different hosts may disagree by a little.
std::string time_between(double from, double to) {
  return format_duration(std::max(0.0, to - from));
}

std::vector<std::string> worker_row(const v1::WorkerStatus& worker) {
  const std::string state = worker.connected()
                                ? (worker.problem().empty() ? "connected" : "cannot work")
                                : "silent for " + format_duration(worker.silent_seconds());
  return {worker.name(),
          state,
          fmt::format("{}/{}", worker.busy(), worker.slots()),
          worker.campaign().empty() ? "any" : worker.campaign(),
          worker.job_id().empty() ? "-" : worker.job_id(),
          worker.has_end_time() ? time_between(unix_time(), worker.end_time()) : "-"};
}

std::vector<std::string> job_row(const v1::Job& job) {
  const double end = job.has_ended_time() ? job.ended_time() : unix_time();
  return {job.id(),
          job.state(),
          std::to_string(job.nodes()),
          time_between(job.submitted_time(), job.has_started_time() ? job.started_time() : end),
          job.has_started_time() ? time_between(job.started_time(), end) : "-",
          format_rounded(job.node_hours(), 3),
          format_rounded(job.idle_node_hours(), 3),
          job.reason()};
}

}  // namespace

std::string workers_page(const v1::ListWorkersResponse& response) {
  if (response.workers().empty()) return "No worker is connected.\n";
  Table table = {{"worker", "state", "busy", "campaign", "job", "time left"}};
  for (const v1::WorkerStatus& worker : response.workers()) table.push_back(worker_row(worker));
  Page page(Terminal::of_standard_output());
  page.table(table);
  for (const v1::WorkerStatus& worker : response.workers()) {
    if (worker.problem().empty()) continue;
    page.paragraph(fmt::format("{}: {}", worker.name(), worker.problem()), Tone::kWarning);
  }
  return page.text();
}

std::string workers_json(const v1::ListWorkersResponse& response) {
  std::vector<std::string> workers;
  for (const v1::WorkerStatus& worker : response.workers()) workers.push_back(message_json(worker));
  return fmt::format("[{}]\n", fmt::join(workers, ","));
}

std::string pool_page(const v1::PoolStatus& pool) {
  Page page(Terminal::of_standard_output());
  page.paragraph(fmt::format("{} running and {} pending; {} node-hours used, {} of them idle",
                             counted(pool.running_jobs(), "job"), pool.pending_jobs(),
                             format_rounded(pool.node_hours(), 3),
                             format_rounded(pool.idle_node_hours(), 3)));
  if (!pool.jobs().empty()) {
    Table table = {{"job", "state", "nodes", "waited", "ran", "node-hours", "idle", "reason"}};
    const bool has_types =
        std::ranges::any_of(pool.jobs(), [](const v1::Job& job) { return !job.cases().empty(); });
    if (has_types) table.front().emplace_back("for");
    for (const v1::Job& job : pool.jobs()) {
      table.push_back(job_row(job));
      if (has_types)
        table.back().push_back(cases_in_short({job.cases().begin(), job.cases().end()}));
    }
    page.table(table);
    page.lines("Log of the last: " + pool.jobs().rbegin()->log_file());
  }
  if (!pool.problem().empty()) {
    page.heading(pool.paused() ? "Paused until `sextant resume` or `submit`" : "Trouble",
                 Tone::kBad);
    page.paragraph(pool.problem());
  }
  return page.text();
}

std::string message_json(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
#if GOOGLE_PROTOBUF_VERSION >= 5026000
  options.always_print_fields_with_no_presence = true;
#else
  options.always_print_primitive_fields = true;
#endif
  options.preserve_proto_field_names = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(message, &json, options).ok()) {
    throw std::logic_error("an answer cannot be written as JSON");
  }
  return json;
}

}  // namespace sextant
