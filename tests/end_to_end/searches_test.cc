// Discrete variables, global searches and two objectives, through the real programs.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <csignal>

#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

constexpr const char* kDiscreteLines =
    "n = { start = 9, min = 2, max = 12, integer = true }\n"
    "t = { start = 3, values = [1, 1.2, 1.5, 2, 3] }\n";
constexpr const char* kContinuousLines =
    "n = { start = 9, min = 2, max = 12 }\nt = { start = 3, min = 1, max = 3 }\n";
constexpr const char* kFixedLines = "n = { min = 6, max = 6 }\nt = { min = 1.4, max = 1.4 }\n";
constexpr const char* kGlobalLine = "search = 'global'\n";
/// The front has x from 1 to 2, along which far = -(1 - sqrt(near))^2.
constexpr const char* kTwoObjectives = "minimize = 'near'\nmaximize = 'far'\n";

struct PlateLines {
  std::string variables = kFixedLines;
  /// It is least at n = 6.3, t = 1.4 and x = -2.03, and has another optimum at x = 1.97.
  std::string objective = "minimize = 'cost'\n";
  std::string solver;
  std::string name = "plate";
};

class Searches : public testing::Test, public Sandbox {
 protected:
  void campaign(const PlateLines& lines) {
    // Each simulation notes its design, and waits while a file with its id is there.
    write(lines.name + ".toml", "[variables]\nx = { start = 2.5, min = -3, max = 3 }\n" +
                                    lines.variables + "[objective]\n" + lines.objective +
                                    R"([simulation]
command = """
echo {{n}} {{t}} $(cat params.json) >>"$SEXTANT_CAMPAIGN_DIR/seen"
while [ -e "$SEXTANT_CAMPAIGN_DIR/hold.$SEXTANT_EVALUATION" ]; do touch "$SEXTANT_CAMPAIGN_DIR/held"; sleep 0.01; done
echo cost = {{(n - 6.3)^2 + (t - 1.4)^2 + (x^2 - 4)^2 + x}}
echo near = {{(x - 1)^2}}
echo far = {{-(x - 2)^2}}"""
[solver]
batch = 2
)" + lines.solver);
  }

  /// What `best --json` then gives.
  Json converge(const std::string& name = "plate") {
    const Json status = Json::parse(must(fmt::format("sextant run {}.toml --json", name)));
    EXPECT_EQ(status["reason"], "converged") << status;
    return Json::parse(must(fmt::format("sextant best {} --json", name)));
  }

  Json designs(const std::string& name = "plate") {
    Json all = Json::array();
    for (const Json& each : evaluations(name)) all.push_back(each["variables"]);
    return all;
  }

  /// Runs the edited campaign, which must begin with what was simulated before, and repeat none.
  Json go_on_with(const PlateLines& lines) {
    const Json before = designs();
    campaign(lines);
    Json best = converge();
    const Json after = designs();
    EXPECT_GT(after.size(), before.size());
    EXPECT_TRUE(std::mismatch(before.begin(), before.end(), after.begin(), after.end()).first ==
                before.end());
    EXPECT_EQ(Sandbox::lines("seen").size(), after.size());
    return best;
  }

  static void expect_both_optima(const Json& best) {
    const Json& optima = best["optima"];
    ASSERT_EQ(optima.size(), 2) << optima;
    EXPECT_EQ(optima[0]["id"], best["id"]);
    EXPECT_NEAR(optima[0]["variables"]["x"].get<double>(), -2.0305, 0.01);
    EXPECT_NEAR(optima[1]["variables"]["x"].get<double>(), 1.968, 0.01);
    for (const Json& each : optima) EXPECT_EQ(each["converged"], true);
  }

