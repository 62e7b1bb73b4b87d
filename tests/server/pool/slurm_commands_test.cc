#include "server/pool/slurm_commands.h"

#include <gtest/gtest.h>

namespace sextant {
namespace {

constexpr const char* kListing = R"(Welcome to the cluster | maintenance on Friday
7|PENDING|2|100|900|4500|Priority
8|RUNNING|1|100|110|3710|None
9|CANCELLED by 1000|1|100|110|120|None
10|SOME_NEW_STATE|1|100|N/A|NONE|ReqNodeNotAvail, UnavailableNodes:n[1-2]
)";

TEST(SlurmListing, ForecastsAreNoFactsAndUnknownStatesAreAlive) {
  const std::vector<v1::Job> jobs = slurm::parse_jobs(kListing);
  ASSERT_EQ(jobs.size(), 4);
  EXPECT_FALSE(jobs[0].has_started_time());
  EXPECT_EQ(jobs[0].nodes(), 2);
  EXPECT_EQ(jobs[1].started_time(), 110);
  EXPECT_FALSE(jobs[1].has_ended_time());
  EXPECT_EQ(jobs[2].state(), "CANCELLED");
  EXPECT_EQ(jobs[2].ended_time(), 120);
  EXPECT_FALSE(jobs[3].has_ended_time());
}

TEST(SlurmListing, AnImpossibleNumberOfNodesCountsAsOne) {
  EXPECT_EQ(slurm::parse_jobs("9|PENDING|-1|100|N/A|N/A|None\n").at(0).nodes(), 1);
}

TEST(SlurmListing, OnlyLimitsOnOneJobAreHopeless) {
  for (const char* reason :
       {"PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "AccountNotAllowed"}) {
    EXPECT_TRUE(slurm::can_never_start(reason)) << reason;
  }
  for (const char* reason :
       {"", "Priority", "Resources", "QOSMaxJobsPerUserLimit", "PartitionDown"}) {
    EXPECT_FALSE(slurm::can_never_start(reason)) << reason;
  }
}

}  // namespace
}  // namespace sextant
