// From a campaign file to its optimum.

#include <map>
#include <set>

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

using Running = Hs71Test;

TEST_F(Running, ConvergesWithFourSimulationsAtOnceAndExportsEachOne) {
  // None of the first four ends before all four have begun.
  hook(
      R"sh([ "$id" -gt 4 ] || { touch "$home/here$id"; for n in 1 2 3 4; do await "here$n"; done; })sh");
  const Finished finished = run("sextant run hs71.toml --workers 4 --json");
  ASSERT_EQ(finished.status, 0) << finished;
  expect_converged(finished.json());
  EXPECT_THAT(finished.error,
              AllOf(HasSubstr("round "), HasSubstr("violation"), Not(HasSubstr("\x1B"))));

  const Json exported = evaluations("hs71");
  EXPECT_EQ(exported.size(), runs());
  EXPECT_EQ(finished.json()["evaluations"], runs());
  for (const std::string& line : lines("ran.log")) {
    std::string name;
    std::size_t id = 0;
    std::map<std::string, double> point;
    std::istringstream(line) >> name >> id >> point["a"] >> point["b"] >> point["c"] >> point["d"];
    EXPECT_EQ(exported.at(id - 1)["variables"], Json(point)) << line;
  }
  EXPECT_THAT(processes(), IsEmpty());
}

TEST_F(Running, ConvergesThroughADaemonAndTwoWorkers) {
  start_coordinator();
  start_worker("--slots 2");
  start_worker("--slots 2");
  const Finished finished = run("sextant submit hs71.toml --wait --json");
  ASSERT_EQ(finished.status, 0) << finished;
  expect_converged(finished.json());
  std::set<std::string> workers;
  for (const Json& evaluation : evaluations("hs71")) workers.insert(evaluation["worker"]);
  EXPECT_EQ(workers.size(), 2);
  EXPECT_EQ(points_of(), undisturbed_points());
}

TEST_F(Running, ServesTwoCampaignsAtOnce) {
  campaign({}, "other");
  hook(R"sh(touch "$home/$SEXTANT_CAMPAIGN.began"; await hs71.began; await other.began)sh");
  start_coordinator();
  must("sextant submit hs71.toml && sextant submit other.toml");
  ASSERT_TRUE(eventually([&] { return status("other")["queued"] == 4; }));
  ASSERT_TRUE(eventually([&] { return status("hs71")["queued"] == 4; }));
  start_worker("--slots 2");
  expect_converged(await_end("hs71"));
  expect_converged(await_end("other"));
}

TEST_F(Running, KilledAndRunAgainRepeatsOnlyWhatWasInFlight) {
  const Json undisturbed = undisturbed_points();
  std::set<int> in_flight;
  for (const std::size_t moment : {1, 3, 7, 12, 18}) {
    // From that run on, simulations hang, so the campaign cannot slip past the moment.
    hook(fmt::format(R"sh([ "$(wc -l <"$home/ran.log")" -lt {} ] || await never)sh", moment));
    Program& client = start("sextant run hs71.toml --workers 2");
    ASSERT_TRUE(await_runs(std::max(moment, runs() + 1)));
    client.end_with(SIGKILL);
    ASSERT_TRUE(eventually([&] { return processes().empty(); }));
    for (const Json& evaluation : evaluations("hs71")) {
      if (evaluation["status"] == "running") in_flight.insert(evaluation["id"].get<int>());
    }
  }
  hook("");
  const Json status = run("sextant run hs71.toml --workers 4 --json").json();
  expect_converged(status);
  EXPECT_EQ(status["failed"], 0);
  EXPECT_EQ(points_of(), undisturbed);
  for (int id = 1; id <= std::ssize(undisturbed); ++id) {
    EXPECT_TRUE(runs_of(id) == 1 || in_flight.contains(id)) << id;
  }
}

