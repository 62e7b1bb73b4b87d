// `eval`, `sample` and `sweep` beside searches, edits and crashes, and what is then shown.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>

#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* kMinimizeF = "[objective]\nminimize = 'f'\n";

class Exploring : public ::testing::Test, protected Sandbox {
 protected:
  Exploring() {
    campaign(kMinimizeF);
    hook("");
  }

  /// f has a valley at x = -1, beside the start, and a deeper one at x = 1. z does nothing.
  void campaign(const std::string& rest) {
    write("wave.toml", R"([variables]
x = { start = -1.2, min = -2, max = 2, scale = 0.3 }
y = { start = 0, min = -1, max = 1 }
z = { start = 1, min = 1, max = 3 }
[simulation]
command = '''cd "$SEXTANT_CAMPAIGN_DIR"; echo {{x}} {{y}} {{z}} $SEXTANT_CASE $$ >> ran.log; x={{x}}; . ./hook.sh
echo f = {{(x^2 - 1)^2 - 0.3*x + 4*(y - 0.5)^2}}; echo g = {{x + y}}'''
)" + rest);
  }

  /// `gate_after N` holds all simulations after the first N, until there is a file named gate. Each
  /// looks for its own line in the log, which another may have made longer since.
  void hook(const std::string& text) {
    write("hook.sh", R"sh(gate_after() {
  head -n $1 ran.log | grep -q " $$\$" || until [ -e gate ]; do sleep 0.02; done
}
)sh" + text);
  }

  std::size_t runs() { return lines("ran.log").size(); }
  void await_runs(std::size_t count) {
    ASSERT_TRUE(eventually([&] { return runs() >= count; }));
  }
  Json json_of(const std::string& command) { return Json::parse(must(command + " --json")); }

  void expect_refused(const std::string& command, const std::string& words) {
    const Finished finished = run(command);
    EXPECT_EQ(finished.status, 2) << finished;
    EXPECT_THAT(finished.error, HasSubstr(words));
  }
};

TEST_F(Exploring, AFileWithoutAGoalIsSampledRankedPredictedAndThenOptimized) {
  campaign("");
  expect_refused("sextant run wave.toml", "nothing to look for");
  must("sextant check wave.toml && rm ran.log");
  const Json first = json_of("sextant sample wave.toml 10 --workers 2");
  EXPECT_THAT(must("sextant effects wave"),
              AllOf(HasSubstr("No ranking"), HasSubstr("`sextant sample wave.toml 40`")));
  const Json all = json_of("sextant sample wave.toml 40");
  EXPECT_EQ(runs(), 40);
  EXPECT_EQ(all[9], first[9]);
  EXPECT_EQ(all[39]["purpose"], "sample");

  const Json effects = json_of("sextant effects wave");
  EXPECT_NEAR(effects["outputs"]["g"]["total"]["x"].get<double>(), 0.8, 2e-3);
  EXPECT_EQ(effects["negligible"], Json::array({"z"}));
  const Json predicted = json_of("sextant predict wave --from 3 --set x=1 --set y=0.5")[0];
  EXPECT_EQ(predicted["variables"]["z"], all[2]["variables"]["z"]);
  EXPECT_NEAR(predicted["outputs"]["f"].get<double>(), -0.3, 0.01);
  EXPECT_LT(predicted["errors"]["f"], 0.01);
  EXPECT_THAT(must("sextant predict wave --set x=3"),
              HasSubstr("Warning: x = 3 lies outside the results"));
  must("sextant resume wave && sextant status wave && sextant best wave && sextant report wave");
  EXPECT_EQ(runs(), 40);

  campaign(std::string(kMinimizeF) + "[solver]\nmax_evaluations = 5");
  const Json status = run("sextant run wave.toml --json").json();
  EXPECT_EQ(status["evaluations"], 5);
  EXPECT_EQ(status["requested"], 40);
  EXPECT_EQ(status["imported"], 0);
}