  static void expect_whole_front(const Json& best) {
    const Json& front = best["front"];
    ASSERT_GE(front.size(), 5) << front;
    EXPECT_EQ(front[0]["id"], best["id"]);
    EXPECT_EQ(front[0]["objectives"], best["objectives"]);
    EXPECT_NEAR(front.front()["variables"]["x"].get<double>(), 1, 0.02);
    EXPECT_NEAR(front.back()["variables"]["x"].get<double>(), 2, 0.02);
    for (std::size_t i = 0; i < front.size(); ++i) {
      const Json& outputs = front[i]["outputs"];
      EXPECT_EQ(front[i]["objectives"], Json::array({outputs["near"], outputs["far"]}));
      if (i == 0) continue;
      EXPECT_GT(outputs["near"], front[i - 1]["outputs"]["near"]);
      EXPECT_GT(outputs["far"], front[i - 1]["outputs"]["far"]);
    }
  }
};

TEST_F(Searches, TheSimulatorGetsOnlyAllowedValues) {
  campaign({.variables = kDiscreteLines});
  const Json best = converge();
  EXPECT_EQ(best["variables"]["n"].dump(), "6");
  EXPECT_EQ(best["variables"]["t"], 1.5);
  EXPECT_FALSE(best.contains("optima") || best.contains("front") || best.contains("objectives"));
  const std::string n = "([2-9]|1[0-2])";
  const std::string t = R"((1\.0|1\.2|1\.5|2\.0|3\.0))";
  EXPECT_THAT(lines("seen"), testing::Each(testing::MatchesRegex(fmt::format(
                                 R"({0} {1} ."x": [^,]+, "n": {0}, "t": {1}.)", n, t))));
  EXPECT_THAT(must("sextant export plate"), HasSubstr("\n1,1,ok,2.5,9,3.0,"));
  EXPECT_THAT(must("sextant best plate"), ContainsRegex("\n  t +1.5 +3 +1 +3\n"));
}

TEST_F(Searches, AStartThatIsNotAllowedIsMovedWithANote) {
  campaign(
      {.variables = "n = { start = 8.7, integer = true }\nt = { start = 1.3, values = [1.2, 2] }\n",
       .solver = "max_evaluations = 1"});
  EXPECT_THAT(must("sextant check plate.toml"),
              HasSubstr("n is moved from 8.7 to 9, which is an allowed"));
  EXPECT_THAT(run("sextant run plate.toml"),
              exits_saying(0, "not allowed, and was moved: n from 8.7 to 9 and t from 1.3 to 1.2"));
  EXPECT_THAT(lines("seen"),
              testing::ElementsAre(testing::StartsWith("9 1.2 "), testing::StartsWith("9 1.2 ")));
}

TEST_F(Searches, VariablesCanBeMadeDiscreteAndTheirValuesChanged) {
  campaign({.variables = kContinuousLines});
  EXPECT_NEAR(converge()["variables"]["n"].get<double>(), 6.3, 0.05);
  Json best = go_on_with({.variables = kDiscreteLines});
  EXPECT_EQ(best["variables"]["n"], 6);
  EXPECT_EQ(best["variables"]["t"], 1.5);
  best = go_on_with({.variables = "n = { start = 9, min = 2, max = 12, integer = true }\n"
                                  "t = { start = 3, values = [1, 1.35, 2, 3] }\n"});
  EXPECT_EQ(best["variables"]["t"], 1.35);
}

TEST_F(Searches, AQueuedDesignThatNewValuesRuleOutIsNeverSimulated) {
  start_coordinator();
  campaign({.variables = "n = { min = 6, max = 6 }\nt = { start = 2.5, min = 1, max = 3 }\n"});
  must("sextant submit plate.toml");
  ASSERT_TRUE(eventually([&] { return status("plate")["queued"] > 0; }));
  campaign({.variables = "n = { min = 6, max = 6 }\nt = { start = 3, values = [1.5, 3] }\n"});
  EXPECT_EQ(converge()["variables"]["t"], 1.5);
  EXPECT_THAT(lines("seen"), testing::Each(ContainsRegex("^6.0 (1.5|3.0) ")));
}

