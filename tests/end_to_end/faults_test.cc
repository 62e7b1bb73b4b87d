// Workers, coordinators, networks and disks that fail.

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

class Faults : public Hs71Test {
 public:
  /// Each simulation waits for the file `gate`.
  void submit_gated(std::size_t running) {
    hook(R"sh(await gate; touch "$home/passed$id")sh");
    must("sextant submit hs71.toml");
    ASSERT_TRUE(await_runs(running));
  }

  bool await_attempts(int id, const std::string& outcomes) {
    return eventually([&] { return attempts_at(id).ends_with(outcomes); });
  }
};

/// A child that takes TERM, one that ignores it, and one that has left the session.
constexpr const char* kProcessTree = R"sh(
if [ "$id" = 1 ] && [ "$SEXTANT_ATTEMPT" = 1 ]; then
  sh -c 'trap "touch \"$0/gently\"; exit" TERM; touch "$0/a"; while :; do sleep 0.05; done' "$home" &
  sh -c 'trap "" TERM; touch "$0/b"; exec sleep 1000' "$home" &
  (setsid sh -c 'touch "$0/c"; exec sleep 1000' "$home" &)
  await a; await b; await c; touch "$home/grown"; await never
fi)sh";

TEST_F(Faults, ACoordinatorCrashCostsNoSimulation) {
  Program& coordinator = start_coordinator();
  start_worker("--slots 4");
  hook(R"sh([ "$id" -gt 2 ] || await gate; [ "$id" -le 2 ] || await later)sh");
  Program& client = start("sextant submit hs71.toml --wait --json");
  ASSERT_TRUE(await_runs(4));
  coordinator.end_with(SIGKILL);
  write("gate", "");
  ASSERT_TRUE(await_spooled(2));

  start_coordinator("--listen 127.0.0.2");
  ASSERT_TRUE(eventually([&] { return status("hs71")["evaluations"] == 2; }));
  write("later", "");
  expect_each_point_simulated_once(client.wait().json());
  EXPECT_TRUE(await_spooled(0));
}

TEST_F(Faults, ResultsOnDiskOutliveTheirWorker) {
  Program& coordinator = start_coordinator();
  Program& worker = start_worker("--slots 4");
  submit_gated(4);
  coordinator.end_with(SIGKILL);
  write("gate", "");
  ASSERT_TRUE(await_spooled(4));
  worker.end_with(SIGKILL);
  must("cp -r sextant-data/spool spooled");

  start_coordinator();
  ASSERT_TRUE(eventually([&] { return status("hs71")["evaluations"] == 4; }));
  // The next worker finds the same reports, and so repeats them.
  must("cp spooled/* sextant-data/spool");
  start_worker("--slots 4");
  const Json result = await_end("hs71");
  EXPECT_EQ(result["evaluations"], runs());
  EXPECT_EQ(attempts_at(1), "ok");
  EXPECT_TRUE(await_spooled(0));
}

TEST_F(Faults, AResultForOneCoordinatorSurvivesAWorkerOfAnother) {
  Program& coordinator = start_coordinator();
  Program& worker = start_worker("--dir node --access sextant-data/worker.access");
  submit_gated(1);
  coordinator.end_with(SIGKILL);
  write("gate", "");
  ASSERT_TRUE(await_spooled(1, "node"));
  worker.end_with(SIGKILL);

  start_coordinator("--dir other");
  must("sextant-worker --dir node --access other/worker.access --idle-timeout 1s");
  start_coordinator();
  start_worker("--slots 4 --dir node --access sextant-data/worker.access");
  expect_each_point_simulated_once(await_end("hs71"));
}

TEST_F(Faults, MoreResultsThanAHelloHoldsAllArrive) {
  campaign({.solver = "batch = 48\nmax_evaluations = 48"});
  Program& coordinator = start_coordinator();
  start_worker("--slots 48");
  // A failure keeps the longest ends of its logs.
  hook("await gate; seq 9999; seq 9999 >&2; exit 1");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(48));
  coordinator.end_with(SIGKILL);
  write("gate", "");
  ASSERT_TRUE(await_spooled(48));
  start_coordinator();
  EXPECT_EQ(await_end("hs71")["failed"], 48);
  EXPECT_EQ(query("SELECT count(*), min(outcome), max(outcome) FROM attempts"), "48|2|2");
}