TEST_F(Exploring, AStoredDesignIsNotSimulatedAgain) {
  write("list.csv", "y;x\n0,5;1\n0;-1,2\n0,5;1\n");
  const Json listed = json_of("sextant eval wave.toml --designs list.csv --set z=2");
  ASSERT_EQ(listed.size(), 3);
  EXPECT_EQ(listed[0]["variables"], Json::parse(R"({"x": 1, "y": 0.5, "z": 2})"));
  EXPECT_EQ(listed[2]["id"], 1);
  const Json swept = json_of("sextant sweep wave.toml x=0:2:3 y=0:0.5:2 --from 1");
  EXPECT_EQ(swept[3]["id"], 1);
  EXPECT_EQ(swept[5]["purpose"], "sweep");
  EXPECT_EQ(runs(), 7);
  EXPECT_EQ(status("wave")["evaluations"], 0);
}

TEST_F(Exploring, AnEarlierSampleCountsInNarrowerBoundsButNotInWiderOnes) {
  must(
      "sextant sample wave.toml 16 && sed -i 's/max = 3/max = 2/' wave.toml && sextant sample "
      "wave.toml 10");
  EXPECT_EQ(runs(), 18);
  must("sed -i '/^z/s/max = 2/max = 20/' wave.toml && sextant sample wave.toml 10");
  EXPECT_EQ(runs(), 28);
}

TEST_F(Exploring, ADesignIsComparedWithTheStartAndWithoutAGoalNoVariableIsCalledIdle) {
  campaign("");
  must("sextant sample wave.toml 12 && sextant sweep wave.toml y=-1:1:3 --set z=1");
  EXPECT_THAT(must("sextant show wave 3"),
              AllOf(Not(HasSubstr("no effect")), Not(HasSubstr("first success"))));
}

TEST_F(Exploring, MistakesAreNamedBeforeAnythingIsSimulated) {
  campaign("[constraints]\nroom = 'x + y <= 2'");
  write("far.csv", "x\n1\n7\n");
  expect_refused("sextant doe wave.toml 5", "`sextant sample`");
  expect_refused("sextant eval wave.toml --set x=2mm", "without a unit");
  expect_refused("sextant eval wave.toml --set xx=2", "'xx' is no variable");
  expect_refused("sextant eval wave.toml --set x=2 --set y=1",
                 "misses the linear constraint room by 1");
  expect_refused("sextant eval wave.toml --designs far.csv",
                 "far.csv, row 3: x = 7 lies outside its bounds");
  write("slip.csv", "x,yy\n1,0\n");
  expect_refused("sextant eval wave.toml --designs slip.csv", "'yy' is no variable");
  expect_refused("sextant eval wave.toml --from 4", "no campaign");
  expect_refused("sextant sweep wave.toml x=0:1", "NAME=LOW:HIGH:COUNT");
  expect_refused("sextant sweep wave.toml x=0:1:400 y=0:1:400", "160000 designs");
  EXPECT_EQ(runs(), 0);
}

TEST_F(Exploring, AVerdictOutlastsAWorseDesignAndNotABetterOne) {
  const Json ended = json_of("sextant run wave.toml");
  ASSERT_EQ(ended["reason"], "converged");
  const Json worse = json_of("sextant eval wave.toml --set x=0")[0];
  EXPECT_EQ(worse["variables"]["y"], ended["best"]["variables"]["y"]);
  EXPECT_EQ(status("wave")["reason"], "converged");
  EXPECT_EQ(status("wave")["evaluations"], ended["evaluations"]);

  const Json shown = json_of("sextant show wave " + worse["id"].dump());
  EXPECT_EQ(shown["outputs"], worse["outputs"]);
  EXPECT_EQ(shown["expected_gain"], nullptr);
  const Json best = json_of("sextant best wave");
  for (const auto& [key, value] : best.items()) EXPECT_TRUE(shown.contains(key)) << key;
  EXPECT_EQ(json_of("sextant show wave best"), best);
  EXPECT_EQ(json_of("sextant show wave start")["id"], 1);
  EXPECT_THAT(must("sextant show wave start"),
              AllOf(HasSubstr("not the best design"), Not(HasSubstr("Use the design"))));

  must("sextant eval wave.toml --set x=0.9");
  EXPECT_EQ(status("wave")["reason"], "paused");
  EXPECT_NEAR(json_of("sextant run wave.toml")["best"]["variables"]["x"].get<double>(), 1.0356,
              1e-2);
}

