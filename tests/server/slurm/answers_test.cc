// Answers of SLURM that the test cluster cannot give, or gives only slowly.

#include "server/slurm/answers.h"

#include <gtest/gtest.h>

#include "server/slurm/reasons.h"

namespace sextant {
namespace {

constexpr double kListedAt = 1000;

ListedJob listed(const std::string& lines) {
  const std::vector<slurm::ListingLine> jobs = slurm::parse_listing(lines, kListedAt);
  EXPECT_EQ(jobs.size(), 1) << lines;
  return jobs.at(0).listed;
}

TEST(SlurmListing, ForecastsAreNoFactsAndUnknownStatesAreAlive) {
  const v1::Job pending =
      listed("Welcome to the cluster | maintenance on Friday\n7|PENDING|2|100|900|4500|Priority|/s")
          .job;
  EXPECT_FALSE(pending.has_started_time());
  EXPECT_EQ(pending.nodes(), 2);
  const v1::Job running = listed("8|RUNNING|1|100|110|3710|None|/s").job;
  EXPECT_EQ(running.started_time(), 110);
  EXPECT_FALSE(running.has_ended_time());
  const v1::Job cancelled = listed("9|CANCELLED by 1000|1|100|110|120|None|/s").job;
  EXPECT_EQ(cancelled.state(), "CANCELLED");
  EXPECT_EQ(cancelled.ended_time(), 120);
  EXPECT_FALSE(
      listed("10|SOME_NEW_STATE|1|100|N/A|NONE|ReqNodeNotAvail, UnavailableNodes:n[1-2]|/s")
          .job.has_ended_time());
}

TEST(SlurmListing, AnImpossibleNumberOfNodesCountsAsOne) {
  EXPECT_EQ(listed("9|PENDING|-1|100|N/A|N/A|None\n").job.nodes(), 1);
}

TEST(SlurmListing, AFolderMayHaveABar) {
  EXPECT_EQ(slurm::parse_listing("8|RUNNING|1|100|110|3710|None|/a|b\n", kListedAt).at(0).folder,
            "/a|b");
}

TEST(SlurmListing, ARevokedJobRunsOnAnotherCluster) {
  const std::string revoked = "8|REVOKED|1|100|110|110|None|/s\n";
  const std::string failed = "8|FAILED|1|100|120|130|NonZeroExitCode|/s\n";
  EXPECT_EQ(listed(revoked).phase, JobPhase::kRunning);
  EXPECT_EQ(listed(revoked + failed).phase, JobPhase::kEndedByItself);
  EXPECT_EQ(listed(failed + revoked).phase, JobPhase::kEndedByItself);
}

TEST(SlurmListing, AJobThatStaysCompletingHasEndedAsItsReasonShows) {
  EXPECT_EQ(listed("8|COMPLETING|1|100|110|999|None|/s").phase, JobPhase::kRunning);
  EXPECT_EQ(listed("8|COMPLETING|1|100|110|500|None|/s").job.ended_time(), 500);
  EXPECT_EQ(listed("8|COMPLETING|1|100|110|500|None|/s").phase, JobPhase::kEndedFromOutside);
  EXPECT_EQ(listed("8|COMPLETING|1|100|110|500|OutOfMemory|/s").phase, JobPhase::kEndedByItself);
  EXPECT_EQ(listed("8|COMPLETING|1|100|110|500|TimeLimit|/s").phase, JobPhase::kEndedAtWallTime);
}

/// `circumstances` are the priority, the partitions and the account.
ListedJob pending_for(const std::string& reason,
                      const std::string& circumstances = "9 debug aero") {
  return listed("7|PENDING " + circumstances + "|1|100|N/A|N/A|" + reason + "|/s");
}

TEST(SlurmReasons, AreNotBelievedWhereTheyMislead) {
  EXPECT_EQ(pending_for("InvalidAccount").phase, JobPhase::kCanNeverStart);
  EXPECT_EQ(pending_for("InvalidAccount", "9 debug (null)").wait.prospect(),
            v1::Wait::PROSPECT_WAITING_HELPS);
  for (const char* reason :
       {"PartitionConfig", "QOSMaxCpuPerUserLimit", "AssocGrpBillingMinutes"}) {
    ListedJob job = pending_for(reason, "9 short,long aero");
    slurm::explain_with_nothing_running(job);
    EXPECT_EQ(job.phase, JobPhase::kPending) << reason;
    EXPECT_EQ(job.wait.prospect(), v1::Wait::PROSPECT_UNKNOWN) << reason;
  }
  EXPECT_EQ(pending_for("Reservation").wait.prospect(), v1::Wait::PROSPECT_WAITING_HELPS);
  EXPECT_EQ(pending_for("Reservation", "0 short,long aero").phase, JobPhase::kCanNeverStart);
  EXPECT_EQ(pending_for("AssocGrpCpuLimit").wait.prospect(), v1::Wait::PROSPECT_UNKNOWN);
}

TEST(SlurmReasons, OnlyLimitsOnOneJobAreHopeless) {
  for (const char* reason :
       {"PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "AccountNotAllowed",
        "QOSMaxCpuMinutesPerJobLimit",
        "Job's QOS not permitted to use this partition (gpu allows high not normal)",
        "uid_1000_not_in_group_permitted_to_use_this_partition", "launch failed requeued held",
        "ReservationDeleted", "Reservation night was deleted"}) {
    EXPECT_EQ(pending_for(reason).phase, JobPhase::kCanNeverStart) << reason;
  }
  for (const char* reason :
       {"", "Priority", "Resources", "QOSMaxJobsPerUserLimit", "PartitionDown",
        "AssocGrpCPURunMinutesLimit", "ReqNodeNotAvail, Reserved for maintenance",
        "Nodes required for job are DOWN, DRAINED or reserved"}) {
    EXPECT_EQ(pending_for(reason).phase, JobPhase::kPending) << reason;
    EXPECT_EQ(pending_for(reason).wait.prospect(), v1::Wait::PROSPECT_WAITING_HELPS) << reason;
  }
  EXPECT_EQ(pending_for("AssocGrpBillingMinutes").wait.prospect(), v1::Wait::PROSPECT_NEEDS_ACTION);
  EXPECT_EQ(pending_for("SomethingNew").wait.prospect(), v1::Wait::PROSPECT_UNKNOWN);
}

TEST(SlurmRefusals, OfALimitOnSubmissionsPass) {
  const std::string policy =
      " sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit "
      "limit, user's size and/or time limits)";
  for (const std::string limit :
       {"QOSMaxSubmitJobPerUserLimit", "AssocMaxSubmitJobLimit", "AssocGrpSubmitJobsLimit"})
    EXPECT_EQ(slurm::kind_of_failure("sbatch: error: " + limit + policy),
              SchedulerFailure::Kind::kRefusedForNow)
        << limit;
  EXPECT_EQ(slurm::kind_of_failure("sbatch: error: QOSMaxWallDurationPerJobLimit" + policy),
            SchedulerFailure::Kind::kRefused);
}

}  // namespace
}  // namespace sextant
