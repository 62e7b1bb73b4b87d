// What a pool needs of a cluster's scheduler: to submit a job, to list its jobs, and to cancel
// them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// A job prints this line once its `setup` has run.
inline constexpr std::string_view kSetupHasRun = "sextant: the setup has run";

/// The state of a job that the scheduler no longer lists.
inline constexpr std::string_view kForgottenJob = "GONE";

/// All jobs of one campaign.
struct PoolId {
  std::string name;
  std::filesystem::path state_folder;
  /// As SlurmSpec.cluster.
  std::string cluster = {};

  [[nodiscard]] std::filesystem::path log_of(const std::string& job_id) const {
    return state_folder / "logs" / ("job-" + job_id + ".log");
  }
};

struct JobRequest {
  PoolId pool;
  std::string campaign;
  /// In which `setup` runs. It may be empty.
  std::string campaign_folder;
  v1::SlurmSpec resources;
  /// As Job.type.
  std::string type = {};
};

struct SchedulerFailure {
  enum class Kind : std::uint8_t {
    kRefused,
    /// For a reason that passes, such as a limit on how many jobs a user may have.
    kRefusedForNow,
    /// The request may or may not have been carried out.
    kNoAnswer,
    kNotInstalled,
  };

  Kind kind = Kind::kRefused;
  /// The scheduler's own, on one line.
  std::string message;
};

template <typename Value>
using SchedulerAnswer = std::variant<Value, SchedulerFailure>;

enum class JobPhase : std::uint8_t {
  kPending,
  /// The scheduler says that it waits for what will never come, such as more nodes than there are.
  /// That is only advice, which may change at the scheduler's next look.
  kCanNeverStart,
  kRunning,
  kSuspended,
  /// Its script has ended, or has run out of memory.
  kEndedByItself,
  kEndedAtWallTime,
  /// By a person, by pre-emption or with its node.
  kEndedFromOutside,
};

struct ListedJob {
  /// It has an end time just if the phase is one of the ends.
  v1::Job job;
  JobPhase phase = JobPhase::kPending;
  /// Why it does not run, if it is pending or suspended. It has no time.
  v1::Wait wait;
  /// For one that can never start: whether another job of the same request might.
  bool is_worth_replacing = false;
};

/// Each call may block, for at most a time limit. Calls may come from any thread, and none throws.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  /// What submit() would hand over.
  [[nodiscard]] virtual std::string script(const JobRequest& request) const = 0;
  /// Why no job could ever work, with the cure, or nothing. It asks the cluster nothing.
  [[nodiscard]] virtual std::string objection_to(const v1::SlurmSpec& resources) const = 0;
  /// The addresses of the nodes on which such a job may run.
  [[nodiscard]] virtual SchedulerAnswer<std::vector<std::string>> node_addresses(
      const v1::SlurmSpec& resources) const = 0;

  /// The job's id.
  [[nodiscard]] virtual SchedulerAnswer<std::string> submit(const JobRequest& request) const = 0;
  /// The pool's jobs, also those that ended in the last few minutes. Those that are `expected` are
  /// found even if they have lost the pool's name.
  [[nodiscard]] virtual SchedulerAnswer<std::vector<ListedJob>> list(
      const PoolId& pool, const std::vector<std::string>& expected) const = 0;
  /// The next listing shows whether it has worked.
  virtual void cancel(const PoolId& pool, const std::vector<std::string>& job_ids) const = 0;
};

}  // namespace sextant
