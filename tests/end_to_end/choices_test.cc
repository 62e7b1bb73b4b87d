// Choices and constants, through edits, cases and every view.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

class Choosing : public ::testing::Test, protected Sandbox {
 protected:
  /// The lightest tie has the least rho / allow, and the area load * safety / allow.
  Choosing() {
    write("tie.toml", R"([variables]
area = { start = 8, min = 0.5, max = 10 }
[choices]
metal.steel = { rho = 7.8, allow = 4 }
metal.ti = { rho = 4.4, allow = 8 }
metal.al = { rho = 2.7, allow = 3 }
[constants]
load = 8
safety = 1.5
[objective]
minimize = "mass"
[constraints]
strong = "safety * stress <= metal.allow"
[simulation]
command = '''echo {{metal}} >>"$SEXTANT_CAMPAIGN_DIR/ran.log"; . "$SEXTANT_CAMPAIGN_DIR/hook.sh"
echo mass = {{metal.rho * area}}; echo stress = {{load / area}}'''
)");
    write("hook.sh", "");
  }

  void edit(const std::string& script) { must(fmt::format("sed -i '{}' tie.toml", script)); }
  std::size_t runs() { return lines("ran.log").size(); }
  Json json_of(const std::string& command) { return Json::parse(must(command + " --json")); }

  /// Returns the notes.
  std::string expect_optimum(const std::string& metal, double area) {
    const Finished finished = run("sextant run tie.toml --workers 2 --json");
    const Json ended = finished.json();
    EXPECT_EQ(ended["reason"], "converged") << finished;
    EXPECT_EQ(ended["best"]["variables"]["metal"], metal);
    EXPECT_NEAR(ended["best"]["variables"]["area"].get<double>(), area, 1e-3 * area);
    EXPECT_EQ(ended["evaluations"], runs());
    return finished.error;
  }

  void expect_refused(const std::string& command, const std::string& words) {
    const Finished finished = run(command);
    EXPECT_EQ(finished.status, 2) << finished;
    EXPECT_THAT(finished.error, HasSubstr(words));
  }
};

TEST_F(Choosing, TheSimulationGetsNamesAndNumbersAndBestComparesTheOptions) {
  expect_optimum("ti", 1.5);
  EXPECT_EQ(
      lines("sextant-data/runs/tie/1/params.json").at(0),
      R"({"area": 8.0, "metal": "steel", "metal.allow": 4, "metal.rho": 7.8, "load": 8, "safety": 1.5})");
  const Json best = json_of("sextant best tie");
  EXPECT_EQ(best["constants"],
            Json::parse(R"({"metal.allow": 8, "metal.rho": 4.4, "load": 8, "safety": 1.5})"));
  EXPECT_EQ(best["options"]["metal"]["ti"]["id"], best["id"]);
  EXPECT_EQ(best["options"]["metal"]["al"]["variables"]["metal"], "al");
  EXPECT_NEAR(best["sensitivities"]["objective"]["area"].get<double>(), 4.4, 0.01);
  EXPECT_THAT(must("sextant best tie"),
              ContainsRegex("metal +ti +[0-9]+ +[0-9]+ +6.[0-9]+ +best\n"));
  EXPECT_THAT(must("sextant report tie -o -"),
              AllOf(HasSubstr("<h2>Options</h2>"), HasSubstr("% worse")));
}

TEST_F(Choosing, AConstantThatOnlyFormulasUseNeedsNoSimulation) {
  expect_optimum("ti", 1.5);
  const std::size_t before = runs();
  edit("s/^safety = 1.5/safety = 1/; s/allow = 8/allow = 0.1/; s/allow = 3/allow = 30/");
  write("tie.toml", must("cat tie.toml") + fmt::format("[solver]\nmax_evaluations = {}", before));
  EXPECT_THAT(run_out_of_budget("sextant run tie.toml").error,
              HasSubstr("metal.allow and safety have changed, and only formulas name them"));
  EXPECT_EQ(runs(), before);
  const Json best = status("tie")["best"];
  EXPECT_EQ(best["variables"]["metal"], "al");
  EXPECT_EQ(best["constants"]["metal.allow"], 30);

  // Told that the simulation read it after all, the results go back to the value that they had.
  edit("s/^.simulation./&\\nreads = \"safety\"/");
  run("sextant run tie.toml");
  EXPECT_EQ(evaluations("tie")[0]["constants"]["safety"], 1.5);
  EXPECT_EQ(status("tie")["best"], nullptr);
  EXPECT_THAT(run("sextant best tie").output, HasSubstr("at the present constants"));
}

