// Pools on a plain SLURM.

#include <fmt/chrono.h>

#include <set>

#include "tests/end_to_end/slurm_cluster.h"

namespace sextant {
namespace {

TEST_F(Slurm, ACampaignConvergesWithNoWorkerStartedByHandAndLeavesTheQueueEmpty) {
  pool("max_jobs = 2\nslots = 2\ntime = '10m'\nsetup = 'export LOADED=yes'", "", "");
  hook(R"sh([ "$LOADED" = yes ] || exit 1)sh");
  start_coordinator();
  must("sextant submit hs71.toml");
  expect_good_end();
  EXPECT_EQ(evaluations("hs71")[3]["round"], 1);
  EXPECT_EQ(submissions(), 2);

  ASSERT_TRUE(eventually([&] { return query("SELECT may_have_jobs FROM campaigns") == "0"; }));
  const Json costs = run("sextant pool hs71 --json").json();
  EXPECT_EQ(costs["running_jobs"], 0);
  EXPECT_LE(costs["idle_node_hours"].get<double>(), costs["node_hours"].get<double>());
  EXPECT_THAT(must("sextant pool hs71"), AllOf(HasSubstr("job-2.log"), HasSubstr("waited")));
}

TEST_F(Slurm, ScancelCostsNoRetry) {
  submit_gated_pool();
  must("scancel 1 && scancel --full --signal=KILL 2");
  ASSERT_TRUE(await_runs(8));
  write("gate", "");
  expect_good_end();
  for (const int id : {1, 2, 3, 4}) EXPECT_EQ(attempts_at(id), "interrupted ok") << id;
}

TEST_F(Slurm, ARestartedCoordinatorAdoptsItsJobs) {
  submit_gated_pool().end_with(SIGKILL);
  write("gate", "");
  start_coordinator();
  expect_good_end();
  EXPECT_EQ(submissions(), 2);
  expect_each_point_simulated_once(status("hs71"));
}

TEST_F(Slurm, ACrashBetweenSbatchAndItsRecordLeaksNoJob) {
  pool("options = ['--begin=now+1hour']");
  Program& coordinator = start_coordinator();
  write("after-sbatch.sh", fmt::format("kill -KILL {}", coordinator.pid()));
  std::ignore = run("sextant submit hs71.toml");
  coordinator.wait();
  must("rm after-sbatch.sh");
  EXPECT_EQ(query("SELECT count(*) FROM jobs"), "0");

  // Even a coordinator that lives only for this one command finds the job, and cancels it.
  must("sextant cancel hs71");
  EXPECT_TRUE(await_empty_queue());
  EXPECT_EQ(jobs().size(), 1);
  EXPECT_EQ(submissions(), 1);
}

TEST_F(Slurm, ASilentControllerIsNotAllJobsGone) {
  submit_gated_pool();
  cluster("stop-controller");
  ASSERT_TRUE(eventually(
      [&] { return must("sextant pool hs71").find("not answer") != std::string::npos; }));
  EXPECT_EQ(status("hs71")["running"], 4);
  cluster("start-controller");
  write("gate", "");
  expect_good_end();
  EXPECT_EQ(submissions(), 2);
  expect_each_point_simulated_once(status("hs71"));
}

TEST_F(Slurm, ASimulationUsesTwoNodesThroughSrun) {
  pool("nodes = 2", "", "max_evaluations = 2");
  hook(R"sh(srun printenv SLURMD_NODENAME >"$home/nodes$id" || exit)sh");
  // As if the coordinator were itself in a job.
  start("env SLURM_NTASKS=1 SLURM_JOB_ID=99 SLURM_CPUS_PER_TASK=64 SBATCH_JOB_NAME=x sextantd");
  EXPECT_EQ(run("sextant submit hs71.toml --wait --json").json()["failed"], 0);
  EXPECT_EQ(must("sort nodes2"), "n1\nn2\n");
}

TEST_F(Slurm, SlotsShareTheirJobWithoutOverlap) {
  pool(
      "slots = 2\ncpus = 4\ngpus = 2\nmemory = '1G'\nsetup = 'scratch=$PWD/fast'\n"
      "run_dir = '$scratch/job ${SLURM_JOB_ID}'",
      "", "max_evaluations = 2");
  // Both job steps must run at the same time.
  hook(R"sh(echo "$SEXTANT_SLOT $SEXTANT_CPUS $CUDA_VISIBLE_DEVICES" >>"$home/shares"
    grep Cpus_allowed_list /proc/self/status >>"$home/cpus"
    srun sh -c 'echo task >>"$0/tasks"; until [ "$(wc -l <"$0/tasks")" = 4 ]; do sleep 0.1; done' "$home")sh");
  start_coordinator();
  EXPECT_EQ(run("sextant submit hs71.toml --wait --json").json()["failed"], 0);
  EXPECT_EQ(must("sort shares"), "0 2 0\n1 2 1\n");
  EXPECT_EQ(must("sort -u cpus | wc -l"), usable_cpus().size() > 1 ? "2\n" : "1\n");
  EXPECT_TRUE(has("fast/job 1/hs71/2/params.json"));
}

TEST_F(Slurm, ABadPartitionPausesThePoolUntilItIsMended) {
  pool("max_jobs = 4\npartition = 'nosuch'");
  start_coordinator();
  expect_pool_to_give_up("Invalid partition name");
  EXPECT_THAT(must("sextant status hs71"), HasSubstr("nosuch"));
  EXPECT_EQ(submissions(), 3);

  pool("slots = 4\npartition = 'debug'");
  must("sextant submit hs71.toml");
  expect_good_end();
}

TEST_F(Slurm, AnImpossibleTimeGivesNoFloodOfJobs) {
  pool("max_jobs = 4\ntime = '2h'");
  start_coordinator("--pending-timeout 3s");
  expect_pool_to_give_up("can never start: SLURM says Partition");
  EXPECT_EQ(submissions(), 4);
}

TEST_F(Slurm, WorkersThatDieAtTheStartShowTheirLog) {
  pool("max_jobs = 2\nsetup = 'modul load openfoam'");
  start_coordinator();
  expect_pool_to_give_up("modul: command not found");
  EXPECT_LE(submissions(), 4);
}

TEST_F(Slurm, WhatCanNeverWorkIsRefusedAtSubmit) {
  start_coordinator();
  pool("time = '10m'", "timeout = '1h'");
  expect_refusal("sextant submit hs71.toml", 2, "restartable");
  pool("options = ['--array=1-9']");
  expect_refusal("sextant submit hs71.toml", 2, "--array");
  pool("");
  must("scontrol update NodeName=n4 NodeAddr=10.99.0.2");
  expect_refusal("sextant submit hs71.toml", 2, "--listen");
  EXPECT_EQ(run("sextant list --json").json(), Json::array());
}

TEST_F(Slurm, AWorkerInAnotherNetworkNeedsAnAddressThatItCanReach) {
  const std::string elsewhere = fmt::format(
      R"(slots = 4
setup = '[ -n "$moved" ] || moved=yes SLURM_JOB_END_TIME=0 exec {} bash "$0"'
)",
      far());
  pool(elsewhere + "idle_timeout = '1s'");
  Program& on_loopback = start_coordinator();
  expect_pool_to_give_up("answers at 127.0.0.1:");
  on_loopback.end_with(SIGTERM);

