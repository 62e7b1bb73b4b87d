// Which attempt works in which folder, and which folders are left.

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

using RunFolder = Hs71Test;

TEST_F(RunFolder, KeepBoundsTheRunFolders) {
  hook(R"sh([ "$id" != 3 ] || exit 1)sh");
  const auto folders_left = [&](const std::string& keep) {
    campaign({.simulation = fmt::format("keep = '{}'", keep)}, keep);
    return must(fmt::format("sextant run {0}.toml >/dev/null && ls sextant-data/runs/{0}", keep));
  };
  EXPECT_EQ(folders_left("none"), "");
  EXPECT_EQ(folders_left("failed"), "3\n");
  const std::string left = folders_left("best");
  EXPECT_EQ(left, status("best")["best"]["id"].dump() + "\n");
}

TEST_F(RunFolder, ARestartableSimulationGoesOnInItsFolder) {
  campaign({.simulation = "restartable = true"});
  hook(R"sh(if [ "$id" = 1 ] && [ ! -e restart ]; then
    trap 'sleep 1; echo saved >restart; exit 1' TERM; touch "$home/began"; await never; fi)sh");
  start_coordinator();
  Program& first = start_worker();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_file("began"));
  start_worker("--slots 4");
  // The second attempt has to wait for the restart file, or it would hang as the first does.
  first.end_with(SIGKILL);
  expect_converged(await_end("hs71"));
  EXPECT_EQ(attempts_at(1), "lost ok");
  EXPECT_EQ(lines("sextant-data/runs/hs71/1/restart"), std::vector<std::string>{"saved"});
}

TEST_F(RunFolder, RetryGoesOnFromRestartFilesUnlessTheSimulationHasChanged) {
  campaign({.simulation = "restartable = true", .solver = "batch = 2\nmax_evaluations = 2"});
  hook(R"sh([ "$id" = 2 ] || { echo step >>restart; cp restart "$home"; exit 1; })sh");
  const auto steps_after = [&](const std::vector<std::string>& commands) {
    for (const std::string& command : commands) run_out_of_budget(command);
    must("sextant retry hs71");
    run_out_of_budget("sextant run hs71.toml");
    return lines("restart").size();
  };
  EXPECT_EQ(steps_after({"sextant run hs71.toml"}), 2);
  EXPECT_EQ(steps_after({"echo >>hs71.sh; sextant run hs71.toml --keep-results"}), 1);
  EXPECT_EQ(steps_after({}), 2);
}

TEST_F(RunFolder, AHungWorkerNeitherKeepsItsFolderNorReadsTheNextAttemptsOutput) {
  campaign({.simulation = "restartable = true\nmax_attempts = 0"});
  hook(R"sh(case $id.$SEXTANT_ATTEMPT in
    1.1) await gate ;;
    1.2) printf 'f = -5\nproduct = 25\nsquares = 40\n'; touch "$home/second"; await later ;;
  esac)sh");
  start_coordinator("--lease 2s");
  Program& hung = start_worker();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(1));
  hung.send(SIGSTOP);
  write("gate", "");
  start_worker();
  ASSERT_TRUE(await_file("second"));
  hung.send(SIGCONT);
  ASSERT_TRUE(
      eventually([&] { return hung.error().find("1 was interrupted") != std::string::npos; }));
  write("later", "");
  expect_converged(await_end("hs71"));
  EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
}

TEST_F(RunFolder, AFreshCampaignSharesNoneWithASimulationOfTheEarlierOne) {
  start_coordinator();
  Program& deaf = start_worker();
  hook(R"sh(if [ "$id" = 1 ]; then
    folder=$PWD; touch "$home/earlier"; await fresh
    echo '{"f": -777}' >"$folder/results.json" || true; touch "$home/written"
  fi)sh");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_file("earlier"));
  hook(R"sh([ "$id" != 1 ] || { touch "$home/fresh"; await written; })sh");
  deaf.send(SIGSTOP);
  must("sextant submit hs71.toml --fresh");
  start_worker("--slots 4");
  expect_converged(await_end("hs71"));
  EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
}

TEST_F(RunFolder, CampaignsOfOneNameShareAScratchDiskButNoFolder) {
  campaign({.simulation = "keep = 'none'", .solver = "batch = 1\nmax_evaluations = 1"});
  hook(R"sh(if mkdir "$home/first"; then await gate; fi)sh");
  start_coordinator();
  start_worker("--run-dir scratch");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_file("first"));

  start_coordinator("--dir other");
  start_worker("--dir other --run-dir scratch");
  run_out_of_budget("sextant submit hs71.toml --dir other --wait");
  EXPECT_TRUE(eventually([&] { return run("test -z \"$(ls scratch/hs71-*)\"").status == 0; }));
  EXPECT_EQ(must("ls scratch/hs71"), "1\n");
  write("gate", "");
  await_end("hs71");
  EXPECT_EQ(attempts_at(1), "ok");
}