TEST_F(Exploring, ASampleOutlivesItsCoordinatorAndItsCommandAndStartsNoSearch) {
  hook("gate_after 5");
  Program& coordinator = start_coordinator();
  start_worker("--slots 2");
  Program& sample = start("sextant sample wave.toml 20");
  await_runs(7);
  sample.end_with(SIGKILL);
  coordinator.end_with(SIGKILL);
  write("gate", "");
  start_coordinator();
  const Json ended = await_end("wave");
  EXPECT_EQ(ended["requested"], 20);
  EXPECT_EQ(ended["rounds"], 0);
  EXPECT_EQ(json_of("sextant sample wave.toml 20").size(), 20);
  EXPECT_EQ(runs(), 20);
}

TEST_F(Exploring, AnInterruptedSampleGoesOnAndACancelWithdrawsIt) {
  hook("gate_after 3");
  Program& sample = start("sextant sample wave.toml 50 --workers 1");
  await_runs(4);
  EXPECT_EQ(sample.end_with(SIGINT).status, 130);
  EXPECT_THAT(must("sextant status wave"), HasSubstr("3 designs explored, 47 to go"));
  write("gate", "");
  must("sextant cancel wave && sextant eval wave.toml");
  EXPECT_EQ(runs(), 5);
  EXPECT_EQ(json_of("sextant sample wave.toml 6").size(), 6);
  EXPECT_EQ(runs(), 8);
}

TEST_F(Exploring, TheRoundOfAKilledSearchWaitsWhileADesignIsSimulated) {
  campaign(std::string(kMinimizeF) + "[solver]\nbatch = 4");
  hook("gate_after 1");
  Program& search = start("sextant run wave.toml --workers 1");
  await_runs(2);
  search.end_with(SIGKILL);
  ASSERT_TRUE(eventually([&] { return processes().empty(); }));
  write("gate", "");
  must("sextant eval wave.toml --set x=2");
  EXPECT_EQ(runs(), 3);
  EXPECT_EQ(status("wave")["queued"], 3);
  EXPECT_EQ(json_of("sextant run wave.toml")["reason"], "converged");
}

TEST_F(Exploring, ASearchThatRunsTakesADesignInWithItsCasesAndGoesOn) {
  campaign(
      "[objective]\nminimize = 'max(f)'\n[cases]\ncold.t = 1\nhot.t = 2\n[solver]\nbatch = "
      "2\nmax_evaluations = 12");
  hook("gate_after 4");
  start_coordinator();
  start_worker("--slots 2");
  must("sextant submit wave.toml");
  await_runs(6);
  Program& eval = start("sextant eval wave.toml --from start --set x=2 --json");
  ASSERT_TRUE(eventually([&] { return status("wave")["requested_pending"] == 1; }));
  write("gate", "");
  EXPECT_EQ(eval.wait().json()[0]["outputs"]["hot.g"], 2);
  EXPECT_EQ(await_end("wave")["evaluations"], 12);
  EXPECT_EQ(runs(), 2 * 13);
}

TEST_F(Exploring, ASampleThatOnlyFailsPausesAndIsSimulatedAgainOnceMended) {
  hook("exit 7");
  const Finished broken = run("sextant sample wave.toml 30 --workers 1");
  EXPECT_EQ(broken.status, 3);
  EXPECT_THAT(broken.error, HasSubstr("The simulation keeps failing"));
  EXPECT_EQ(runs(), 10);
  EXPECT_THAT(must("sextant show wave 2"), HasSubstr("exited with status 7"));
  EXPECT_EQ(json_of("sextant show wave 2")["status"], "failed");

  hook("case $x in -1.*) exit 7;; esac");
  must("sextant sample wave.toml 40");
  EXPECT_EQ(status("wave")["requested_failed"], 10);
  EXPECT_THAT(must("sextant effects wave"), HasSubstr("10 of the 10 with x < -1,"));
  hook("");
  must("sextant retry wave && sextant sample wave.toml 40");
  EXPECT_EQ(status("wave")["requested_failed"], 0);
  EXPECT_EQ(status("wave")["rounds"], 0);
}

}  // namespace
}  // namespace sextant