  pool(elsewhere);
  start_coordinator("--listen 0.0.0.0");
  must("sextant submit hs71.toml");
  expect_good_end();
}

TEST_F(Slurm, IdleWorkersLeaveAndNoJobOutlivesAPause) {
  pool("max_jobs = 2\nidle_timeout = '5s'", "", "batch = 2");
  hook(R"sh(await gate; [ "$id" != 1 ] || await never)sh");
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(2));
  write("gate", "");
  ASSERT_TRUE(eventually([&] { return must("squeue --noheader | wc -l") == "1\n"; }));
  EXPECT_EQ(status("hs71")["running"], 1);
  must("sextant pause hs71 --now");
  EXPECT_TRUE(await_empty_queue());
}

TEST_F(Slurm, NodeHoursAndADeadlineStopACampaignInGoodOrder) {
  hook(R"sh([ "$id" -lt 3 ] || await never)sh");
  start_coordinator();
  const auto expect_stop_by = [&](const std::string& key, const std::string& value) {
    pool(fmt::format("nodes = 2\n{} = {}", key, value));
    const Json result = run("sextant submit hs71.toml --wait --json").json();
    EXPECT_EQ(result["reason"], "budget");
    EXPECT_THAT(result["explanation"].get<std::string>(), HasSubstr(key));
    EXPECT_EQ(result["failed"], 0);
    EXPECT_TRUE(await_empty_queue());
  };
  expect_stop_by("max_node_hours", "0.002");
  expect_stop_by("deadline", fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr) + 10)));
}