TEST_F(Searches, AnImportedDesignThatIsNotAllowedIsNeverTheBest) {
  campaign({.variables = kDiscreteLines});
  write("earlier.csv", "x,n,t,cost\n1.968,6.3,1.4,1.984\n");
  EXPECT_THAT(run("sextant import plate.toml earlier.csv"),
              exits_saying(0, "not allowed, such as n = 6.3, is in 1 stored result"));
  EXPECT_THAT(run("sextant best plate"), exits_saying(3, "\n  n +6.3 .*not allowed\n"));
  EXPECT_EQ(converge()["variables"]["n"], 6);
  EXPECT_THAT(must("sextant export plate"), HasSubstr("\n1,0,ok,1.968,6.3,1.4,"));
}

TEST_F(Searches, AFinishedLocalCampaignGoesOnAsAGlobalOne) {
  campaign({});
  EXPECT_NEAR(converge()["variables"]["x"].get<double>(), 1.968, 0.01);
  const Json best = go_on_with({.solver = kGlobalLine});
  expect_both_optima(best);
  EXPECT_THAT(
      must("sextant best plate"),
      testing::AllOf(ContainsRegex("Optima: 2 found, best first\n[^\n]*\n[^\n]* yes +-2.03"),
                     HasSubstr("A better optimum may exist")));
  EXPECT_THAT(must("sextant report plate -o -"), HasSubstr("<h2>Optima: 2 found, best first</h2>"));
  start_coordinator();
  EXPECT_EQ(Json::parse(must("sextant best plate --json"))["optima"], best["optima"]);
}

TEST_F(Searches, TheOptimaOutlastAnImportARetryAndAnEdit) {
  campaign({.solver = kGlobalLine});
  // A design of the first rounds fails, so that there is one to retry.
  must(R"(sed -i 's/^echo near.*/&; [ $SEXTANT_EVALUATION != 2 ] || exit 1/' plate.toml)");
  expect_both_optima(converge());
  // With no worker, nothing is simulated from here on.
  start_coordinator();
  const auto best_after = [&](const std::string& command) {
    must(command);
    return Json::parse(must("sextant best plate --json"));
  };
  write("earlier.csv", "x,n,t,cost\n0,6,1.4,16.09\n");
  expect_both_optima(best_after("sextant import plate.toml earlier.csv"));
  expect_both_optima(best_after("sextant retry plate 2"));
  expect_both_optima(
      best_after(R"(sed -i "s/'cost'/'cost + 1'/" plate.toml && sextant submit plate.toml)"));
}

TEST_F(Searches, AnOptimumThatANewBoundRulesOutIsNoLongerListed) {
  campaign({.solver = kGlobalLine});
  expect_both_optima(converge());
  must("sed -i 's/min = -3/min = 0.5/' plate.toml");
  const Json optima = converge()["optima"];
  ASSERT_EQ(optima.size(), 1) << optima;
  EXPECT_NEAR(optima[0]["variables"]["x"].get<double>(), 1.968, 0.01);
}

TEST_F(Searches, ASecondObjectiveCanBeAddedToAFinishedCampaign) {
  campaign({.objective = "minimize = 'near'\n"});
  converge();
  const Json best = go_on_with({.objective = kTwoObjectives});
  expect_whole_front(best);
  EXPECT_EQ(status("plate")["best_in_second"]["id"], best["front"].back()["id"]);
  start_coordinator();
  EXPECT_EQ(Json::parse(must("sextant best plate --json"))["front"], best["front"]);
}

