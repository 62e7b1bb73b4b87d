// Jobs that SLURM keeps waiting, renames or hides: none is cancelled too soon, waits for ever
// without a word, or floods the queue.

#include "tests/end_to_end/slurm_cluster.h"

namespace sextant {
namespace {

class SlurmPending : public Slurm {
 public:
  std::string more_configuration() override { return "PartitionName=short Nodes=ALL MaxTime=1"; }

  /// For answers of other versions and sites. The real squeue's lines go through this sed script.
  void edit_listings(const std::string& script) {
    write("wrapped/squeue", fmt::format(R"sh(#!/bin/bash
set -o pipefail
case "$*" in *--format=%i*) echo called >>"${{0%/wrapped/*}}/listings" ;; *) exec /usr/bin/squeue "$@" ;; esac
/usr/bin/squeue "$@" | sed -E {}
)sh",
                                        shell_word(script)));
  }

  /// Each listing comes half as long again after the last, so these take over ten seconds.
  void await_several_listings() {
    const std::size_t before = lines("listings").size();
    ASSERT_TRUE(eventually([&] { return lines("listings").size() > before + 6; }));
  }

  void expect_first_job_to_run_once_there_is_room() {
    must("scancel 1");
    expect_good_end();
    EXPECT_EQ(submissions(), 1);
  }
};

TEST_F(SlurmPending, AHopelessReasonThatPassesCancelsNothing) {
  fill_cluster();
  edit_listings("s/[|](None|Resources|Priority)[|]/|InvalidAccount|/");
  pool("slots = 4\naccount = 'aero'");
  start_coordinator();
  must("sextant submit hs71.toml");
  EXPECT_EQ(await_wait("may yet pass")["waiting_helps"], nullptr);
  await_several_listings();
  expect_first_job_to_run_once_there_is_room();
}

TEST_F(SlurmPending, TheReasonOfOneOfTwoPartitionsCancelsNothing) {
  fill_cluster();
  edit_listings("");
  must("/usr/bin/sbatch --nodes=4 --exclusive --wrap=true");
  pool("slots = 4\npartition = 'debug,short'\ntime = '10m'");
  start_coordinator("--pending-timeout 1s");
  must("sextant submit hs71.toml");
  await_wait("another of its partitions");
  await_several_listings();
  expect_first_job_to_run_once_there_is_room();
}

TEST_F(SlurmPending, AJobWhoseReservationIsGoneIsNotWaitedFor) {
  must(
      "scontrol create reservation ReservationName=night StartTime=now+1hour Duration=60 "
      "Users=root Nodes=n1");
  pool("time = '10m'\noptions = ['--reservation=night']");
  start_coordinator("--pending-timeout 1s");
  must("sextant submit hs71.toml");
  EXPECT_EQ(await_wait("has not begun")["waiting_helps"], true);
  must(
      "scontrol update ReservationName=night StartTime=now Nodes=n1 && scontrol update "
      "PartitionName=debug State=DOWN");
  must("scontrol update ReservationName=night EndTime=now+2seconds");
  EXPECT_THAT(await_end("hs71")["explanation"].get<std::string>(),
              HasSubstr("its reservation has ended"));
  EXPECT_TRUE(await_empty_queue());
}

TEST_F(SlurmPending, AJobThatASiteRenamesIsFollowedAndCancelled) {
  write("before-sbatch.sh", R"(set -- "$@" --job-name=renamed)");
  edit_listings("");
  pool("options = ['--begin=now+1hour']");
  start_coordinator("--pending-timeout 1s");
  must("sextant submit hs71.toml");
  await_wait("before a set time");
  await_several_listings();
  EXPECT_EQ(must("squeue --noheader --format=%j"), "renamed\n");
  must("sextant cancel hs71");
  EXPECT_TRUE(await_empty_queue());
}

TEST_F(SlurmPending, JobsThatNoListingShowsAreFailures) {
  write("before-sbatch.sh", R"(set -- "$@" --array=1-2)");
  pool("options = ['--begin=now+1hour']");
  start_coordinator("--pending-timeout 1s");
  expect_pool_to_give_up("squeue never showed it");
  EXPECT_EQ(submissions(), 3);
}

TEST_F(SlurmPending, AJobThatNoListingShowsIsLeftToWork) {
  edit_listings("d");
  pool("slots = 4");
  hook("await gate");
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(4));
  ASSERT_TRUE(eventually([&] { return status("hs71")["pool"]["running_jobs"] == 1; }));
  write("gate", "");
  expect_good_end();
  EXPECT_EQ(submissions(), 1);
  expect_each_point_simulated_once(status("hs71"));
}

/// With slurmdbd and its database, which limits and -M need.
class SlurmAccounting : public Slurm {
 public:
  void SetUp() override {
    if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
    set_variable("SLURM_WITH_ACCOUNTING", "1");
    Slurm::SetUp();
  }
};

TEST_F(SlurmAccounting, LongTheClusterReachesEveryCommand) {
  // As at a site that requires -M.
  for (const std::string program : {"squeue", "scancel", "sinfo"}) {
    write("site/" + program, R"sh(#!/bin/sh
[ "$1" = --clusters=test ] || [ -n "$SLURM_JOB_ID" ] || exit 1
exec "/usr/bin/${0##*/}" "$@"
)sh");
  }
  write("before-sbatch.sh", R"([ "$1" = --clusters=test ] || exit 1)");
  Program& coordinator = start(R"(env PATH="$PWD/site:$PATH" sextantd)");
  pool("cluster = 'test'\nslots = 4\noptions = ['--hold']");
  must("sextant submit hs71.toml");
  await_wait("it is held");
  pool("slots = 4");
  expect_refusal("sextant submit hs71.toml", 2, "may still have jobs");
  must("sextant pause hs71");
  ASSERT_TRUE(await_empty_queue());
  ASSERT_TRUE(eventually([&] { return query("SELECT may_have_jobs FROM campaigns") == "0"; }));
  coordinator.end_with(SIGTERM);

  start(R"(env PATH="$PWD/site:$PATH" SBATCH_CLUSTERS=test sextantd)");
  must("sextant submit hs71.toml");
  expect_good_end();
}

TEST_F(SlurmAccounting, LongAnUnknownClusterIsRefused) {
  start_coordinator();
  pool("cluster = 'tset'");
  expect_refusal("sextant submit hs71.toml", 2, "slurm.cluster");
}

TEST_F(SlurmAccounting, LongALimitOfTheUserIsWaitedForOnlyWhileOtherJobsRun) {
  must("sacctmgr -i modify qos normal set MaxTRESPerUser=cpu=3");
  must("/usr/bin/sbatch --wrap='sleep 1000'");
  ASSERT_TRUE(await_job_state(1, "RUNNING"));
  pool("cpus = 4");
  start_coordinator("--pending-timeout 1s");
  must("sextant submit hs71.toml");
  EXPECT_EQ(await_wait("PerUser")["waiting_helps"], true);
  must("scancel 1");
  EXPECT_THAT(await_end("hs71")["explanation"].get<std::string>(), HasSubstr("it alone exceeds"));
  EXPECT_EQ(submissions(), 1);
}

}  // namespace
}  // namespace sextant
