#include "server/slurm/reasons.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace sextant::slurm {
namespace {

enum class Lasts : std::uint8_t { kAWhile, kUntilSomeoneActs, kForEver };

struct Reason {
  /// Matches a part of SLURM's reason. Some versions write a sentence with _ for each blank.
  const char* pattern;
  Lasts lasts;
  const char* words;
};

/// The first that matches counts.
constexpr auto kReasons = std::to_array<Reason>({
    {"^$", Lasts::kAWhile, "SLURM has yet to consider it"},
    {"^Priority", Lasts::kAWhile, "jobs of higher priority are ahead of it"},
    {"^Resources", Lasts::kAWhile, "it is next, and waits for nodes to become free"},
    {"permitted.to.use|can.t.use.this.partition|NotAllowed|InvalidAccount|InvalidQOS",
     Lasts::kForEver,
     "your account, group or QOS may not use the partition. Change `account`, `partition` or the "
     "--qos under `options`"},
    {"PartitionTimeLimit|MaxWallDuration", Lasts::kForEver,
     "it asks for more time than the partition or the QOS allows. Lower `time`"},
    {"PartitionNodeLimit|PartitionConfig|BadConstraints|PerJob|PerNode|MaxMemPerLimit|QOSMin",
     Lasts::kForEver,
     "the nodes, CPUs, GPUs or memory that it asks for are outside the limits for one job. Compare "
     "the [slurm] table with `sinfo` and your QOS"},
    {"NeverSatisfied", Lasts::kForEver,
     "it depends on a job that has failed. Take --dependency out of `options`"},
    {"requeued.held", Lasts::kForEver,
     "SLURM could not launch it, and holds it. If that goes on, tell the cluster's administrators"},
    {"JobHeldUser|JobHoldMaxRequeue", Lasts::kUntilSomeoneActs,
     "it is held. `scontrol release` lets it go"},
    {"JobHeldAdmin", Lasts::kUntilSomeoneActs, "an administrator holds it. Ask them why"},
    {"Grp.*RunMin", Lasts::kAWhile,
     "your project's running jobs have booked all the time that it may book at once"},
    {"Grp.*(?:Minutes|Mins|Wall)|UsageThreshold", Lasts::kUntilSomeoneActs,
     "your project has too little of its allocation left for a job of this size. Ask for more, or "
     "lower `time`"},
    {"^(?:QOS|Assoc|Max)", Lasts::kAWhile,
     "you or your project have as much running as is allowed"},
    {"[Mm]aintenance", Lasts::kAWhile,
     "it would not end before a maintenance. With a shorter `time` it might start sooner"},
    {"ReqNodeNotAvail|NodeDown|Nodes.required", Lasts::kAWhile,
     "the nodes that it needs are down, drained or reserved"},
    {"Partition(?:Down|Inactive)", Lasts::kAWhile,
     "the administrators have stopped its partition for now"},
    {"BeginTime", Lasts::kAWhile, "it is not to start before a set time"},
    {"Dependency", Lasts::kAWhile, "it waits for another job to end"},
    {"Reservation", Lasts::kAWhile, "its reservation has not begun, or is in use"},
    {"Licenses", Lasts::kAWhile, "it waits for a licence"},
    {"Prolog|Cleaning", Lasts::kAWhile, "its nodes are being made ready"},
});

const Reason* find_reason(const std::string& reason) {
  const auto* found = std::ranges::find_if(
      kReasons, [&](const Reason& each) { return RE2::PartialMatch(reason, each.pattern); });
  return found == kReasons.end() ? nullptr : found;
}

}  // namespace

v1::Wait wait_of_pending_job(const std::string& reason) {
  v1::Wait wait;
  wait.set_scheduler_reason(reason);
  const Reason* const known = find_reason(reason);
  wait.set_cause(known != nullptr ? known->words : "`man squeue` explains its reason");
  if (known == nullptr) return wait;
  wait.set_prospect(known->lasts == Lasts::kAWhile ? v1::Wait::PROSPECT_WAITING_HELPS
                                                   : v1::Wait::PROSPECT_NEEDS_ACTION);
  return wait;
}

v1::Wait wait_of_suspended_job() {
  v1::Wait wait;
  wait.set_cause(
      "its simulations go on when SLURM resumes it, and this time counts against no `timeout`");
  wait.set_prospect(v1::Wait::PROSPECT_WAITING_HELPS);
  return wait;
}

bool can_never_start(const std::string& reason) {
  const Reason* const known = find_reason(reason);
  return known != nullptr && known->lasts == Lasts::kForEver;
}

}  // namespace sextant::slurm