TEST_F(Faults, AKilledWorkerTakesItsWholeTreeAlongAndCostsNoRetry) {
  start_coordinator("--lease 1h");
  Program& worker = start_worker();
  hook(kProcessTree);
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_file("grown"));
  worker.end_with(SIGKILL);
  EXPECT_TRUE(eventually([&] { return processes().size() == 1; }));
  EXPECT_TRUE(has("gently"));

  start_worker("--slots 4");
  EXPECT_EQ(await_end("hs71")["failed"], 0);
  EXPECT_EQ(attempts_at(1), "lost ok");
}

TEST_F(Faults, ATimeOutEndsTheWholeTree) {
  campaign({.simulation = "timeout = '4s'", .solver = "batch = 1\nmax_evaluations = 1"});
  hook(kProcessTree);
  EXPECT_EQ(run("sextant run hs71.toml").status, 3);
  EXPECT_THAT(evaluations("hs71")[0]["failure"].get<std::string>(), HasSubstr("timed out"));
  EXPECT_THAT(processes(), IsEmpty());
}

TEST_F(Faults, ATimeOutHoldsWhileItsWorkerHangs) {
  campaign({.simulation = "timeout = '4s'"});
  start_coordinator();
  Program& worker = start_worker();
  hook(kProcessTree);
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_file("grown"));
  worker.send(SIGSTOP);
  EXPECT_TRUE(await_file("gently"));
}

TEST_F(Faults, RetriesAreFurtherTriesInFreshFolders) {
  campaign({.simulation = "retries = 1"});
  hook(
      R"sh([ ! -e mark ] || exit 9; touch mark; case $id.$SEXTANT_ATTEMPT in 1.1 | 2.*) exit 1 ;; esac)sh");
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["failed"], 1);
  EXPECT_EQ(attempts_at(1), "failed ok");
  EXPECT_EQ(attempts_at(2), "failed failed");
}

TEST_F(Faults, APointThatKeepsKillingItsWorkersFails) {
  campaign({.simulation = "max_attempts = 2", .solver = "batch = 1\nmax_evaluations = 3"});
  start_coordinator();
  hook(R"sh([ "$id" != 2 ] || await never)sh");
  must("sextant submit hs71.toml");
  // A worker that is told to end is not the point's doing.
  for (const int signal : {SIGKILL, SIGTERM, SIGTERM, SIGKILL}) {
    const std::size_t runs_before = runs_of(2);
    Program& worker = start_worker();
    ASSERT_TRUE(eventually([&] { return runs_of(2) > runs_before; }));
    worker.end_with(signal);
  }
  ASSERT_TRUE(await_attempts(2, "lost interrupted interrupted lost"));
  EXPECT_THAT(evaluations("hs71")[1]["failure"].get<std::string>(), HasSubstr("max_attempts"));
}

TEST_F(Faults, PointsThatOnlyShareAWorkerWithItsKillerDoNotFail) {
  campaign({.simulation = "max_attempts = 2", .solver = "batch = 3\nmax_evaluations = 3"});
  start_coordinator();
  hook(R"sh([ "$id" != 2 ] && [ "$SEXTANT_ATTEMPT" -gt 2 ] || await never)sh");
  must("sextant submit hs71.toml");
  for (const std::size_t started : {3, 6, 8}) {
    Program& worker = start_worker("--slots 3");
    ASSERT_TRUE(await_runs(started));
    worker.end_with(SIGKILL);
  }
  start_worker("--slots 3");
  EXPECT_EQ(await_end("hs71")["failed"], 1);
  EXPECT_EQ(attempts_at(1), "lost lost ok");
  EXPECT_EQ(attempts_at(2), "lost lost lost");
  EXPECT_EQ(attempts_at(3), "lost lost ok");
}

