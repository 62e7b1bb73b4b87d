#include "server/slurm/reasons.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace sextant::slurm {
namespace {

/// kForThisJob is as kForEver, but another job of the same request might start.
enum class Lasts : std::uint8_t { kAWhile, kUnknown, kUntilSomeoneActs, kForThisJob, kForEver };

struct Reason {
  /// Matches a part of SLURM's reason. Some versions write a sentence with _ for each blank.
  const char* pattern;
  Lasts lasts;
  const char* words;
};

constexpr const char* kReservationHasEnded =
    "its reservation has ended. Change the --reservation under `options`, or take it out";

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
    {"requeued.held", Lasts::kForThisJob,
     "SLURM could not launch it, and holds it. If that goes on, tell the cluster's administrators"},
    {"Reservation.*(?:[Dd]eleted|[Ii]nvalid)", Lasts::kForEver, kReservationHasEnded},
    {"JobHeldUser|JobHoldMaxRequeue", Lasts::kUntilSomeoneActs,
     "it is held. `scontrol release` lets it go"},
    {"JobHeldAdmin", Lasts::kUntilSomeoneActs, "an administrator holds it. Ask them why"},
    {"Grp.*RunMin", Lasts::kAWhile,
     "your project's running jobs have booked all the time that it may book at once"},
    {"Grp.*(?:Minutes|Mins|Wall)|UsageThreshold", Lasts::kUntilSomeoneActs,
     "your project has too little of its allocation left for a job of this size. Ask for more, or "
     "lower `time`"},
    {"^(?:QOS|Assoc|Max).*(?:Jobs|PerUser)", Lasts::kAWhile,
     "you or your project have as much running as is allowed"},
    {"^(?:QOS|Assoc|Max)", Lasts::kUnknown,
     "it does not fit within a limit for your whole project. It starts when other jobs end, unless "
     "it alone exceeds the limit, which `sacctmgr show qos` or `sacctmgr show assoc` gives"},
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

Reason find_reason(const std::string& reason, const Circumstances& circumstances) {
  if (reason == "InvalidAccount" && !circumstances.has_account) {
    return {"", Lasts::kAWhile,
            "it waits for its turn. Without accounting, some versions of SLURM give this reason "
            "for every job"};
  }
  if (reason == "Reservation" && circumstances.is_held)
    return {"", Lasts::kForEver, kReservationHasEnded};
  const auto* found = std::ranges::find_if(
      kReasons, [&](const Reason& each) { return RE2::PartialMatch(reason, each.pattern); });
  if (found == kReasons.end()) return {"", Lasts::kUnknown, "`man squeue` explains its reason"};
  return *found;
}

bool is_limit_of_user(const std::string& reason) {
  return reason.find("PerUser") != std::string::npos;
}

void explain(const Reason& reason, ListedJob& listed) {
  listed.phase = reason.lasts >= Lasts::kForThisJob ? JobPhase::kCanNeverStart : JobPhase::kPending;
  listed.is_worth_replacing = reason.lasts == Lasts::kForThisJob;
  listed.wait.set_scheduler_reason(listed.job.reason());
  listed.wait.set_cause(reason.words);
  listed.wait.set_prospect(reason.lasts == Lasts::kAWhile    ? v1::Wait::PROSPECT_WAITING_HELPS
                           : reason.lasts == Lasts::kUnknown ? v1::Wait::PROSPECT_UNKNOWN
                                                             : v1::Wait::PROSPECT_NEEDS_ACTION);
}

}  // namespace

void explain_pending_job(ListedJob& listed, const Circumstances& circumstances) {
  Reason reason = find_reason(listed.job.reason(), circumstances);
  const bool is_of_one_partition =
      circumstances.has_several_partitions && !circumstances.is_held &&
      (reason.lasts > Lasts::kUnknown || is_limit_of_user(listed.job.reason()));
  if (is_of_one_partition) reason.lasts = Lasts::kUnknown;
  explain(reason, listed);
  if (is_of_one_partition)
    listed.wait.set_cause("it may start in another of its partitions, but in one, " +
                          listed.wait.cause());
}

bool waits_for_limit_of_user(const ListedJob& listed) {
  return listed.wait.prospect() == v1::Wait::PROSPECT_WAITING_HELPS &&
         is_limit_of_user(listed.job.reason());
}

void explain_with_nothing_running(ListedJob& listed) {
  if (!waits_for_limit_of_user(listed)) return;
  explain(
      {"", Lasts::kForEver,
       "it alone exceeds a limit on all of your jobs together, which `sacctmgr show qos` gives. "
       "Ask for fewer nodes, CPUs or GPUs, or for less memory"},
      listed);
}

v1::Wait wait_of_suspended_job() {
  v1::Wait wait;
  wait.set_cause(
      "its simulations go on when SLURM resumes it, and this time counts against no `timeout`");
  wait.set_prospect(v1::Wait::PROSPECT_WAITING_HELPS);
  return wait;
}

}  // namespace sextant::slurm