TEST_F(Slurm, WhatUsersWriteStaysText) {
  pool(R"toml(options = ['--comment=a "b" # $(touch hacked) \c']
run_dir = '/nowhere/$(touch hacked); `touch hacked`')toml");
  must("sextant submit hs71.toml --dry-run >job.sh");
  EXPECT_FALSE(has("sextant-data"));
  must("sbatch --hold job.sh");
  EXPECT_EQ(must("squeue --noheader --format=%k"), "a \"b\" # $(touch hacked) \\c\n");
  EXPECT_THAT(must("sed 's/^exec/echo/' job.sh | bash"),
              HasSubstr("/$(touch hacked); `touch hacked`"));
  EXPECT_FALSE(has("hacked"));
}

TEST_F(Slurm, TheScriptsForPoolsByHandWork) {
  hook("await gate");
  start_coordinator();
  must("sextant submit hs71.toml");
  must("sbatch --array=1-2 --time=10 " + deployed("workers-array.sbatch"));
  must("sbatch --nodes=2 --ntasks=2 --time=20 " + deployed("workers-srun.sbatch"));
  ASSERT_TRUE(await_runs(4));
  const Json workers = run("sextant workers --json").json();
  EXPECT_EQ(workers.size(), 4);
  for (const Json& worker : workers) {
    EXPECT_GT(worker["end_time"], unix_time()) << worker;
  }
  write("gate", "");
  expect_converged(await_end("hs71"));
}

TEST_F(Slurm, ACoordinatorInAJobHandsItselfOn) {
  pool("slots = 4");
  hook("await gate");
  must("sbatch --time=20 " + deployed("coordinator.sbatch"));
  ASSERT_TRUE(await_file("sextant-data/client.access"));
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(4));
  must("scancel --batch --signal=USR1 1");
  ASSERT_TRUE(eventually([&] { return run("grep serves sextantd-3.log").status == 0; }));
  EXPECT_EQ(must("squeue --noheader --jobs=3 --format=%l"), "20:00\n");
  write("gate", "");
  expect_each_point_simulated_once(await_end("hs71"));
  must("sextant stop");
  EXPECT_TRUE(await_empty_queue());
}

// SLURM's shortest wall time is a minute, and it looks only twice a minute.

TEST_F(Slurm, LongAWallTimeExpiryCostsNoRetry) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  pool("slots = 4\ntime = '1m'", "max_attempts = 1");
  hook(R"sh([ "$id.$SEXTANT_ATTEMPT" != 6.1 ] || await never)sh");
  start_coordinator();
  must("sextant submit hs71.toml");
  expect_good_end();
  EXPECT_EQ(attempts_at(6), "interrupted ok");
  EXPECT_EQ(jobs()[0]["state"], "TIMEOUT");
}

TEST_F(Slurm, LongARestartableSimulationOutlastsItsJobs) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  pool("slots = 4\ntime = '1m'", "restartable = true\ntimeout = '1h'\nmax_attempts = 1");
  hook(
      R"sh(touch steps; while [ "$id" = 1 ] && [ "$(wc -l <steps)" -lt 100 ]; do sleep 1; echo >>steps; done)sh");
  start_coordinator();
  must("sextant submit hs71.toml");
  expect_good_end();
  EXPECT_THAT(attempts_at(1), ::testing::EndsWith("interrupted ok"));
  EXPECT_EQ(lines("sextant-data/runs/hs71/1/steps").size(), 100);
}

}  // namespace
}  // namespace sextant