TEST_F(Faults, WhatASimulationSaysAfterASignalToItsShepherdIsNoResult) {
  campaign({.solver = "batch = 1\nmax_evaluations = 1"});
  hook(R"sh(if [ "$SEXTANT_ATTEMPT" = 1 ]; then
    trap 'printf "f = 777\nproduct = 25\nsquares = 40\n"; exit 0' TERM
    shepherd=$$
    until grep -q shepher /proc/$shepherd/comm; do shepherd=$(cut -d' ' -f4 /proc/$shepherd/stat); done
    kill $shepherd; await never; fi)sh");
  run_out_of_budget("sextant run hs71.toml");
  EXPECT_EQ(attempts_at(1), "lost ok");
  EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
}

TEST_F(Faults, WithoutACoordinatorLogsAreReadAndAFinishedSimulationIsNotKilled) {
  Program& coordinator = start_coordinator();
  start_worker();
  submit_gated(1);
  coordinator.end_with(SIGKILL);
  write("gate", "");
  ASSERT_TRUE(await_spooled(1));
  EXPECT_THAT(must("sextant logs hs71 1"), HasSubstr("f = 16"));
  expect_refusal("sextant kill hs71 1", 2, "has ended already");
  EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
}

TEST_F(Faults, FollowingALogEndsWithTheCampaign) {
  start_coordinator();
  start_worker();
  submit_gated(1);
  Program& follower = start("sextant logs hs71 2 --follow");
  must("sextant cancel hs71");
  EXPECT_THAT(follower.wait().output, HasSubstr("evaluation 2: queued"));
}

TEST_F(Faults, ASilentWorkersLateResultCounts) {
  campaign({.simulation = "max_attempts = 0"});
  start_coordinator("--lease 2s");
  Program& worker = start_worker();
  submit_gated(1);
  worker.send(SIGSTOP);
  ASSERT_TRUE(await_attempts(1, "lost"));
  write("gate", "");
  ASSERT_TRUE(await_file("passed1"));
  worker.send(SIGCONT);
  expect_converged(await_end("hs71"));
  EXPECT_EQ(runs_of(1), 1);
}

TEST_F(Faults, AWorkerTakesNothingThatWillNotFit) {
  campaign({.simulation = "timeout = '2h'"});
  start_coordinator();
  must("sextant submit hs71.toml");
  EXPECT_THAT(run("sextant-worker --time-limit 1h").error, HasSubstr("too little time"));
  EXPECT_EQ(runs(), 0);
  start_worker("--time-limit 3h");
  expect_converged(await_end("hs71"));
}

TEST_F(Faults, OnlyTheEndOfAFloodOfOutputIsStored) {
  campaign({.solver = "max_evaluations = 1"});
  hook("yes a line of a very talkative solver | head -c 50000000; echo");
  run_out_of_budget("sextant run hs71.toml");
  EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
  EXPECT_THAT(must("sextant logs hs71 1"),
              AllOf(HasSubstr("only in stdout.log"), HasSubstr("f = 16")));
  EXPECT_EQ(query("SELECT length(stdout_tail) FROM logs"), "4096");
}

TEST_F(Faults, APartitionCostsNothingOnceItHeals) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  campaign({.simulation = "max_attempts = 0"});
  const std::string far = add_host();
  start_coordinator("--listen 0.0.0.0 --lease 2s");
  must("cp sextant-data/worker.access copy.access");
  start_worker("--slots 4 --dir elsewhere --access copy.access", far);
  submit_gated(4);
  must("ip link set cable down");
  ASSERT_TRUE(await_attempts(1, "lost"));
  write("gate", "");
  ASSERT_TRUE(await_file("passed1"));
  must("ip link set cable up");
  const Json result = await_end("hs71");
  expect_converged(result);
  EXPECT_EQ(runs_of(1), 1);
  EXPECT_TRUE(has("elsewhere/runs/hs71/1/params.json"));
}

