#include "client/check/cluster_page.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <nlohmann/json.hpp>

#include "client/check/check_page.h"
#include "client/view/json.h"
#include "client/view/outputs.h"
#include "common/spec/conversion.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// In the order of JobStep, from 1.
constexpr std::array kStepNames = {"accepted",      "started",
                                   "setup ran",     "reached the coordinator",
                                   "saw the files", "ran the simulation"};

const char* outcome_of(int step, const ClusterCheck& check) {
  if (step <= check.passed) return "ok";
  return step == check.passed + 1 && !check.failure.empty() ? "failed" : "not reached";
}

bool was_cut_short(const ClusterCheck& check) {
  return check.evaluation.status() == v1::Evaluation::STATUS_RUNNING;
}

std::string detail_of(int step, const ClusterCheck& check) {
  const v1::Job& job = check.job;
  if (step > check.passed) return "";
  if (step == v1::PoolStatus::STEP_ACCEPTED) return "as job " + job.id();
  if (step == v1::PoolStatus::STEP_STARTED && job.has_started_time())
    return "after " + format_duration(std::max(0.0, job.started_time() - job.submitted_time()));
  if (step == v1::PoolStatus::STEP_REACHED_COORDINATOR && !check.node.empty())
    return "from " + check.node;
  if (step != v1::PoolStatus::STEP_RAN_SIMULATION) return "";
  return was_cut_short(check) ? "but not to its end"
                              : "in " + format_duration(check.evaluation.seconds());
}

void add_failed_step(Page& page, const ClusterCheck& check) {
  page.heading("Cause", Tone::kBad);
  page.paragraph(check.failure);
  if (check.evaluation.failure().empty()) return;
  page.paragraph(
      "If `sextant check` passes without --cluster, the node lacks something that this machine "
      "has. Load it in `setup`.");
  add_log(page, "stdout", check.evaluation.stdout_tail());
  add_log(page, "stderr", check.evaluation.stderr_tail());
}

void add_verdict(Page& page, const v1::CampaignSpec& spec, const ClusterCheck& check) {
  if (was_cut_short(check)) {
    page.heading("The job works, as far as it was tried.", Tone::kWarning);
    page.paragraph(
        "The simulation was still running, and was ended, so its outputs were not read. To wait "
        "for them, pass a longer --up-to.");
  } else {
    page.heading("Outputs");
    Table table;
    for (const std::string& name : needed_outputs(spec))
      table.push_back({name, check.evaluation.lists().contains(name)
                                 ? output_in_short(check.evaluation, name, 0)
                                 : output_text(check.evaluation, name)});
    page.table(table);
    page.heading("Ready to submit.", Tone::kGood);
  }
  if (check.has_own_coordinator)
    page.paragraph("No coordinator runs yet. Start it as this check did, with --listen 0.0.0.0.");
}

}  // namespace

std::string cluster_page(const v1::CampaignSpec& spec, const ClusterCheck& check,
                         const Terminal& terminal) {
  Page page(terminal);
  page.heading(spec.name() + ": one job on the cluster");
  Table table;
  for (int step = 1; step <= std::ssize(kStepNames); ++step)
    table.push_back({kStepNames[step - 1], outcome_of(step, check), detail_of(step, check)});
  page.table(table);
  if (!check.failure.empty()) {
    add_failed_step(page, check);
  } else if (!check.was_interrupted) {
    add_verdict(page, spec, check);
  }
  return page.text();
}

std::string cluster_json(const v1::CampaignSpec& spec, const ClusterCheck& check) {
  const char* status = check.was_interrupted ? "interrupted" : "ok";
  nlohmann::ordered_json object = {
      {"name", spec.name()},
      {"status", check.failure.empty() ? status : "failed"},
      {"job", check.job.id()},
      {"steps", nlohmann::ordered_json::array()},
      {"outputs", outputs_json(check.evaluation)},
      {"simulation_ended", check.evaluation.status() >= v1::Evaluation::STATUS_OK},
      {"failure", nullptr}};
  for (int step = 1; step <= std::ssize(kStepNames); ++step)
    object["steps"].push_back(
        {{"step", kStepNames[step - 1]}, {"status", outcome_of(step, check)}});
  if (!check.failure.empty()) object["failure"] = check.failure;
  return json_line(object);
}

}  // namespace sextant