TEST_F(Choosing, AScriptThatTheCommandNamesShowsWhatIsRead) {
  write("hook.sh", "grep -q safety params.json");
  expect_optimum("ti", 1.5);
  edit("s/^safety = 1.5/safety = 2/");
  EXPECT_THAT(expect_optimum("ti", 2), HasSubstr("safety has changed; of the stored results"));
  EXPECT_EQ(evaluations("tie")[0]["constants"]["safety"], 1.5);
}

TEST_F(Choosing, ResultsAtAnotherConstantAreKeptAndCountAgainWhenItComesBack) {
  expect_optimum("ti", 1.5);
  const Json first = status("tie")["best"];
  edit("s/^load = 8/load = 12/");
  expect_optimum("ti", 2.25);
  EXPECT_EQ(status("tie")["best"]["constants"]["load"], 12);
  EXPECT_THAT(must(fmt::format("sextant show tie {}", first["id"].dump())),
              ContainsRegex("load +8 +now 12"));
  edit("s/^load = 12/load = 8/");
  expect_optimum("ti", 1.5);
  EXPECT_EQ(status("tie")["best"]["id"], first["id"]);

  edit("s/load/force/");
  must("sextant run tie.toml --keep-results");
  EXPECT_EQ(evaluations("tie").back()["constants"]["force"], 8);
  EXPECT_THAT(must("sextant export tie"), HasSubstr(",12,1.5,"));
  edit("/^force = /d; s/force . area/8 \\/ area/");
  expect_refused("sextant run tie.toml --keep-results",
                 "'force' is gone, and some results of tie have other values");
}

TEST_F(Choosing, ANewConstantThatTheSimulationMayReadNeedsAFlag) {
  write("hook.sh", "grep offset params.json");
  must("sextant eval tie.toml");
  edit("s/^load = 8/&\\noffset = 4/");
  expect_refused("sextant eval tie.toml", "'offset' is new, and the simulation may read it");
}

TEST_F(Choosing, AnOutputThatAConstantHidesIsNamedUnlessItIsAnEcho) {
  write("hook.sh", "echo safety = 1.50");
  EXPECT_THAT(must("sextant check tie.toml"), Not(HasSubstr("differs from the constant")));
  write("hook.sh", "echo safety = 3");
  EXPECT_THAT(json_of("sextant check tie.toml")["notes"].dump(),
              HasSubstr("'safety' that differs from the constant"));
  EXPECT_THAT(json_of("sextant run tie.toml")["notes"].dump(),
              HasSubstr("'safety' that differs from the constant"));
}

TEST_F(Choosing, OptionsAreAddedReorderedRemovedAndBroughtBackWithEveryResult) {
  expect_optimum("ti", 1.5);
  edit("/^metal.steel/i metal.carbon = { rho = 1.6, allow = 6 }");
  expect_optimum("carbon", 2);
  edit("/^metal.carbon/d; /^metal.ti/d");
  expect_optimum("al", 4);
  must("sextant export tie >all.csv && sextant import tie.toml all.csv --dir other");
  EXPECT_EQ(json_of("sextant status tie --dir other")["best"]["variables"],
            status("tie")["best"]["variables"]);
  edit(
      "/^metal.steel/i metal.ti = { rho = 4.4, allow = 8 }\\nmetal.carbon = { rho = 1.6, allow = 6 "
      "}");
  expect_optimum("carbon", 2);
  std::multiset<std::string> stored;
  for (const Json& each : evaluations("tie"))
    stored.insert(each["variables"]["metal"].get<std::string>());
  EXPECT_THAT(lines("ran.log"), ::testing::UnorderedElementsAreArray(stored));
}