TEST_F(Faults, WorkersFollowTheCoordinatorToAnotherHost) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  const std::string far = add_host();
  Program& first = start(far + " sextantd --listen 0.0.0.0");
  start_worker("--slots 4");
  submit_gated(4);
  expect_refusal("sextantd", 1, fmt::format("process {} on far", first.pid()));

  // The host vanishes: nothing tells anyone that its connections are dead.
  must("ip link set cable down");
  first.end_with(SIGKILL);
  start_coordinator();
  write("gate", "");
  expect_each_point_simulated_once(await_end("hs71"));
}

TEST_F(Faults, AFullDiskAcknowledgesNothingAndWorkGoesOnOnceThereIsRoom) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  must("mkdir sextant-data && mount -t tmpfs -o size=8m small sextant-data");
  Program& coordinator = start_coordinator();
  start_worker("--slots 4 --dir roomy --access sextant-data/worker.access");
  submit_gated(4);
  ASSERT_THAT(run("cat /dev/zero >sextant-data/ballast").error, HasSubstr("No space left"));
  write("gate", "");
  ASSERT_TRUE(await_spooled(4, "roomy"));
  ASSERT_TRUE(
      eventually([&] { return coordinator.error().find("disk is full") != std::string::npos; }));
  EXPECT_EQ(status("hs71")["evaluations"], 0);
  EXPECT_THAT(must("sextant status hs71"), HasSubstr("full"));
  expect_refusal("sextant pause hs71", 1, "disk is full");

  must("rm sextant-data/ballast");
  const Json result = await_end("hs71");
  expect_converged(result);
  EXPECT_EQ(result["evaluations"], runs());
  EXPECT_EQ(result["notes"], Json::array());
  EXPECT_EQ(query("PRAGMA integrity_check"), "ok");
}

TEST_F(Faults, AnInputOutputErrorAcknowledgesNothingAndWorkGoesOnAfterIt) {
  Program& coordinator = start_coordinator();
  start_worker("--slots 4");
  submit_gated(4);
  // To SQLite, a write beyond this limit is an I/O error rather than a full disk.
  must(fmt::format("prlimit --pid {} --fsize=20000:", coordinator.pid()));
  write("gate", "");
  ASSERT_TRUE(await_spooled(4));
  ASSERT_TRUE(
      eventually([&] { return must("sextant status hs71").find("I/O") != std::string::npos; }));
  EXPECT_EQ(status("hs71")["evaluations"], 0);

  must(fmt::format("prlimit --pid {} --fsize=unlimited:", coordinator.pid()));
  expect_each_point_simulated_once(await_end("hs71"));
  EXPECT_EQ(query("PRAGMA integrity_check"), "ok");
}

TEST_F(Faults, WhatASimulationSaysOnAFullDiskIsNotBelieved) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  must("mkdir scratch && mount -t tmpfs -o size=4m small scratch");
  start_coordinator();
  start_worker("--slots 4 --run-dir scratch");
  // The first has room for all but its last digits, and does not notice.
  hook(R"sh(if [ "$id.$SEXTANT_ATTEMPT" = 1.1 ]; then
    printf '%04064d\nproduct = 25\nsquares = 52\nf = 1' 0; await gate; echo 6; exit 0
  fi; await gate)sh");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(4));
  ASSERT_TRUE(
      eventually([&] { return run("grep 'f = 1' scratch/hs71/1/stdout.log").status == 0; }));
  ASSERT_THAT(run("cat /dev/zero >scratch/ballast").error, HasSubstr("No space left"));
  write("gate", "");
  for (const int id : {1, 2, 3, 4}) ASSERT_TRUE(await_attempts(id, "interrupted"));
  EXPECT_THAT(must("sextant workers"), HasSubstr("space"));
  must("rm scratch/ballast");
  const Json result = await_end("hs71");
  expect_converged(result);
  EXPECT_EQ(result["failed"], 0);
  EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
}

TEST_F(Faults, AnInstallationWithoutTheShepherdSaysSoAtOnce) {
  must("mkdir bin && for p in sextant sextantd sextant-worker; do cp $(command -v $p) bin; done");
  expect_refusal("bin/sextant run hs71.toml", 1, "belong in one folder");
}

}  // namespace
}  // namespace sextant
