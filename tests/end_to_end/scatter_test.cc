// Scatter, from the campaign file through studies and searches to every view.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <csignal>

#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Scattering : public ::testing::Test, protected Sandbox {
 protected:
  /// A tie whose area is at its optimum of 5. Only the load scatters.
  Scattering() {
    write("tie.toml", R"([variables]
area = { start = 5, min = 1, max = 10 }
[constants]
load = 1000
[objective]
minimize = "mass"
[simulation]
command = '''echo {{area}} {{load}} >>"$SEXTANT_CAMPAIGN_DIR/ran.log"; . "$SEXTANT_CAMPAIGN_DIR/hook.sh"
echo mass = {{2 * area}}; echo stress = {{load / area}}'''
[solver]
batch = 2
[constraints]
strong = "stress <= 200"
[scatter]
load = { normal = "10%" }
)");
    write("hook.sh", "");
  }

  void edit(const std::string& script) { must(fmt::format("sed -i '{}' tie.toml", script)); }
  void ask_for_probability() {
    edit(R"(s/^strong = .*/strong = { require = "stress <= 200", probability = 0.999 }/)");
  }
  Json json_of(const std::string& command) { return Json::parse(must(command + " --json")); }
  std::size_t runs() { return lines("ran.log").size(); }

  /// Of each evaluation.
  Json designs() {
    Json all;
    for (const Json& each : evaluations("tie"))
      all.push_back({each["variables"], each["constants"], each["purpose"]});
    return all;
  }

  /// Kills the command's coordinator and itself during the fifth simulation, and repeats it.
  void expect_same_after_kill(const std::string& command) {
    must(command);
    const Json undisturbed = designs();
    must("rm -r sextant-data ran.log");
    write(
        "hook.sh",
        R"(cd "$SEXTANT_CAMPAIGN_DIR"; if [ "$SEXTANT_EVALUATION" = 5 ]; then touch held; until [ -e go ]; do sleep 0.02; done; fi)");
    Program& first = start(command);
    ASSERT_TRUE(eventually([&] { return has("held"); }));
    for (const pid_t each : processes()) ::kill(each, SIGKILL);
    first.wait();
    write("go", "");
    must(command);
    EXPECT_EQ(designs(), undisturbed);
  }
};

TEST_F(Scattering, AStudyGivesItsFiguresOnceAndLeavesTheBestDesignAlone) {
  edit("s/start = 5/start = 6.25/");
  const Json study = json_of("sextant scatter tie.toml --workers 2");
  // The load must be 2.5 deviations too high.
  EXPECT_NEAR(study["constraints"]["strong"]["failure"].get<double>(), 0.00621, 2e-4);
  EXPECT_LT(study["constraints"]["strong"]["interval"][0], 0.00621);
  EXPECT_GT(study["yield_interval"][1], 1 - 0.00621);
  EXPECT_NEAR(study["yield"].get<double>(), 1 - 0.00621, 2e-4);
  EXPECT_NEAR(study["outputs"]["stress"]["mean"].get<double>(), 160, 0.1);
  EXPECT_NEAR(study["outputs"]["stress"]["deviation"].get<double>(), 16, 0.1);
  EXPECT_NEAR(study["outputs"]["stress"]["shares"]["load"].get<double>(), 1, 0.05);
  EXPECT_EQ(study["outputs"]["mass"]["deviation"], 0);
  const std::size_t spent = runs();
  EXPECT_LE(spent, 10);
  EXPECT_THAT(must("sextant scatter tie.toml"),
              AllOf(HasSubstr("Yield 99.38%"), HasSubstr("load 100%")));
  EXPECT_EQ(runs(), spent);
  EXPECT_EQ(status("tie")["evaluations"], 0);
  const Json best = json_of("sextant best tie");
  EXPECT_EQ(best["id"], 1);
  EXPECT_EQ(best["scatter"]["yield"], study["yield"]);
  EXPECT_THAT(run("sextant show tie 2").output, Not(HasSubstr("Under scatter")));

  const Json counted =
      json_of("sextant scatter tie.toml --from 1 --set area=5 --monte-carlo 100 --workers 2");
  EXPECT_EQ(runs(), spent + 101);
  EXPECT_EQ(counted["method"], "monte_carlo");
  EXPECT_NEAR(counted["yield"].get<double>(), 0.5, 0.15);
}

