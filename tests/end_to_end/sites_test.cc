// Pools on a SLURM with what real sites have: modules, MPI, limits, sick nodes and settings of
// their own.

#include "tests/end_to_end/slurm_cluster.h"

namespace sextant {
namespace {

class SlurmSite : public Slurm {
 public:
  SlurmSite() {
    write("modules/solver.lua", R"(setenv("SOLVER", "loaded"))");
    write("modules/mesher.lua", R"(setenv("MESHER", "loaded"))");
    set_variable("OMPI_ALLOW_RUN_AS_ROOT", "1");
    set_variable("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
  }

  std::string more_configuration() override {
    const auto epilog =
        site_.write("epilog", "#!/bin/sh\nwhile [ -e \"${0%/*}/sick\" ]; do sleep 0.1; done\n");
    return fmt::format(
        "Epilog={}\nPartitionName=other Nodes=ALL\nPartitionName=closed Nodes=ALL "
        "AllowAccounts=physics",
        epilog.string());
  }

  void TearDown() override {
    remove(site_.path() / "sick");
    Slurm::TearDown();
  }

  void make_nodes_sick() { site_.write("sick", ""); }

  void expect_two_successes() {
    const Json result = run("sextant submit hs71.toml --wait --json").json();
    EXPECT_EQ(result["evaluations"], 2) << result;
    EXPECT_EQ(result["failed"], 0) << result;
  }

 private:
  ScratchFolder site_{"sextant-site-"};
};

TEST_F(SlurmSite, SetupAndScriptsOfBashLoadModules) {
  pool("setup = 'module load solver'", "", "max_evaluations = 2");
  hook(R"sh(bash -c 'module load mesher && [ "$SOLVER $MESHER" = "loaded loaded" ]' || exit)sh");
  // Not all sites set BASH_ENV.
  start(
      "bash -c '. /usr/share/lmod/lmod/init/bash; unset BASH_ENV; "
      "module use \"$PWD/modules\"; exec sextantd'");
  expect_two_successes();
}

TEST_F(SlurmSite, ASitesOwnFunctionReachesSetup) {
  pool("setup = 'load_site'", "", "max_evaluations = 2");
  hook(R"sh([ "$SITE" = loaded ] || exit 1)sh");
  start("bash -c 'load_site() { export SITE=loaded; }; export -f load_site; exec sextantd'");
  expect_two_successes();
}

TEST_F(SlurmSite, SetupLoadsModulesUnderACoordinatorThatKnowsNone) {
  pool("setup = 'module use modules && module load solver'", "", "max_evaluations = 2");
  hook(R"sh([ "$SOLVER" = loaded ] || exit 1)sh");
  start_coordinator();
  expect_two_successes();
}

/// Each rank notes itself, and waits until both slots' ranks run at the same time.
constexpr const char* kRank = R"sh(#!/bin/sh
echo "$SEXTANT_SLOT $OMPI_COMM_WORLD_SIZE $SLURMD_NODENAME $(sed -n 's/Cpus_allowed_list:\s*//p' /proc/self/status)" >>"$1/ranks"
until [ "$(wc -l <"$1/ranks")" -ge "$2" ]; do sleep 0.1; done
)sh";

TEST_F(SlurmSite, EachSlotStartsItsShareOfRanksOnItsOwnCpus) {
  write("rank", kRank);
  pool("slots = 2\ncpus = 4", "", "max_evaluations = 2");
  // On a real cluster a node has its own host name, and mpirun then starts its ranks itself.
  hook(
      R"sh(unshare --uts sh -c 'hostname "$SLURMD_NODENAME" && exec mpirun "$0/rank" "$0" 4' "$home" || exit)sh");
  start_coordinator();
  expect_two_successes();
  EXPECT_EQ(must("cut -d' ' -f1,2 ranks | sort"), "0 2\n0 2\n1 2\n1 2\n");
  EXPECT_EQ(must("cut -d' ' -f1,4 ranks | sort -u | wc -l"), "2\n");
  EXPECT_EQ(must("cut -d' ' -f4 ranks | sort -u | wc -l"),
            usable_cpus().size() > 1 ? "2\n" : "1\n");
}

TEST_F(SlurmSite, EachSlotStartsItsShareOfRanksOnTwoNodes) {
  write("rank", kRank);
  pool("slots = 2\ncpus = 4\nnodes = 2", "", "max_evaluations = 2");
  hook(R"sh(mpirun -x SEXTANT_SLOT "$home/rank" "$home" 8 || exit)sh");
  start_coordinator();
  expect_two_successes();
  EXPECT_EQ(must("cut -d' ' -f1-3 ranks | sort | uniq -c | tr -s ' '"),
            " 2 0 4 n1\n 2 0 4 n2\n 2 1 4 n1\n 2 1 4 n2\n");
}

TEST_F(SlurmSite, ADrainedPartitionIsWaitedFor) {
  pool("slots = 4");
  must("scontrol update PartitionName=debug State=DRAIN");
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(eventually([&] { return submissions() > 3; }));
  EXPECT_EQ(await_wait("inactive or drain")["waiting_helps"], true);
  EXPECT_EQ(status("hs71")["state"], "running");
  must("scontrol update PartitionName=debug State=UP");
  expect_good_end();
}

TEST_F(SlurmSite, StatusSaysWhyAJobWaits) {
  fill_cluster();
  pool("slots = 4");
  start_coordinator();
  must("sextant submit hs71.toml");
  const Json wait = await_wait("waits for nodes to become free");
  EXPECT_EQ(wait["slurm_reason"], "Resources");
  EXPECT_NEAR(wait["since"].get<double>(), jobs()[0]["submitted_time"].get<double>(), 1);
  EXPECT_THAT(
      must("sextant status hs71 | tr -s ' \\n' ' '"),
      AllOf(HasSubstr("Nothing is running: job 2 is pending"), HasSubstr("Waiting helps.")));

  must("scontrol hold 2");
  EXPECT_EQ(await_wait("JobHeld")["waiting_helps"], false);
  must("scancel 1 && scontrol release 2");
  expect_good_end();
  EXPECT_EQ(status("hs71")["wait"], nullptr);
}

TEST_F(SlurmSite, AReasonThatIsASentenceCanBeHopeless) {
  pool("partition = 'closed'\nmax_failed_jobs = 1");
  start_coordinator("--pending-timeout 3s");
  expect_pool_to_give_up("may not use the partition");
  EXPECT_EQ(submissions(), 1);
}

TEST_F(SlurmSite, AJobThatStaysOnASickNodeIsReplacedAndNotBilled) {
  pool("slots = 4", "max_attempts = 1");
  hook("await gate");
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(4));
  make_nodes_sick();
  must("scancel 1");
  const double cancelled = unix_time();
  ASSERT_TRUE(await_runs(8));
  ASSERT_TRUE(await_job_state(1, "COMPLETING"));
  EXPECT_NEAR(jobs()[0]["ended_time"].get<double>(), cancelled, 5);
  write("gate", "");
  EXPECT_EQ(await_end("hs71")["failed"], 0);
}

TEST_F(SlurmSite, TheCampaignsOptionsBeatTheSitesVariablesAndTheOthersStay) {
  pool("options = ['-p debug', '--mem=100M']", "", "max_evaluations = 2");
  hook(
      R"sh(echo "$SLURM_JOB_PARTITION $SLURM_MEM_PER_NODE $SLURM_CPU_BIND $PMIX_MCA_psec" >"$home/seen")sh");
  start(
      "env SBATCH_PARTITION=other SBATCH_MEM_PER_CPU=7 SLURM_CPU_BIND=none PMIX_MCA_psec=native "
      "sextantd");
  expect_two_successes();
  EXPECT_EQ(must("cat seen"), "debug 100 none native\n");
}

TEST_F(SlurmSite, SrunPassesOnTheEnvironmentWhereSbatchDoesNot) {
  pool("setup = 'export LOADED=yes'", "env = { MODE = 'fine' }", "max_evaluations = 2");
  hook(
      R"sh(srun /bin/sh -c '[ "$LOADED $MODE" = "yes fine" ] && [ -n "$SEXTANT_EVALUATION" ]' || exit)sh");
  start("env SBATCH_EXPORT=NONE sextantd");
  expect_two_successes();
}

TEST_F(SlurmSite, TheWorkerKnowsOfASignalThatAVariableAsksFor) {
  pool("time = '20m'", "", "max_evaluations = 2");
  hook(R"sh(scontrol write batch_script "$SLURM_JOB_ID" - | grep -e --job-warning=300s || exit)sh");
  start("env SBATCH_SIGNAL=TERM@300 sextantd");
  expect_two_successes();
  pool("time = '5m'");
  expect_refusal("sextant submit hs71.toml", 2, "SBATCH_SIGNAL");
}

TEST_F(SlurmSite, JobsThatStartWhileTheCoordinatorIsAwayAreNoFailures) {
  pool(
      "max_jobs = 4\nidle_timeout = '2s'\nmax_failed_jobs = 1\nsetup = 'until [ -e away ]; do "
      "sleep 0.1; done'");
  Program& coordinator = start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_job_state(4, "RUNNING"));
  coordinator.end_with(SIGTERM);
  write("away", "");
  ASSERT_TRUE(await_empty_queue());
  start_coordinator();
  expect_good_end();
}

