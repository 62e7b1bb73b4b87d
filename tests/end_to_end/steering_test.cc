// What users do to a campaign that runs, or has stopped.

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

class Steering : public Hs71Test {
 public:
  /// Returns when the four simulations of the first round are running.
  void submit_and_hold() {
    hook("echo before the gate; await gate; echo after the gate >&2");
    start_coordinator();
    start_worker("--slots 4");
    must("sextant submit hs71.toml");
    ASSERT_TRUE(await_runs(4));
  }

  void edit(const std::string& file, const std::string& sed_script) {
    must(fmt::format("sed -i '{}' {}", sed_script, file));
  }
};

TEST_F(Steering, APauseLetsSimulationsFinishAndStartsNoMore) {
  submit_and_hold();
  EXPECT_EQ(run("sextant pause hs71 --json").json()["state"], "paused");
  write("gate", "");
  ASSERT_TRUE(eventually([&] { return status("hs71")["evaluations"] == 4; }));
  EXPECT_EQ(status("hs71")["rounds"], 1);
  must("sextant resume hs71");
  expect_converged(await_end("hs71"));
  EXPECT_EQ(points_of(), undisturbed_points());
}

TEST_F(Steering, APauseNowQueuesThePointsAgain) {
  submit_and_hold();
  EXPECT_EQ(run("sextant pause hs71 --now --json").json()["queued"], 4);
  hook("");
  must("sextant resume hs71");
  expect_converged(await_end("hs71"));
  EXPECT_EQ(attempts_at(1), "interrupted ok");
}

TEST_F(Steering, CancelEndsTheSimulations) {
  submit_and_hold();
  EXPECT_EQ(run("sextant cancel hs71 --json").json()["reason"], "cancelled");
  EXPECT_TRUE(eventually([&] { return processes().size() == 2; }));
}

TEST_F(Steering, KillEndsOneEvaluation) {
  submit_and_hold();
  const auto shows_its_log = [&] {
    const std::string shown = must("sextant logs hs71 2");
    return shown.find("before the gate") != std::string::npos &&
           shown.find("runs/hs71/2") != std::string::npos;
  };
  ASSERT_TRUE(eventually(shows_its_log));
  must("sextant kill hs71 2");
  EXPECT_TRUE(eventually(shows_its_log));
  expect_refusal("sextant kill hs71 2", 2, "has ended already");
  expect_refusal("sextant kill hs71 99", 2, "no evaluation 99");
  write("gate", "");
  expect_converged(await_end("hs71"));
  EXPECT_THAT(evaluations("hs71")[1]["failure"].get<std::string>(), HasSubstr("sextant kill"));
}

TEST_F(Steering, LogsFollowARunningSimulationToItsEnd) {
  submit_and_hold();
  Program& follower = start("sextant logs hs71 3 --follow");
  ASSERT_TRUE(eventually([&] { return follower.output().find("before") != std::string::npos; }));
  write("gate", "");
  const std::string shown = follower.wait().output;
  EXPECT_THAT(shown,
              AllOf(HasSubstr("after the gate"), HasSubstr("squares = "), HasSubstr(": ok")));
  EXPECT_EQ(shown.find("before the gate"), shown.rfind("before the gate"));
}

TEST_F(Steering, ABrokenSimulatorPausesTheCampaignUntilRetry) {
  hook("echo no licence server >&2; exit 7");
  const Finished failing = run("sextant run hs71.toml");
  EXPECT_EQ(failing.status, 3);
  EXPECT_THAT(failing.output, AllOf(HasSubstr("status 7"), HasSubstr("no licence server")));
  EXPECT_EQ(status("hs71")["reason"], "simulation_failing");
  EXPECT_EQ(status("hs71")["state"], "paused");
  EXPECT_LE(runs(), 10);

  must("sextant retry hs71");
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["reason"], "simulation_failing");
  EXPECT_LE(status("hs71")["evaluations"], 10);

  hook("");
  must("sextant retry hs71");
  const Json mended = run("sextant run hs71.toml --json").json();
  expect_converged(mended);
  EXPECT_EQ(mended["failed"], 0);
  expect_refusal("sextant retry hs71 1", 2, "has not failed");
}

TEST_F(Steering, MendingAScriptThatNeverWorkedNeedsNoFlag) {
  edit("hs71.sh", "s/^awk/awkk/");
  EXPECT_EQ(run("sextant run hs71.toml").status, 3);
  edit("hs71.sh", "s/^awkk/awk/");
  const Finished mended = run("sextant run hs71.toml --json");
  EXPECT_THAT(mended.error, HasSubstr("'hs71.sh' has changed"));
  EXPECT_EQ(mended.json()["failed"], 0);
}

TEST_F(Steering, TheBudgetIsTheCampaignsAcrossResumes) {
  campaign({.solver = "batch = 4\nmax_evaluations = 6"});
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["reason"], "budget");
  std::ignore = run("sextant run hs71.toml");
  EXPECT_EQ(runs(), 6);
  expect_refusal("sextant resume hs71", 2, "--max-evaluations");
  expect_refusal("sextant resume hs71 --max-evaluations 5", 2, "has spent 6");
  EXPECT_THAT(must("sextant resume hs71 --max-evaluations 9"), HasSubstr("sextant run"));
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["evaluations"], 9);
  EXPECT_EQ(runs(), 9);
}

