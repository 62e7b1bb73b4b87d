#include "server/pool/job_request.h"

#include <fmt/format.h>

#include "common/spec/fields.h"
#include "common/text/duration.h"
#include "server/base/refusal.h"

namespace sextant {
namespace {

bool is_this_machine(const std::string& address) {
  const auto short_name = [](const std::string& name) { return name.substr(0, name.find('.')); };
  return address.starts_with("127.") || address == "::1" || address == "localhost" ||
         short_name(address) == short_name(host_name());
}

void refuse_unless(bool holds, const std::string& message) {
  if (!holds) throw Refusal(Refusal::Kind::kInvalid, message);
}

/// `place` is the case's key and a dot, or empty.
void check_job(const v1::SlurmSpec& slurm, const std::string& place, const ServerConfig& config) {
  const std::int64_t slots = with_defaults(slurm).slots();
  refuse_unless(
      !slurm.has_cpus() || slurm.cpus() >= slots,
      place + "slurm.cpus: each slot needs a CPU of its own; raise `cpus` or lower `slots`");
  refuse_unless(
      slurm.gpus() == 0 || slurm.gpus() >= slots,
      place + "slurm.gpus: each slot needs a GPU of its own; raise `gpus` or lower `slots`");
  const std::string objection = config.scheduler->objection_to(slurm);
  refuse_unless(objection.empty(), place + objection);
}

void check_time(const v1::SlurmSpec& slurm, const std::string& place, const Cases& cases,
                CaseIndex index) {
  const v1::SimulationSpec& simulation = cases.simulation(index);
  refuse_unless(
      !slurm.has_time_seconds() || simulation.restartable() ||
          simulation.timeout_seconds() <= slurm.time_seconds(),
      fmt::format(
          "{}slurm.time: {} may take {} (its timeout), and a job has only {}; raise `time`, "
          "lower `timeout`, or set `restartable = true`",
          place, cases.are_named() ? "the case " + cases.name(index) : "a simulation",
          format_duration(simulation.timeout_seconds()), format_duration(slurm.time_seconds())));
}

}  // namespace

JobRequest job_request(const v1::CampaignSpec& spec, const JobType& type,
                       const std::string& pool_name, const ServerConfig& config) {
  return {.pool = {pool_name, config.folder, spec.slurm().cluster()},
          .campaign = spec.name(),
          .campaign_folder = spec.source().folder(),
          .resources = type.slurm,
          .type = type.id};
}

void check_pool_request(const Definition& definition, const ServerConfig& config) {
  for (const JobType& type : definition.job_types) {
    const std::string place =
        type.id.empty() ? "" : fmt::format("cases.{}.", definition.cases.name(type.cases.front()));
    for (const CaseIndex index : type.cases) check_time(type.slurm, place, definition.cases, index);
    check_job(type.slurm, place, config);
  }
  const v1::SlurmSpec& slurm = definition.spec.slurm();
  refuse_unless(!slurm.has_deadline_unix_seconds() ||
                    static_cast<double>(slurm.deadline_unix_seconds()) > unix_time(),
                "slurm.deadline: it has passed; give a later one, or none");
}

void check_cluster(const v1::SlurmSpec& slurm, const ServerConfig& config) {
  const auto answer = config.scheduler->node_addresses(slurm);
  if (const auto* failure = std::get_if<SchedulerFailure>(&answer)) {
    // A controller that is only away is the pool's to wait for.
    refuse_unless(failure->kind != SchedulerFailure::Kind::kNotInstalled,
                  failure->message +
                      "; start sextantd where SLURM's commands work, or use "
                      "`sextant run`, which ignores the [slurm] table");
    refuse_unless(
        failure->kind != SchedulerFailure::Kind::kRefused || slurm.cluster().empty(),
        fmt::format("slurm.cluster: SLURM does not take it ({}); `sacctmgr show clusters` "
                    "gives the names",
                    failure->message));
    return;
  }
  if (!config.on_loopback) return;
  for (const std::string& address : std::get<std::vector<std::string>>(answer)) {
    refuse_unless(is_this_machine(address),
                  fmt::format("the coordinator listens on loopback, where SLURM's node {} cannot "
                              "reach it; start it as `sextantd --listen 0.0.0.0`",
                              address));
  }
}

}  // namespace sextant
