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

TEST_F(Steering, TheBudgetIsTheCampaignsAcrossResumes) {
  campaign({.solver = "batch = 4\nmax_evaluations = 6"});
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["reason"], "budget");
  run_out_of_budget("sextant run hs71.toml");
  EXPECT_EQ(runs(), 6);
  expect_refusal("sextant resume hs71", 2, "--max-evaluations");
  expect_refusal("sextant resume hs71 --max-evaluations 5", 2, "has spent 6");
  EXPECT_THAT(must("sextant resume hs71 --max-evaluations 9"), HasSubstr("sextant run"));
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["evaluations"], 9);
  EXPECT_EQ(runs(), 9);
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