TEST_F(Searches, EveryCommandKnowsTheSecondObjective) {
  campaign({.objective = kTwoObjectives});
  EXPECT_THAT(must("sextant check plate.toml"),
              HasSubstr("minimize near: 2.25\n  maximize far: -0.25\n"));
  EXPECT_EQ(Json::parse(must("sextant check plate.toml --json"))["objectives"],
            Json::array({2.25, -0.25}));
  const Json best = converge();
  EXPECT_THAT(must("sextant best plate"),
              ContainsRegex("evaluation +near +far +trade-off +x +n +t\n"));
  EXPECT_THAT(must("sextant watch plate"),
              ContainsRegex("Ends of the front\n +best in +evaluation +near +far\n"));
  EXPECT_THAT(
      must("sextant report plate -o -"),
      testing::AllOf(HasSubstr("far (up) against near (across)"), HasSubstr("<th>trade-off</th>")));
  EXPECT_THAT(
      must("sextant export plate | tee all.csv"),
      ContainsRegex(",objective,second_objective,violation,[^\n]*\n1,1,ok,[^\n]*,2.25,-0.25,0.0,"));
  EXPECT_THAT(run("sextant tune plate.toml"), exits_saying(2, "this campaign has two"));

  campaign({.objective = kTwoObjectives, .name = "copy"});
  must("sextant import copy.toml all.csv");
  const Json copy = Json::parse(must("sextant best copy --json"));
  EXPECT_EQ(copy["front"].size(), best["front"].size());
  EXPECT_EQ(copy["front"].back()["outputs"], best["front"].back()["outputs"]);
}

TEST_F(Searches, WithoutAFeasibleDesignThereIsNoFront) {
  campaign({.objective = kTwoObjectives + std::string("[constraints]\nnever = 'far >= 1'\n"),
            .solver = "max_evaluations = 6"});
  EXPECT_THAT(run("sextant run plate.toml"), exits_saying(3, "No feasible design"));
  EXPECT_EQ(run("sextant best plate --json").json()["front"], Json::array());
  EXPECT_EQ(status("plate")["best_in_second"], nullptr);
}

TEST_F(Searches, ADiscreteCampaignStartsFromAContinuousOne) {
  campaign({.variables = kContinuousLines, .name = "coarse"});
  converge("coarse");
  campaign({.variables = kDiscreteLines, .solver = "[start]\nfrom = 'coarse'\n"});
  converge();
  EXPECT_EQ(designs()[0]["n"], 6);
  EXPECT_EQ(designs()[0]["t"], 1.5);
}

TEST_F(Searches, TuneTriesOnlyTheMethodThatTakesDiscreteVariables) {
  campaign({.variables = kDiscreteLines, .solver = "max_evaluations = 5"});
  const Json trials = Json::parse(must("sextant tune plate.toml --max-batch 1 --json"))["trials"];
  EXPECT_EQ(trials.size(), 3) << trials;
}

TEST_F(Searches, AKilledRunGoesOnToTheDesignsOfAnUndisturbedOne) {
  // All three kinds of search, of which the last has them at once.
  const std::vector<PlateLines> kinds = {
      {.variables = kDiscreteLines, .solver = kGlobalLine, .name = "optima"},
      {.objective = kTwoObjectives, .name = "front"},
      {.variables = kDiscreteLines,
       .objective = "minimize = ['cost', 'near']\n",
       .solver = kGlobalLine,
       .name = "all"}};
  for (PlateLines kind : kinds) {
    SCOPED_TRACE(kind.name);
    kind.solver += "max_evaluations = 60\n";
    campaign(kind);
    must(fmt::format("sextant run {}.toml", kind.name));
    const std::string undisturbed = std::exchange(kind.name, kind.name + "-killed");
    campaign(kind);
    const std::string hold = fmt::format("hold.{}", 2 * designs(undisturbed).size() / 3);
    write(hold, "");
    Program& first = start(fmt::format("sextant run {}.toml", kind.name));
    ASSERT_TRUE(eventually([&] { return has("held"); }));
    first.end_with(SIGKILL);
    ASSERT_TRUE(eventually([&] { return processes().empty(); }));
    must("rm held " + hold);
    must(fmt::format("sextant run {}.toml", kind.name));
    EXPECT_EQ(designs(kind.name), designs(undisturbed));
  }
}

}  // namespace
}  // namespace sextant