TEST_F(Steering, NewLimitsAndSettingsKeepEveryResult) {
  campaign({.solver = "batch = 4\nmax_evaluations = 10"});
  std::ignore = run("sextant run hs71.toml");
  const Json before = points_of();
  campaign({.solver = "batch = 2\ntolerance = 1e-5"});
  edit("hs71.toml", "s/product >= 25/product >= 26/; /^b =/s/max = 5/max = 4.5/");
  const Json status = run("sextant run hs71.toml --json").json();
  EXPECT_EQ(status["reason"], "converged");
  EXPECT_GE(status["best"]["outputs"]["product"], 25.99);
  EXPECT_EQ(status["evaluations"], runs());
  const Json after = points_of();
  for (std::size_t i = 0; i < after.size(); ++i) {
    EXPECT_TRUE(i < before.size() ? after[i] == before[i] : after[i]["b"] <= 4.5) << i;
  }
}

TEST_F(Steering, ANewObjectiveIsPursuedByEveryMethod) {
  for (const std::string method : {"sqpdfo", "sqpdfo-classic", "fd-sqp", "mads"}) {
    const auto best_x_for = [&](const std::string& objective) {
      write("bowl.toml", fmt::format("[variables]\nx = 0.3\n[objective]\nminimize = 'zero + {}'\n"
                                     "[simulation]\ncommand = 'echo zero=0'\n"
                                     "[solver]\nmethod = '{}'\nbatch = 2\nmax_evaluations = 500",
                                     objective, method));
      const Json result = run("sextant run bowl.toml --json --dir " + method).json();
      return result["best"]["variables"]["x"].get<double>();
    };
    EXPECT_NEAR(best_x_for("(x - 1)^2"), 1.0, 1e-2) << method;
    EXPECT_NEAR(best_x_for("(x + 7)^2"), -7.0, 1e-2) << method;
  }
}

TEST_F(Steering, AQueuedPointThatANewBoundRulesOutIsNeverSimulated) {
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(eventually([&] { return status("hs71")["queued"] == 4; }));
  edit("hs71.toml", "/^b =/s/max = 5/max = 4.8/");
  expect_converged(run("sextant run hs71.toml --json").json());
  for (const Json& point : points_of()) EXPECT_LE(point["b"], 4.8);
  EXPECT_EQ(runs_of(1), 0);
  EXPECT_EQ(run("sextant best hs71").status, 0);
}

TEST_F(Steering, AChangedSimulationNeedsTheUsersWord) {
  campaign({.solver = "batch = 4\nmax_evaluations = 8"});
  std::ignore = run("sextant run hs71.toml");
  must("echo '# changed' >>hs71.sh");
  campaign({});
  expect_refusal("sextant run hs71.toml", 2, "'hs71.sh' has changed");
  EXPECT_EQ(status("hs71")["max_evaluations"], 8);
  expect_converged(run("sextant run hs71.toml --keep-results --json").json());
  EXPECT_EQ(runs_of(1), 1);

  const Json kept = points_of();
  expect_converged(run("sextant run hs71.toml --fresh --json").json());
  EXPECT_EQ(runs_of(1), 2);
  EXPECT_EQ(points_of("hs71.1"), kept);
  EXPECT_EQ(evaluations("hs71.1")[0]["folder"], (path() / "sextant-data/runs/hs71.1/1").string());
  EXPECT_TRUE(has("sextant-data/runs/hs71.1/1/params.json"));
}

TEST_F(Steering, ANewVariableTakesItsStartInTheStoredPoints) {
  campaign({.solver = "batch = 4\nmax_evaluations = 4"});
  std::ignore = run("sextant run hs71.toml");
  Json expected = points_of();
  edit("hs71.toml", "1a first = 7");
  expect_refusal("sextant run hs71.toml", 2, "'first' is new");
  std::ignore = run("sextant run hs71.toml --keep-results");
  for (Json& point : expected) point["first"] = 7.0;
  EXPECT_EQ(points_of(), expected);
}

TEST_F(Steering, DeleteAsksFirst) {
  submit_and_hold();
  expect_refusal("sextant delete hs71 --yes", 2, "sextant cancel");
  write("gate", "");
  await_end("hs71");
  expect_refusal("sextant delete hs71", 2, "nothing was deleted");
  expect_refusal("echo n | sextant delete hs71", 2, "[y/N]");
  EXPECT_TRUE(has("sextant-data/runs/hs71/1"));
  must("echo y | sextant delete hs71");
  EXPECT_FALSE(has("sextant-data/runs/hs71"));
  EXPECT_EQ(query("SELECT count(*) FROM evaluations"), "0");
}

TEST_F(Steering, KeepBoundsTheRunFolders) {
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

TEST_F(Steering, ADetachedCoordinatorServesUntilItIsStopped) {
  must("sextantd --detach");
  expect_refusal("sextantd --detach", 1, "another coordinator");
  must("sextant submit hs71.toml && sextant stop");
  EXPECT_THAT(processes(), IsEmpty());
  EXPECT_EQ(status("hs71")["live"], false);

  Program& worker = start("sextant-worker --slots 4");
  must("sextantd --idle-timeout 1s");
  expect_converged(status("hs71"));
  EXPECT_EQ(worker.end_with(SIGTERM).status, 0);
}

}  // namespace
}  // namespace sextant
