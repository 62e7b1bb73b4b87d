#include "server/pool/job_failure.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <system_error>

#include "common/os/files.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Nothing if there is no such file.
std::optional<std::string> end_of_log(const std::filesystem::path& log) {
  // More than a worker that reaches no coordinator writes behind the setup.
  constexpr std::size_t kBytes = 64 << 10;
  try {
    return read_tail(open_file(log, O_RDONLY), kBytes);
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

std::optional<JobFailure> failure_before_connecting(const EndedJob& ended) {
  constexpr std::size_t kBytesShown = 600;
  const std::string path = printable(ended.log.string());
  const std::string what =
      fmt::format("job {} ended as {} before its worker reached the coordinator",
                  ended.listed.job.id(), ended.listed.job.state());
  const std::optional<std::string> log = end_of_log(ended.log);
  if (!log) {
    return JobFailure{
        v1::PoolStatus::STEP_STARTED,
        fmt::format(
            "{}, and wrote no {}. Keep the state folder on a file system that the nodes share",
            what, path)};
  }
  const std::string_view end =
      trim(std::string_view(*log).substr(log->size() - std::min(log->size(), kBytesShown)));
  const auto with_log = [&](v1::PoolStatus::Step step, std::string_view cure) {
    return JobFailure{
        step, fmt::format("{}. {}; its log {} ends:\n{}", what, cure, path, printable(end))};
  };
  if (log->find(kSetupHasRun) == std::string::npos)
    return with_log(v1::PoolStatus::STEP_SETUP_RAN,
                    "Mend the [slurm] table's `setup`, which did not run to its end");
  if (ended.has_missed_coordinator) return std::nullopt;
  return with_log(v1::PoolStatus::STEP_REACHED_COORDINATOR,
                  "The node must see Sextant's programs and the state folder, and reach an address "
                  "that sextantd's --listen or --advertise gives");
}

}  // namespace

std::optional<JobFailure> failure_of(const EndedJob& ended) {
  const std::string& id = ended.listed.job.id();
  if (!ended.usage.has_connected) {
    std::optional<JobFailure> failure = failure_before_connecting(ended);
    // Of a job that it has ended, the scheduler shows no fault. Of one that it has forgotten, only
    // the log can.
    const bool is_forgotten = ended.listed.job.state() == kForgottenJob;
    const bool has_log = failure && failure->step != v1::PoolStatus::STEP_STARTED;
    if (ended.listed.phase == JobPhase::kEndedFromOutside && !(is_forgotten && has_log))
      return std::nullopt;
    return failure;
  }
  if (!ended.usage.problem.empty())
    return JobFailure{
        v1::PoolStatus::STEP_SAW_FILES,
        fmt::format("the worker of job {} could not work: {}", id, ended.usage.problem)};
  if (ended.is_restartable || ended.listed.phase != JobPhase::kEndedAtWallTime) return std::nullopt;
  return JobFailure{v1::PoolStatus::STEP_RAN_SIMULATION,
                    fmt::format("a simulation outlasted the whole of job {}. Raise `time` in the "
                                "[slurm] table, or set `restartable = true`",
                                id)};
}

}  // namespace sextant
