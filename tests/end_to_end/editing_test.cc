// Campaigns that are run or submitted again with an edited file.

#include "common/os/shell.h"
#include "sextant/method.h"
#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

using Editing = Hs71Test;

TEST_F(Editing, MendingAScriptThatNeverWorkedNeedsNoFlag) {
  edit("hs71.sh", "s/^awk/awkk/");
  EXPECT_EQ(run("sextant run hs71.toml").status, 3);
  edit("hs71.sh", "s/^awkk/awk/");
  const Finished mended = run("sextant run hs71.toml --json");
  EXPECT_THAT(mended.error, HasSubstr("'hs71.sh' has changed"));
  EXPECT_EQ(mended.json()["failed"], 0);
}

TEST_F(Editing, NewLimitsAndSettingsKeepEveryResult) {
  campaign({.solver = "batch = 4\nmax_evaluations = 10"});
  run_out_of_budget("sextant run hs71.toml");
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

TEST_F(Editing, ANewObjectiveIsPursuedByEveryMethod) {
  for (const std::string& method : method_names()) {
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

TEST_F(Editing, AQueuedPointThatANewBoundRulesOutIsNeverSimulated) {
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(eventually([&] { return status("hs71")["queued"] == 4; }));
  edit("hs71.toml", "/^b =/s/max = 5/max = 4.8/");
  expect_converged(run("sextant run hs71.toml --json").json());
  for (const Json& point : points_of()) EXPECT_LE(point["b"], 4.8);
  EXPECT_EQ(runs_of(1), 0);
  EXPECT_EQ(run("sextant best hs71").status, 0);
}

TEST_F(Editing, AChangedSimulationNeedsKeepResultsOrFresh) {
  campaign({.solver = "batch = 4\nmax_evaluations = 8"});
  run_out_of_budget("sextant run hs71.toml");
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

TEST_F(Editing, ANewVariableTakesItsStartInTheStoredPoints) {
  campaign({.solver = "batch = 4\nmax_evaluations = 4"});
  run_out_of_budget("sextant run hs71.toml");
  Json expected = points_of();
  edit("hs71.toml", "1a first = 7");
  expect_refusal("sextant run hs71.toml", 2, "'first' is new");
  run_out_of_budget("sextant run hs71.toml --keep-results");
  for (Json& point : expected) point["first"] = 7.0;
  EXPECT_EQ(points_of(), expected);
}

TEST_F(Editing, ARenamedVariableKeepsItsValuesAndARemovedOneIsWarnedOf) {
  campaign({.solver = "batch = 4\nmax_evaluations = 8"});
  run_out_of_budget("sextant run hs71.toml");
  const Json before = points_of();
  edit("hs71.toml", "s/^b =/beam =/; s/{{b}}/{{beam}}/");
  expect_refusal("sextant run hs71.toml", 2, "'beam' has the values of 'b'");
  run_out_of_budget("sextant run hs71.toml --keep-results");
  const Json after = points_of();
  for (std::size_t i = 0; i < before.size(); ++i) EXPECT_EQ(after[i]["beam"], before[i]["b"]);

  edit("hs71.toml", "/^d =/d; s/{{d}}/1.4/");
  expect_refusal("sextant run hs71.toml", 2, "'d' has varied");
}

TEST_F(Editing, ARemovedVariableComesBackWithItsValues) {
  campaign({.solver = "batch = 4\nmax_evaluations = 8"});
  run_out_of_budget("sextant run hs71.toml");
  const Json before = points_of();
  must("cp hs71.toml whole.txt");
  edit("hs71.toml", "/^d =/d; s/{{d}}/1.4/");
  run_out_of_budget("sextant run hs71.toml --keep-results");
  ASSERT_FALSE(points_of()[0].contains("d"));
  must("cp whole.txt hs71.toml");
  EXPECT_THAT(run("sextant run hs71.toml --keep-results").error, HasSubstr("earlier values"));
  EXPECT_EQ(points_of(), before);
}

TEST_F(Editing, ANewNameIsNoRenamingIfNoValueFitsItsBounds) {
  campaign({.solver = "batch = 4\nmax_evaluations = 8"});
  run_out_of_budget("sextant run hs71.toml");
  edit("hs71.toml", "/^d =/d; s/{{d}}/{{depth}}/; 1a depth = { start = 2, min = 1, max = 5 }");
  expect_refusal("sextant run hs71.toml", 2, "'depth' has the values of 'd'");
  edit("hs71.toml", "s/^depth = .*/depth = { start = 100, min = 50, max = 200 }/");
  expect_refusal("sextant run hs71.toml", 2, "'depth' is at its start, 100");
}

TEST_F(Editing, AdviceLeadsToTheSameFolderAndCampaign) {
  campaign({.solver = "batch = 4\nmax_evaluations = 4"});
  run_out_of_budget("sextant run hs71.toml --dir other");
  EXPECT_THAT(must("sextant resume hs71 --max-evaluations 6 --dir other"),
              HasSubstr(shell_words({path() / "hs71.toml", "--dir", path() / "other"})));
  EXPECT_THAT(run("sextant run hs71.toml --dir other").error, HasSubstr("the budget of 6"));
  run_out_of_budget("sextant run hs71.toml --dir other --fresh");
  EXPECT_THAT(must("sextant resume hs71.1 --max-evaluations 8 --dir other"),
              Not(HasSubstr("hs71.toml")));
}

TEST_F(Editing, AMisspeltOutputSpendsNothing) {
  must("sextant run hs71.toml");
  const std::size_t spent = runs();
  edit("hs71.toml", "s/product >=/prodcut >=/");
  expect_refusal("sextant run hs71.toml", 2, "'prodcut', though one has 'product'");
  EXPECT_EQ(runs(), spent);
  EXPECT_EQ(status("hs71")["failed"], 0);
}

TEST_F(Editing, RunningAgainAfterNothingButFailuresTriesThemAgain) {
  hook("exit 7");
  EXPECT_EQ(run("sextant run hs71.toml").status, 3);
  hook("");
  const Json mended = run("sextant run hs71.toml --json").json();
  expect_converged(mended);
  EXPECT_EQ(mended["failed"], 0);
}

}  // namespace
}  // namespace sextant