TEST_F(Scattering, AFinishedCampaignIsWarnedOfStudiedAndThenGoesOnUnderScatter) {
  must("cp tie.toml later.toml");
  edit("/scatter/,$d");
  EXPECT_THAT(json_of("sextant run tie.toml --workers 2")["advice"].get<std::string>(),
              HasSubstr("no margin at strong, so any scatter of its inputs may break that limit"));
  const Json nominal = evaluations("tie");

  must("cp later.toml tie.toml");
  EXPECT_NEAR(json_of("sextant scatter tie.toml --workers 2")["yield"].get<double>(), 0.5, 0.02);
  EXPECT_EQ(status("tie")["reason"], "converged");

  ask_for_probability();
  EXPECT_EQ(json_of("sextant run tie.toml --workers 2")["reason"], "converged");
  EXPECT_EQ(evaluations("tie").size(), runs());
  EXPECT_EQ(evaluations("tie")[0]["outputs"], nominal[0]["outputs"]);
  const Json best = json_of("sextant best tie");
  EXPECT_NEAR(best["variables"]["area"].get<double>(), 5 * 1.309, 0.02);
  EXPECT_EQ(best["constants"]["load"], 1000);
  EXPECT_LE(best["scatter"]["constraints"]["strong"]["failure"], 0.001);
  EXPECT_NEAR(best["scatter"]["cost"].get<double>(), 3.09, 0.1);
  EXPECT_NEAR(best["scatter"]["gains_if_halved"]["load"].get<double>(), 1.55, 0.1);
  EXPECT_NEAR(best["scatter"]["nominal_best"]["objective"].get<double>(), 10, 0.01);
  for (const Json& each : evaluations("tie"))
    EXPECT_TRUE(!each["feasible"] || each["objective"] >= best["objective"]) << each;
  EXPECT_THAT(must("sextant best tie"),
              AllOf(HasSubstr("active under scatter"),
                    HasSubstr("The tolerance of load is worth most"), Not(HasSubstr("no margin"))));
  EXPECT_THAT(must("sextant report tie -o -"),
              AllOf(HasSubstr("Histogram of strong: stress &#60;= 200"),
                    HasSubstr("share of the variance")));

  // It is lighter, and keeps the limit only at the nominal load.
  EXPECT_EQ(json_of("sextant eval tie.toml --set area=6")[0]["feasible"], false);
  EXPECT_EQ(status("tie")["best"]["id"], best["id"]);
  EXPECT_EQ(status("tie")["reason"], "converged");
}

TEST_F(Scattering, AKilledStudyGoesOnAsItWould) {
  expect_same_after_kill("sextant scatter tie.toml --workers 2");
}

TEST_F(Scattering, AKilledSearchGoesOnAsItWould) {
  ask_for_probability();
  expect_same_after_kill("sextant run tie.toml --workers 2");
}

TEST_F(Scattering, ACoordinatorFinishesAStudyWithoutItsClientAndThroughARestart) {
  write("hook.sh", R"(cd "$SEXTANT_CAMPAIGN_DIR"; until [ -e go ]; do sleep 0.02; done)");
  Program& coordinator = start_coordinator();
  start_worker();
  Program& client = start("sextant scatter tie.toml");
  ASSERT_TRUE(eventually([&] { return query("SELECT count(*) FROM open_studies") == "1"; }));
  client.end_with(SIGKILL);
  coordinator.end_with(SIGKILL);
  start_coordinator();
  write("go", "");
  await_end("tie");
  EXPECT_EQ(json_of("sextant best tie")["scatter"]["finished"], true);
}

TEST_F(Scattering, CopiesLeaveTheBoundsAndTheAllowedValuesUnlessTheLawIsTruncated) {
  edit(
      R"(s/^area = .*/area = { values = [5, 6, 7] }/; s/^load = { normal.*/area = { normal = 0.2 }/)");
  const auto least_area = [&](const std::string& options) {
    must("sextant scatter tie.toml --set area=5 --workers 2 " + options);
    double least = 5;
    for (const Json& each : evaluations("tie"))
      least = std::min(least, each["variables"]["area"].get<double>());
    EXPECT_EQ(status("tie")["best"]["variables"]["area"], 5);
    return least;
  };
  EXPECT_LT(least_area(""), 4.5);
  edit("s/normal = 0.2/normal = 0.2, min = 4.9/");
  EXPECT_THAT(least_area("--fresh"), AllOf(testing::Ge(4.9), testing::Lt(5)));
}

TEST_F(Scattering, AllCasesOfADesignShareOneCopyAndOneProbability) {
  ask_for_probability();
  edit(R"x(s|{{load / area}}|{{factor * load / area}}|; s/"mass"/"max(mass)"/)x");
  must(
      R"(printf '[choices]\nmetal.a = { E = 3 }\n[cases]\nup = { factor = 1 }\ndown = { factor = 1.2 }\n' >>tie.toml)");
  edit(R"(s/^\[scatter\]/&\nmetal.E = { uniform = "5%" }/)");
  EXPECT_EQ(json_of("sextant run tie.toml --workers 2")["reason"], "converged");
  const Json best = json_of("sextant best tie");
  EXPECT_NEAR(best["variables"]["area"].get<double>(), 6 * 1.309, 0.03);
  EXPECT_NEAR(best["scatter"]["outputs"]["down.stress"]["deviation"].get<double>(), 20 / 1.309,
              0.1);
}

TEST_F(Scattering, MistakesAreNamedWithTheirLine) {
  for (const auto& [line, words] : std::vector<std::pair<std::string, std::string>>{
           {R"(lod = { normal = 1 })",
            "tie.toml:15: scatter.lod: 'lod' is no variable, constant or property; did you mean "
            "'load'?"},
           {R"(load = "2%")", "tie.toml:15: scatter.load: it has no law"},
           {R"(load = { min = 0 })", "it has no law"},
           {R"(load = { normal = "2" })", R"x(give a share as in "2%")x"},
           {R"(load = { normal = 1, uniform = 1 })", "`normal` is given too"},
           {R"(load = { gauss = 1 })", "unknown key"},
           {"", "tie.toml has no [scatter]"}}) {
    edit("15,$d");
    write("line", line + "\n");
    const Finished finished = run("cat line >>tie.toml; sextant scatter tie.toml");
    EXPECT_EQ(finished.status, 2) << finished;
    EXPECT_THAT(finished.error, HasSubstr(words));
  }
  EXPECT_EQ(runs(), 0);
}

}  // namespace
}  // namespace sextant