TEST_F(Running, CtrlCLeavesNoProcessAndSaysHowToResume) {
  hook(R"sh([ "$id" -lt 5 ] || { setsid sleep 1000 & touch "$home/hangs"; await never; })sh");
  Program& client = start("sextant run hs71.toml --workers 2");
  ASSERT_TRUE(await_file("hangs"));
  const Finished interrupted = client.end_with(SIGINT);
  EXPECT_EQ(interrupted.status, 130);
  EXPECT_THAT(interrupted.error, HasSubstr("sextant run hs71.toml --workers 2"));
  EXPECT_THAT(processes(), IsEmpty());
  EXPECT_EQ(status("hs71")["reason"], "paused");

  hook("");
  expect_converged(run("sextant run hs71.toml --json").json());
  EXPECT_EQ(runs_of(1), 1);
}

TEST_F(Running, AFinishedCampaignIsOnlyShownAgain) {
  const Json first = run("sextant run hs71.toml --json").json();
  const std::size_t runs_before = runs();
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["best"], first["best"]);
  EXPECT_EQ(runs(), runs_before);
}

TEST_F(Running, TheBatchIsTheSlotsAtHandUnlessItIsGiven) {
  campaign({.solver = "max_evaluations = 6"});
  const Json status = run("sextant run hs71.toml --workers 3 --json").json();
  EXPECT_EQ(evaluations("hs71")[2]["round"], 1);
  EXPECT_EQ(evaluations("hs71")[3]["round"], 2);
  EXPECT_EQ(status["reason"], "budget");
}

TEST_F(Running, AnAsynchronousCampaignGoesOnPastASlowPoint) {
  campaign({.solver = "batch = 3\nasynchronous = true"});
  hook(R"sh([ "$id" != 2 ] || await later; [ "$id" != 5 ] || touch "$home/later")sh");
  expect_converged(run("sextant run hs71.toml --workers 3 --json").json());
}

TEST_F(Running, AMistakeInTheFileStoresNothing) {
  campaign({.solver = "bacth = 4"});
  expect_refusal("sextant run hs71.toml", 2, "hs71.toml:16");
  EXPECT_FALSE(has("sextant-data"));
}

TEST_F(Running, AMistakeOnACommandLineIsNamed) {
  expect_refusal("sextantd --listen 'a b'", 2, "HOST:PORT");
  expect_refusal("sextantd --lease soon", 2, "no time above zero");
  expect_refusal("sextant-worker --slots 0", 2, "--slots");
  expect_refusal("sextant-worker --access missing", 2, "missing");
  expect_refusal("sextant pause hs71", 2, "no campaign");
  EXPECT_FALSE(has("sextant-data"));
}

TEST_F(Running, TheNotifyCommandHasRunWhenItEnds) {
  campaign({.rest = "[notify]\ncommand = 'sleep 0.3; echo $SEXTANT_REASON >told'"});
  must("sextant run hs71.toml");
  EXPECT_EQ(lines("told"), std::vector<std::string>{"converged"});
}

TEST_F(Running, LookingNeedsNoCoordinatorAndChangesNothing) {
  EXPECT_EQ(run("sextant list --json").json(), Json::array());
  EXPECT_FALSE(has("sextant-data"));
  expect_refusal("sextant submit hs71.toml", 1, "sextantd");

  hook(R"sh([ "$id" -lt 5 ] || await never)sh");
  Program& client = start("sextant run hs71.toml --workers 1");
  ASSERT_TRUE(await_runs(5));
  client.end_with(SIGKILL);
  ASSERT_TRUE(eventually([&] { return processes().empty(); }));
  const std::string fingerprint = "find sextant-data -type f | sort | xargs sha256sum";
  const std::string before = must(fingerprint);
  EXPECT_EQ(status("hs71")["evaluations"], 4);
  EXPECT_THAT(must("sextant logs hs71 1"), HasSubstr("product = 25"));
  must("sextant list && sextant best hs71 && sextant workers");
  expect_refusal("sextant status hs17", 2, "hs71");
  EXPECT_EQ(must(fingerprint), before);
}

}  // namespace
}  // namespace sextant
