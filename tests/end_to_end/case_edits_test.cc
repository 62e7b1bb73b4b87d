// Adding, changing and removing the cases of a stored campaign.

#include "tests/end_to_end/beam.h"

namespace sextant {
namespace {

class CaseEdits : public BeamTest {
 public:
  CaseEdits() : first_(run_beam()) { expect_optimum(first_); }

  [[nodiscard]] std::size_t designs_before() const { return first_["evaluations"]; }
  [[nodiscard]] const Json& first() const { return first_; }

 private:
  Json first_;
};

TEST_F(CaseEdits, ANewCaseRunsOnlyForTheDesignsThatTheSearchNeeds) {
  const Json before = evaluations("beam");
  beam(std::string(kTwoCases) + "storm = { down = 0, side = 3.375 }");
  const Json result = run_beam();
  expect_optimum(result, 8, 3.375);
  EXPECT_FALSE(has_repeated("lift") || has_repeated("wind") || has_repeated("storm"));
  EXPECT_GE(result["incomplete"], designs_before() / 2);
  EXPECT_EQ(runs_in("lift"), result["evaluations"]);
  EXPECT_EQ(runs_in("storm") + result["incomplete"].get<std::size_t>(), result["evaluations"]);
  EXPECT_GT(result["rounds"], first()["rounds"]);
  const Json after = evaluations("beam");
  for (std::size_t i = 0; i < before.size(); ++i) {
    EXPECT_EQ(after[i]["cases"]["wind"], before[i]["cases"]["wind"]);
    EXPECT_EQ(after[i]["outputs"]["wind.stress"], before[i]["outputs"]["wind.stress"]);
    EXPECT_EQ(after[i]["status"] == "ok", after[i]["outputs"].contains("storm.stress"));
  }
}

TEST_F(CaseEdits, ASpentBudgetIsNotExceeded) {
  beam(std::string(kTwoCases) + "storm = { down = 0, side = 3.375 }",
       {.solver = fmt::format("batch = 2\nmax_evaluations = {}", designs_before() + 1)});
  const Json result = run_beam();
  EXPECT_EQ(result["reason"], "budget");
  EXPECT_EQ(result["evaluations"], designs_before() + 1);
  EXPECT_EQ(runs_in("lift"), designs_before() + 1);
  EXPECT_TRUE(result["best"]["outputs"].contains("storm.stress"));
}

TEST_F(CaseEdits, AnotherValueNeverKeepsResultsAndUndoingItBringsThemBack) {
  beam("lift = { down = 8, side = 0 }\nwind = { down = 0, side = 3.375 }");
  expect_optimum(run_beam("--keep-results"), 8, 3.375);
  EXPECT_FALSE(has_repeated("lift"));

  beam(kTwoCases);
  expect_optimum(run_beam());
  EXPECT_EQ(evaluations("beam")[first()["best"]["id"].get<int>() - 1]["outputs"],
            first()["best"]["outputs"]);
}

TEST_F(CaseEdits, ResultsFromBeforeValuesWereFilledInAreSetAside) {
  beam("lift = { down = 8, side = 0 }\nwind = { down = 0, side = '{{1 + 0*b}}' }");
  expect_optimum(run_beam());
  const std::size_t runs_before = runs_in("wind");
  EXPECT_EQ(run_beam()["notes"], Json::array());
  EXPECT_EQ(runs_in("wind"), runs_before);

  // As an earlier release has stored it.
  query("UPDATE case_versions SET fingerprint = replace(fingerprint, 'filled ', '')");
  EXPECT_THAT(status("beam")["notes"].dump(), HasSubstr("in the values of wind"));
  const Json result = run_beam("--keep-results");
  expect_optimum(result);
  EXPECT_GT(runs_in("wind"), runs_before);
  EXPECT_EQ(result["notes"], Json::array());
}

TEST_F(CaseEdits, AnotherCommandOfOneCaseKeepsItsResultsOnlyOnRequest) {
  const auto with_command = [&](const std::string& command) {
    beam("lift = { down = 8, side = 0 }\nwind = { down = 0, side = 1, simulation.command = '" +
         command + "' }");
  };
  with_command("./beam.sh {{b}} {{h}} 0 1 # the same");
  EXPECT_EQ(run_beam("--keep-results")["incomplete"], 0);
  EXPECT_FALSE(has_repeated("wind"));

  with_command("./beam.sh {{b}} {{h}} 0 3.375");
  expect_optimum(run_beam(), 8, 3.375);
  EXPECT_FALSE(has_repeated("lift"));
}

TEST_F(CaseEdits, AChangeOfEveryCaseNeedsAFlag) {
  must("echo '# a comment' >>beam.sh");
  expect_refusal("sextant run beam.toml", 2, "the file 'beam.sh' has changed");
  EXPECT_EQ(run_beam("--keep-results")["incomplete"], 0);
  EXPECT_FALSE(has_repeated("lift") || has_repeated("wind"));
}

TEST_F(CaseEdits, RemovingOrReorderingCasesRunsNoneAgain) {
  beam("wind = { down = 0, side = 1 }\nlift = { down = 8, side = 0 }");
  const Json reordered = run_beam();
  EXPECT_EQ(reordered["best"]["outputs"]["stress"][0], reordered["best"]["outputs"]["wind.stress"]);
  beam("lift = { down = 8, side = 0 }");
  const Json result = run_beam();
  EXPECT_EQ(result["incomplete"], 0);
  // The height is at its bound.
  EXPECT_NEAR(result["best"]["objective"].get<double>(), 8.0 / 5, 2e-3);
  EXPECT_FALSE(has_repeated("lift") || has_repeated("wind"));
}

TEST_F(CaseEdits, ABrokenNewCaseIsMendedWithoutLoss) {
  beam(std::string(kTwoCases) + "storm = { simulation = { command = 'exit 3' } }");
  EXPECT_EQ(run_beam()["reason"], "simulation_failing");
  beam(std::string(kTwoCases) + "storm = { down = 0, side = 3.375 }");
  const Json result = run_beam();
  expect_optimum(result, 8, 3.375);
  EXPECT_EQ(result["failed"], 0);
  EXPECT_FALSE(has_repeated("lift") || has_repeated("wind"));
}

TEST_F(CaseEdits, ACampaignCannotLoseItsCasesAndKeepItsResults) {
  edit("beam.toml", R"(/^\[cases/,$d; s/{{down}} {{side}}/8 0/; s/lift.area/area/)");
  expect_refusal("sextant run beam.toml --keep-results", 2, "has results by cases");
  must("sextant export beam >all.csv");
  must(
      "sextant import beam.toml all.csv --fresh --column area=lift.area --column "
      "stress=lift.stress");
  EXPECT_EQ(status("beam")["imported"], designs_before());
}

TEST_F(BeamTest, AnotherMeshRunsTheCasesAfterItAgainAndNoOther) {
  const auto with_factor = [&](const char* factor) {
    beam(fmt::format("mesh = {{ simulation.command = 'echo factor = {}' }}\n", factor) +
         R"(lift = { down = 8, side = 0 }
wind = { after = "mesh", simulation.command = "./beam.sh {{b}} {{h}} 0 {{mesh.factor}}" })");
  };
  with_factor("1");
  expect_optimum(run_beam());
  with_factor("3.375");
  expect_optimum(run_beam(), 8, 3.375);
  EXPECT_FALSE(has_repeated("lift"));
}

TEST_F(BeamTest, AnImportedCaseThatLacksAnOutputRunsWhenItIsNeeded) {
  write("start.csv", "b,h,lift.area,lift.stress,wind.stress\n3,3,9,1.78,0.222\n");
  must("sextant import beam.toml start.csv");
  edit("beam.toml", "s/lift.area/wind.area/");
  expect_optimum(run_beam("--keep-results"));
  EXPECT_EQ(must("grep '^1 ' ran.log | cut -d' ' -f2"), "wind\n");
}

TEST_F(BeamTest, AnIncompleteDesignThatIsProposedAgainIsCompleted) {
  // Among few allowed values, the search must come upon designs that it has simulated before.
  const auto run_with = [&](const std::string& cases) {
    beam(cases);
    edit("beam.toml", "s/min = 0.1, max = 5/min = 1, max = 5, integer = true/");
    return run_beam();
  };
  const std::size_t first = run_with(kTwoCases)["evaluations"];
  const Json result = run_with(std::string(kTwoCases) + "storm = { down = 0, side = 11 }");
  EXPECT_EQ(result["reason"], "converged");
  // 2 by 3 and 3 by 2 both have b h^2 >= 8 and b^2 h >= 11, and no smaller section has.
  EXPECT_EQ(result["best"]["objective"], 6);
  EXPECT_EQ(result["best"]["feasible"], true);
  // The edit itself completes at most the best design and two for each variable.
  EXPECT_GT(first - result["incomplete"].get<std::size_t>(), 5);
  EXPECT_FALSE(has_repeated("lift") || has_repeated("wind") || has_repeated("storm"));
}

}  // namespace
}  // namespace sextant