TEST_F(RunFolder, NothingIsReadFromOneThatWasReplaced) {
  campaign({.solver = "batch = 1\nmax_evaluations = 1"});
  hook(R"sh(if [ "$SEXTANT_ATTEMPT" = 1 ]; then
    mv "$PWD" "$PWD.old"; mkdir "$PWD"; printf 'f = -5\nproduct = 25\nsquares = 40\n' >"$PWD/stdout.log"
  fi)sh");
  run_out_of_budget("sextant run hs71.toml");
  EXPECT_EQ(attempts_at(1), "lost ok");
  EXPECT_EQ(evaluations("hs71")[0]["objective"], 16);
}

TEST_F(RunFolder, AfterARestoreNoAttemptGoesOnFromAnotherPointsFiles) {
  campaign({.simulation = "restartable = true", .solver = "batch = 1\nmax_evaluations = 2"});
  start_coordinator();
  must("sextant submit hs71.toml && sextant backup early.db");
  hook("touch restart");
  Program& worker = start_worker();
  await_end("hs71");
  worker.end_with(SIGTERM);

  // The start fails this time, so id 2 goes to another point. Its first attempt is on another disk.
  must("mkdir restored && cp early.db restored/sextant.db");
  set_variable("SEXTANT_DIR", path() / "restored");
  start_coordinator();
  hook(R"sh([ "$id" = 2 ] || exit 1; await never)sh");
  Program& elsewhere = start_worker();
  ASSERT_TRUE(eventually([&] { return runs_of(2) == 2; }));
  elsewhere.end_with(SIGTERM);
  hook(R"sh([ ! -e restart ] || touch "$home/found-$id")sh");
  start_worker("--run-dir sextant-data/runs");
  await_end("hs71");
  EXPECT_EQ(attempts_at(2), "interrupted ok");
  EXPECT_FALSE(has("found-2"));
}

TEST_F(RunFolder, ASimulationMayRemoveItsLogs) {
  hook("rm ./*.log");
  expect_converged(run("sextant run hs71.toml --json").json());
}

TEST_F(RunFolder, KeepHoldsThroughCrashesAndCancellation) {
  campaign({.simulation = "keep = 'none'"});
  hook(R"sh([ "$id" -gt 4 ] || await gate; [ "$id" -le 4 ] || await never)sh");
  Program& coordinator = start_coordinator();
  Program& worker = start_worker("--slots 4");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(4));
  coordinator.end_with(SIGKILL);
  write("gate", "");
  ASSERT_TRUE(await_spooled(4));
  worker.end_with(SIGKILL);
  const auto is_tidy = [&] { return must("ls sextant-data/runs/hs71").empty(); };

  start_coordinator();
  EXPECT_TRUE(eventually(is_tidy));
  EXPECT_THAT(evaluations("hs71").dump(), Not(HasSubstr("runs/hs71")));
  start_worker("--slots 4");
  ASSERT_TRUE(await_runs(5));
  must("sextant cancel hs71");
  EXPECT_TRUE(eventually(is_tidy));
}

TEST_F(RunFolder, APointThatFillsTheDiskFailsAndMakesRoom) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  must("mkdir scratch && mount -t tmpfs -o size=4m small scratch");
  campaign({.simulation = "keep = 'none'"});
  hook(R"sh([ "$id" != 3 ] || exec yes)sh");
  start_coordinator();
  start_worker("--run-dir scratch");
  const Json result = run("sextant submit hs71.toml --wait --json").json();
  expect_converged(result);
  EXPECT_EQ(result["failed"], 1);
  EXPECT_THAT(evaluations("hs71")[2]["failure"].get<std::string>(), HasSubstr("filled the disk"));
}

TEST_F(RunFolder, DeleteMakesRoomOnAFullDiskAndNamesWhatItLeaves) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  must("mkdir sextant-data && mount -t tmpfs -o size=8m small sextant-data");
  start_coordinator();
  start_worker("--slots 4 --run-dir scratch");
  must("sextant submit hs71.toml --wait && mkdir -p sextant-data/runs/hs71");
  ASSERT_THAT(run("cat /dev/zero >sextant-data/runs/hs71/ballast").error,
              HasSubstr("No space left"));
  const Finished deleted = run("sextant delete hs71 --yes");
  EXPECT_EQ(deleted.status, 0);
  EXPECT_THAT(deleted.error, HasSubstr("scratch/hs71 was not deleted"));
}

}  // namespace
}  // namespace sextant
