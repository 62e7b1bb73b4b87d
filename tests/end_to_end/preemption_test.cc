// What a busy cluster does to a simulation is never the design's fault, and never a result.

#include "tests/end_to_end/slurm_cluster.h"

namespace sextant {
namespace {

/// As solvers do that write what they have when they are told to end.
constexpr const char* kSolverThatEndsCleanly = R"sh(#!/bin/sh
trap 'echo f = -999; echo product = 25; echo squares = 40; exit $1' TERM
touch "$SEXTANT_CAMPAIGN_DIR/solving"
while :; do sleep 0.1; done
)sh";

/// The parameter is SLURM's PreemptMode.
class SlurmPreempting : public Slurm, public ::testing::WithParamInterface<std::string> {
 public:
  std::string more_configuration() override {
    return "PreemptType=preempt/partition_prio\nPreemptMode=" + GetParam() +
           "\nPartitionName=low Nodes=n1 PriorityTier=1 GraceTime=120\nPartitionName=high Nodes=n1 "
           "PriorityTier=9";
  }

  /// Returns once the first simulation, whose hook this is, has made the file `solving`.
  void submit_with_first_attempt(const std::string& code) {
    write("solver", kSolverThatEndsCleanly);
    pool("partition = 'low'", "max_attempts = 1", "batch = 1\nmax_evaluations = 2");
    hook(fmt::format(R"sh(if [ "$id.$SEXTANT_ATTEMPT" = 1.1 ]; then {}; fi)sh", code));
    start_coordinator();
    must("sextant submit hs71.toml");
    ASSERT_TRUE(await_file("solving"));
  }

  void preempt() {
    must("/usr/bin/sbatch --partition=high --exclusive --wrap=true");
    ASSERT_TRUE(eventually([&] {
      return must("squeue --noheader --states=all --jobs=1 --Format=PreemptTime").find("N/A") ==
             std::string::npos;
    }));
  }

  void expect_attempts_at_start(const std::string& outcomes) {
    EXPECT_EQ(await_end("hs71")["failed"], 0);
    EXPECT_EQ(attempts_at(1), outcomes);
    EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
  }
};

TEST_P(SlurmPreempting, ASolverThatEndsCleanlyGivesNoResult) {
  submit_with_first_attempt(R"sh(exec srun "$home/solver" 0)sh");
  preempt();
  expect_attempts_at_start("interrupted ok");
  EXPECT_THAT(must("sextant logs hs71 1 --json"), HasSubstr("its job 1 is pre-empted"));
}

TEST_P(SlurmPreempting, ASolverThatFailsAtTheSignalIsNotBlamed) {
  submit_with_first_attempt(R"sh(exec srun "$home/solver" 3)sh");
  preempt();
  expect_attempts_at_start("interrupted ok");
}

TEST_P(SlurmPreempting, ASimulationThatIsNotSignalledCountsIfItEndsInTheGraceTime) {
  submit_with_first_attempt(R"sh(touch "$home/solving"; await gate)sh");
  preempt();
  write("gate", "");
  expect_attempts_at_start("ok");
  EXPECT_EQ(query("SELECT count(DISTINCT worker) FROM attempts"), "2")
      << "the job takes no further design";
}

TEST_P(SlurmPreempting, ASolverIsNotBelievedJustAfterAQuestionToSlurm) {
  write("solver", kSolverThatEndsCleanly);
  pool("partition = 'low'", "max_attempts = 1", "batch = 1\nmax_evaluations = 3");
  hook(R"sh([ "$id.$SEXTANT_ATTEMPT" != 3.1 ] || exec srun "$home/solver" 0)sh");
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_file("solving"));
  preempt();
  EXPECT_EQ(await_end("hs71")["failed"], 0);
  EXPECT_EQ(attempts_at(3), "interrupted ok");
}

TEST_P(SlurmPreempting, QuickSimulationsDoNotEachCostAQuestion) {
  write("wrapped/squeue", R"sh(#!/bin/sh
echo "$*" >>"${0%/wrapped/*}/squeue.log"
exec /usr/bin/squeue "$@"
)sh");
  pool("partition = 'low'", "", "batch = 1\nmax_evaluations = 15");
  start_coordinator();
  const double began = steady_time();
  EXPECT_EQ(run("sextant submit hs71.toml --wait --json").json()["evaluations"], 15);
  EXPECT_LE(std::stoi(must("grep -c PreemptTime squeue.log")), 1 + (steady_time() - began) / 10);
}

INSTANTIATE_TEST_SUITE_P(Slurm, SlurmPreempting, ::testing::Values("CANCEL", "REQUEUE"),
                         [](const auto& mode) { return mode.param; });

TEST_F(Slurm, ASuspensionCountsAgainstNeitherTimeoutNorLease) {
  pool("time = '20m'", "timeout = '12s'\nmax_attempts = 1", "batch = 1\nmax_evaluations = 1");
  hook("await gate");
  start_coordinator("--lease 6s");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(1));
  const double end = run("sextant workers --json").json()[0]["end_time"];
  must("scontrol suspend 1");
  const Json wait = await_wait("job 1 is suspended");
  EXPECT_EQ(wait["waiting_helps"], true);
  ASSERT_TRUE(eventually([&] { return unix_time() > wait["since"].get<double>() + 12; }));
  must("scontrol resume 1");
  EXPECT_TRUE(
      eventually([&] { return run("sextant workers --json").json()[0]["end_time"] > end + 10; }));
  write("gate", "");
  EXPECT_EQ(await_end("hs71")["failed"], 0);
  EXPECT_EQ(attempts_at(1), "ok");
  EXPECT_LT(evaluations("hs71")[0]["seconds"], 12);
}

TEST_F(Slurm, ARequeuedJobCostsNoRetry) {
  submit_gated_pool();
  must("scontrol update JobId=1 Requeue=1 && scontrol requeue 1");
  ASSERT_TRUE(await_job_state(1, "PENDING"));
  must("scontrol update JobId=1 StartTime=now");
  write("gate", "");
  expect_good_end();
}

TEST_F(Slurm, LongTheWarningOfSignalCutsNoResultShort) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  write("solver", kSolverThatEndsCleanly);
  pool("time = '2m'\noptions = ['--signal=TERM@30']", "max_attempts = 1",
       "batch = 1\nmax_evaluations = 1");
  hook(R"sh([ "$SEXTANT_ATTEMPT" != 1 ] || exec srun "$home/solver" 0)sh");
  start_coordinator();
  must("sextant submit hs71.toml --wait || :");
  EXPECT_EQ(attempts_at(1), "interrupted ok");
}

}  // namespace
}  // namespace sextant