TEST_F(Choosing, AnEditLetsRunningSimulationsEndUnderTheirOwnValues) {
  write("hook.sh", R"(until [ -e "$SEXTANT_CAMPAIGN_DIR/gate" ]; do sleep 0.02; done)");
  start_coordinator();
  start_worker("--slots 1");
  must("sextant submit tie.toml");
  ASSERT_TRUE(eventually([&] { return runs() == 1; }));
  edit(
      "s/^load = 8/load = 12\\nspare = 1/; s/\"mass\"/\"spare * mass\"/; /^metal.steel/i "
      "metal.lead = { rho = 11.3, allow = 1 }");
  must("sextant submit tie.toml && touch gate");
  const Json ended = await_end("tie");
  EXPECT_NEAR(ended["best"]["variables"]["area"].get<double>(), 2.25, 1e-3);
  const Json first = evaluations("tie")[0];
  EXPECT_EQ(first["variables"]["metal"], "steel");
  EXPECT_EQ(first["constants"]["load"], 8);
  EXPECT_EQ(first["outputs"]["stress"], 1);
  EXPECT_EQ(ended["evaluations"], runs());
}

TEST_F(Choosing, NamesStayTextInCommandsPagesAndExportsAndComeBackByImport) {
  const std::string name = R"(=1+1, "<b>" $(touch hit);)";
  std::string text = must("cat tie.toml");
  write("tie.toml", text.replace(text.find("metal.ti"), 8, "metal.'" + name + "'"));
  expect_optimum(name, 1.5);
  EXPECT_THAT(lines("ran.log"), ::testing::Contains(name));
  EXPECT_EQ(must("find . -name hit"), "");
  EXPECT_THAT(must("sextant report tie -o -"), Not(HasSubstr("<b>")));
  EXPECT_THAT(must("sextant export tie | tee all.csv"), HasSubstr(R"(,"'=1+1, ""<b>"")"));
  const Json best = status("tie")["best"];
  must("sextant import --fresh tie.toml all.csv");
  EXPECT_EQ(status("tie")["imported"], runs());
  EXPECT_EQ(status("tie")["best"]["variables"], best["variables"]);
}

TEST_F(Choosing, AnImportNeedsNoColumnsForPropertiesAndConstants) {
  write("old.csv", "metal,area,mass,stress\nal,5,13.5,1.6\nti,2,8.8,4\nsteel,4,31.2,2\n");
  EXPECT_THAT(run("sextant import tie.toml old.csv").error,
              HasSubstr("no column for metal.rho and load"));
  EXPECT_EQ(status("tie")["best"]["constants"]["metal.rho"], 4.4);
  EXPECT_EQ(status("tie")["imported"], 3);
  edit("s/^metal.al/metal.total/");
  write("total.csv", "metal,area,mass,stress\nti,1,4.4,8\nsteel,2,15.6,4\ntotal,3,20,12\n");
  EXPECT_EQ(json_of("sextant import tie.toml total.csv")["added"], 3);
  write("slip.csv", "metal,area,mass,stress\nsteal,4,31.2,2\n");
  expect_refused("sextant import tie.toml slip.csv",
                 "row 2: 'steal' is no option of metal; did you mean 'steel'?");
}

TEST_F(Choosing, AnOptionThatJustMissesALimitIsNotWrittenOff) {
  write("old.csv",
        "metal,area,mass,stress\nti,2,8.8,4\nal,9,24.3,0.9\nal,3.99,10.8,2.006\nal,3,8.1,2.7\n");
  must("sextant import tie.toml old.csv");
  EXPECT_THAT(
      must("sextant best tie"),
      AllOf(HasSubstr("up to 176% worse"),
            HasSubstr("With metal = al, evaluation 3 has 10.8, but misses strong by 0.009.")));
  EXPECT_EQ(json_of("sextant best tie")["options"]["metal"]["al"]["nearly_feasible"]["id"], 3);
}

TEST_F(Choosing, OptionsAreSetSweptSampledRankedAndPredicted) {
  write("hook.sh", R"(if grep -q '"al"' params.json; then exit 1; fi)");
  EXPECT_EQ(json_of("sextant eval tie.toml --set metal=ti --set area=2")[0]["outputs"]["mass"],
            8.8);
  write("list.csv", "metal\nti\nsteel\n");
  EXPECT_EQ(json_of("sextant eval tie.toml --designs list.csv")[0]["outputs"]["mass"], 35.2);
  expect_refused("sextant eval tie.toml --set metal=Ti", "did you mean 'ti'?");
  expect_refused("sextant eval tie.toml --set load=9", "load is a constant");
  expect_refused("sextant eval tie.toml --set metal.rho=9", "add an option that has it");
  run("sextant sweep tie.toml metal --set area=3");
  EXPECT_EQ(runs(), 6);
  run("sextant sample tie.toml 40");
  const Json effects = json_of("sextant effects tie");
  EXPECT_EQ(effects["failures"]["region"],
            Json::parse(R"([{"variable": "metal", "option": "al"}])"));
  EXPECT_GT(effects["outputs"]["mass"]["total"]["metal"], 0.2);
  EXPECT_NEAR(json_of("sextant predict tie --set metal=ti --set area=5")[0]["outputs"]["mass"]
                  .get<double>(),
              22, 0.1);
  EXPECT_EQ(json_of("sextant predict tie --set load=9")[0]["errors"]["stress"], nullptr);
  EXPECT_THAT(must("sextant report tie -o -"),
              AllOf(HasSubstr("Along metal"), HasSubstr(">steel</text>")));
}

TEST_F(Choosing, FormulasSeeTheNumbersOfCases) {
  edit(
      "s/^strong = .*/strong = \"factor * stress <= metal.allow\"\\nstiff = \"gust.stress <= "
      "gust.most\"/");
  write("tie.toml",
        must("cat tie.toml") + "[cases]\ncalm = { factor = 1 }\ngust = { factor = 3, most = 9.5 }");
  edit("s/minimize = .*/minimize = \"calm.mass\"/");
  const Json best = json_of("sextant run tie.toml")["best"];
  EXPECT_NEAR(best["variables"]["area"].get<double>(), 3, 1e-3);
  EXPECT_EQ(json_of("sextant best tie")["constraints"]["strong"]["governing_cases"],
            Json::array({"gust"}));
  const std::size_t before = runs();
  edit("s/^stiff = .*/stiff = \"gust.stress <= calm.factor\"/");
  must("sextant eval tie.toml --from start");
  EXPECT_EQ(runs(), before);
  EXPECT_EQ(evaluations("tie")[0]["outputs"]["calm.factor"], 1);
}

TEST_F(Choosing, ASecondStageStartsFromTheOptionOfTheSameName) {
  expect_optimum("ti", 1.5);
  must(
      "sed '/^metal.steel/d' tie.toml >fine.toml && printf '[start]\\nfrom = \"tie\"' >>fine.toml");
  EXPECT_EQ(json_of("sextant run fine.toml")["reason"], "converged");
  EXPECT_EQ(evaluations("fine")[0]["variables"], status("tie")["best"]["variables"]);
}

TEST_F(Choosing, ADriverGetsOnlyTheVariablesAndTheOptions) {
  edit(
      "/^echo mass/d; s/^command = .*/command = \"sh drive.sh\"\\nfiles = \"drive.sh\"\\nprotocol "
      "= \"dakota\"/");
  write("drive.sh", R"(head -3 $1 | xargs >"$SEXTANT_CAMPAIGN_DIR/got"; echo 1 1 | tee $2)");
  must("sextant eval tie.toml --set metal=al");
  EXPECT_THAT(lines("got"), ElementsAre("2 variables 8.000000000000000e+00 area al metal"));
  edit("s/dakota/nomad/");
  must("sextant eval tie.toml --fresh --set metal=al");
  EXPECT_THAT(lines("got"), ElementsAre("8.0 2"));
}

TEST_F(Choosing, BestSaysWhatTheAllowedValuesCost) {
  expect_optimum("ti", 1.5);
  edit("s/max = 10/values = [1, 2, 4, 8]/");
  expect_optimum("ti", 2);
  EXPECT_THAT(must("sextant best tie"), ContainsRegex("allowed values cost at least 2.2 .33.3%."));
  EXPECT_NEAR(json_of("sextant best tie")["off_allowed_values"]["objective"].get<double>(), 6.6,
              0.01);
}

}  // namespace
}  // namespace sextant