TEST_F(SlurmSite, LongAJobKeepsItsPlaceThroughAHandover) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  pool("slots = 4\noptions = ['--hold']");
  must("/usr/bin/sbatch --partition=other --time=20 " + deployed("coordinator.sbatch"));
  ASSERT_TRUE(await_file("sextant-data/client.access"));
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_job_state(2, "PENDING"));
  // The successor waits in the queue for longer than a worker would for a coordinator that runs.
  must("scontrol update PartitionName=other State=DOWN && scancel --batch --signal=USR1 1");
  ASSERT_TRUE(await_job_state(1, "COMPLETED"));
  must("scontrol release 2");
  ASSERT_TRUE(await_job_state(2, "RUNNING"));
  const double started = unix_time();
  ASSERT_TRUE(eventually([&] { return unix_time() > started + 45; }));
  must("scontrol update PartitionName=other State=UP");
  ASSERT_TRUE(eventually([&] { return run("grep serves sextantd-3.log").status == 0; }));
  expect_each_point_simulated_once(await_end("hs71"));
  EXPECT_EQ(jobs().size(), 1);
}

TEST_F(SlurmSite, ARestoredBackupLeavesTheOriginalsJobsAlone) {
  submit_gated_pool();
  must("mkdir copy && sextant backup copy/sextant.db && sextant cancel hs71 --dir copy");
  EXPECT_EQ(must("squeue --noheader --format=%T"), "RUNNING\nRUNNING\n");
  EXPECT_EQ(run("sextant pool hs71 --dir copy --json").json()["running_jobs"], 0);
  write("gate", "");
  expect_good_end();
  expect_each_point_simulated_once(status("hs71"));
}

}  // namespace
}  // namespace sextant
