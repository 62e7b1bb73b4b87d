// The tasks of a design: side by side, one after another, failing, and shown.

#include "tests/end_to_end/beam.h"

namespace sextant {
namespace {

class CaseTasks : public BeamTest {
 public:
  /// The two cases wait for a mesh, and fail unless its folder is that of their own design.
  void beam_with_mesh(const Hs71Lines& more = {.solver = "batch = 2"}) {
    beam(R"toml(lift = { down = 8, side = 0, after = "mesh" }
wind = { down = 0, side = 1, after = "mesh" }
[cases.mesh.simulation]
command = """echo $SEXTANT_EVALUATION mesh {{b}} {{h}} >>"$SEXTANT_CAMPAIGN_DIR/ran.log"
echo {{b}} >grid; echo cells = 12""")toml",
         more);
    hook(kMeshCheck);
  }

  static constexpr const char* kMeshCheck =
      R"sh([ "$(cat mesh/grid)" = "$1" ] && grep -q '"cells":12' params.json || exit 9
)sh";
};

TEST_F(CaseTasks, RunSideBySideAndAreStoredAsTheyEnd) {
  beam(kTwoCases, {.solver = ""});
  hook(
      R"(touch "$home/$SEXTANT_CASE"; await lift; await wind; [ $SEXTANT_CASE = lift ] || await gate)");
  Program& coordinator = start_coordinator();
  start_worker("--slots 2");
  must("sextant submit beam.toml");
  ASSERT_TRUE(eventually([&] { return has("wind") && tasks_at(1) == "lift ok, wind running"; }));
  // Two slots make one design at a time.
  EXPECT_EQ(evaluations("beam").size(), 1);
  EXPECT_EQ(evaluations("beam")[0]["outputs"]["lift.area"], 9);
  EXPECT_EQ(status("beam")["cases"]["wind"]["running"], 1);
  EXPECT_THAT(must("sextant status beam"), testing::ContainsRegex("1 +wind +[^ ]+:[0-9]+"));
  EXPECT_THAT(must("sextant logs beam 1 wind"),
              AllOf(HasSubstr("this is wind"), Not(HasSubstr("lift"))));

  coordinator.end_with(SIGKILL);
  write("gate", "");
  start_coordinator();
  const Json result = await_end("beam");
  expect_optimum(result);
  EXPECT_EQ(runs(), 2 * result["evaluations"].get<std::size_t>());
}

TEST_F(CaseTasks, AFailedCaseFailsItsDesignAndIsRetriedAlone) {
  beam(std::string(kTwoCases) + "last = { down = 1, side = 0 }",
       {.simulation = "retries = 1", .solver = "batch = 1"});
  hook(R"([ "$id $SEXTANT_CASE" != "2 wind" ] || { echo no licence >&2; exit 3; })");
  expect_optimum(run("sextant run beam.toml --workers 1 --json").json());
  EXPECT_EQ(tasks_at(2), "last not run, lift ok, wind failed");
  EXPECT_EQ(must("grep '^2 ' ran.log | cut -d' ' -f2 | xargs"), "lift wind wind\n");
  EXPECT_EQ(evaluations("beam")[1]["failed_case"], "wind");
  must("sextant report beam -o report.html");
  for (const char* view : {"sextant status beam", "sextant export beam", "sextant logs beam 2",
                           "sextant status beam --json", "cat report.html"})
    EXPECT_THAT(must(view), HasSubstr("in the case wind, the command exited with status 3"))
        << view;
  EXPECT_THAT(must("sextant status beam"), HasSubstr("no licence"));

  hook("");
  must("sextant retry beam");
  expect_optimum(run_beam());
  EXPECT_EQ(must("grep '^2 ' ran.log | cut -d' ' -f2 | sort | xargs"),
            "last lift wind wind wind\n");
  EXPECT_EQ(evaluations("beam")[1]["status"], "ok");
}

TEST_F(CaseTasks, ARunningCaseOutlivesTheFailureOfAnotherUntilItIsKilled) {
  beam(std::string(kTwoCases) + "slow = { down = 1, side = 0 }",
       {.solver = "batch = 1\nmax_evaluations = 2"});
  hook(
      R"(case $id$SEXTANT_CASE in 1lift) await gate;; 1wind) exit 3;; 1slow | 2*) await never;; esac)");
  start_coordinator();
  start_worker("--slots 3");
  must("sextant submit beam.toml");
  ASSERT_TRUE(await_runs(4));
  write("gate", "");
  ASSERT_TRUE(eventually([&] { return tasks_at(1) == "lift ok, slow running, wind failed"; }));
  must("sextant kill beam 1");
  EXPECT_EQ(tasks_at(1), "lift ok, slow not run, wind failed");
  must("sextant kill beam 2");
  EXPECT_THAT(evaluations("beam")[1]["failure"].get<std::string>(),
              HasSubstr("`sextant kill`, in the case"));
  EXPECT_EQ(await_end("beam")["failed"], 2);
}

TEST_F(CaseTasks, EachHasItsOwnCommandAndTimeout) {
  beam(std::string(kTwoCases) +
           "stuck = { simulation = { command = 'sleep 1d', timeout = '0.1s' } }",
       {.simulation = "timeout = '1d'", .solver = "max_evaluations = 1"});
  EXPECT_THAT(run_beam()["recent_failures"][0]["failure"].get<std::string>(),
              HasSubstr("in the case stuck, the command timed out"));
}

TEST_F(CaseTasks, ACaseThatFallsSilentDoesNotDropOutOfALimit) {
  // Design 1 ends before the case has ever given its stress, and design 4 after.
  hook(R"(case $id$SEXTANT_CASE in 1wind | 4wind) exit 0;; esac)");
  beam(kTwoCases, {.solver = "batch = 1"});
  const Json result = run_beam();
  expect_optimum(result);
  EXPECT_EQ(result["failed"], 2);
  for (const int id : {1, 4}) {
    EXPECT_THAT(evaluations("beam")[id - 1]["failure"].get<std::string>(),
                HasSubstr("in the case wind, the output 'stress' is missing"));
  }
  hook("");
  const std::size_t lift_runs = must("grep '^[14] lift' ran.log").size();
  must("sextant retry beam");
  EXPECT_EQ(run_beam()["failed"], 0);
  EXPECT_EQ(must("grep '^[14] lift' ran.log").size(), lift_runs);
}

TEST_F(CaseTasks, ACaseThatNeverGivesAnOutputIsPointedOut) {
  beam(std::string(kTwoCases) + "gust = { simulation = { command = 'echo stres = 99' } }");
  EXPECT_THAT(must("sextant check beam.toml --in ."), HasSubstr("comes from the case gust"));
  EXPECT_THAT(run_beam()["notes"].dump(), HasSubstr("comes from the case gust"));
}

TEST_F(CaseTasks, ACaseThatIsLeftOutOfOneListIsPointedOut) {
  beam_with_mesh();
  EXPECT_THAT(run_beam()["notes"], testing::IsEmpty());
  hook("");
  beam(std::string(kTwoCases) +
       "gust = { simulation = { command = 'echo stres = 99; echo area = 1' } }");
  edit("beam.toml", "s/lift.area/max(area)/");
  EXPECT_THAT(must("sextant check beam.toml --in ."), HasSubstr("no 'stress' from the case gust"));
  EXPECT_THAT(run_beam("--fresh")["notes"].dump(), HasSubstr("no 'stress' from the case gust"));
}

TEST_F(CaseTasks, OneCasesOutputIsNotComparedWithAnothers) {
  // By position, 1 <= 2 and 100 <= 200.
  beam(R"(lift = { simulation = { command = "echo stress = 1; echo area = 1" } }
wind = { simulation = { command = "echo stress = 100; echo allowed = 2" } }
calm = { simulation = { command = "echo allowed = 200" } })",
       {.solver = "max_evaluations = 1"});
  edit("beam.toml", "s/stress <= 6/stress <= allowed/");
  EXPECT_EQ(run("sextant check beam.toml --in .").status, 1);
  EXPECT_THAT(run_beam()["recent_failures"][0]["failure"].get<std::string>(),
              HasSubstr("the case lift gives 0 values of allowed and 1 of stress"));

  edit("beam.toml", "s/stress <= allowed/stress <= max(allowed)/");
  EXPECT_EQ(run_beam()["best"]["feasible"], true);
}

TEST_F(CaseTasks, StartFromTheFolderAndTheOutputsOfTheirMesh) {
  beam_with_mesh({.simulation = "keep = 'best'", .solver = "batch = 2"});
  const Json result = run_beam();
  expect_optimum(result);
  EXPECT_EQ(result["failed"], 0);
  EXPECT_EQ(runs_in("mesh"), result["evaluations"]);
  EXPECT_EQ(must("cd sextant-data/runs/beam && echo */*"),
            fmt::format("{0}/lift.1 {0}/mesh.1 {0}/wind.1\n", result["best"]["id"].dump()));
}

TEST_F(CaseTasks, AMeshIsMadeAgainIfItsFolderIsGone) {
  beam_with_mesh({.solver = "max_evaluations = 1"});
  hook(std::string(kMeshCheck) + "[ $SEXTANT_CASE = lift ] || exit 3");
  run("sextant run beam.toml --workers 1");
  must("rm -r sextant-data/runs/beam/1 && sextant retry beam");
  hook(kMeshCheck);
  EXPECT_EQ(run_beam()["failed"], 0);
  EXPECT_EQ(must("cut -d' ' -f2 ran.log | xargs"), "mesh lift wind mesh wind\n");
}

TEST_F(CaseTasks, AMeshThatFailsWhenItIsMadeAgainKeepsItsResult) {
  const auto run_with = [&](const std::string& more_cases) {
    beam(R"(lift = { down = 8, side = 0, after = "mesh" }
mesh = { down = 0, side = 0 }
)" + more_cases,
         {.simulation = "keep = 'none'", .solver = "max_evaluations = 1"});
    return run_beam();
  };
  const Json best = run_with("")["best"];
  hook("[ $SEXTANT_CASE != mesh ] || { echo no licence >&2; exit 3; }");
  const Json failure =
      run_with("wind = { down = 0, side = 1, after = 'mesh' }")["recent_failures"][0];
  EXPECT_THAT(failure["failure"].get<std::string>(),
              HasSubstr("in the case mesh, which ran again"));
  EXPECT_EQ(failure["stderr"], "no licence\n");
  EXPECT_EQ(run_with("")["best"]["outputs"], best["outputs"]);
}

TEST_F(CaseTasks, AMeshThatNoWorkerCanReachFailsWithTheCure) {
  beam(R"(mesh = { simulation = { command = 'rm -r "$PWD"' } }
lift = { down = 8, side = 0, after = "mesh" })",
       {.solver = "max_evaluations = 1"});
  EXPECT_THAT(run_beam()["recent_failures"][0]["failure"].get<std::string>(),
              HasSubstr("on a file system that all workers share"));
  EXPECT_EQ(runs(), 0);
}

TEST_F(CaseTasks, TheViewsSayWhichCaseGovernsEachLimit) {
  beam(std::string(kTwoCases) + "calm = { down = 1, side = 0 }");
  edit("beam.toml", "s/^strength.*/&\\nleast = 'min(stress) >= 0.1'/");
  expect_optimum(run_beam());
  const Json best = run("sextant best beam --json").json();
  EXPECT_THAT(best["constraints"]["strength"]["governing_cases"],
              testing::UnorderedElementsAre("lift", "wind"));
  EXPECT_THAT(best["constraints"]["least"]["governing_cases"], testing::ElementsAre("calm"));
  EXPECT_THAT(best["objective_cases"], testing::ElementsAre("lift"));
  EXPECT_EQ(best["outputs"]["stress"][2], best["outputs"]["calm.stress"]);
  EXPECT_TRUE(has(best["cases"]["wind"]["folder"].get<std::string>() + "/params.json"));
  EXPECT_THAT(must("sextant best beam"), testing::ContainsRegex("calm .* least\n"));
  must("sextant report beam -o report.html");
  EXPECT_THAT(must("cat report.html"),
              testing::ContainsRegex("<td>least</td>[^\n]*<td>calm</td></tr>"));
}

TEST_F(CaseTasks, AnExportIsImportedWhole) {
  beam_with_mesh();
  const Json result = run_beam();
  must("sextant export beam >all.csv && sextant import beam.toml all.csv --dir other");
  const Json imported = run("sextant status beam --dir other --json").json();
  EXPECT_EQ(imported["imported"], result["evaluations"]);
  EXPECT_EQ(imported["best"]["outputs"], result["best"]["outputs"]);

  write("one.csv", "b,h,lift.area,Lift stress\n1,1,1,48\n");
  expect_refusal("sextant import beam.toml one.csv", 2, "no column is of the case wind");
}

TEST_F(CaseTasks, CheckRunsAllOrThoseThatAreNamed) {
  beam_with_mesh();
  const Json all = run("sextant check beam.toml --in . --json").json();
  EXPECT_EQ(all["objective"], 9);
  EXPECT_THAT(all["constraints"]["strength"]["governing_cases"], testing::ElementsAre("lift"));
  must("rm ran.log && sextant check beam.toml --in . --case wind");
  EXPECT_EQ(must("cut -d' ' -f2 ran.log | xargs"), "mesh wind\n");

  hook("[ $SEXTANT_CASE = lift ] || exit 3");
  const Finished failed = run("sextant check beam.toml --in .");
  EXPECT_EQ(failed.status, 1);
  EXPECT_THAT(failed.output, AllOf(HasSubstr("in the case wind"), HasSubstr("this is wind")));
}

TEST_F(CaseTasks, TwoExperimentsAreFittedAtOnce) {
  // Neither alone can tell k from the slope a.
  write("cold.csv", "force\n2\n4\n");
  write("hot.csv", "force\n1\n2\n");
  write("fit.toml", R"([variables]
k = 1
a = 0.5
[simulation]
command = "echo force = [{{k - a*t}}, {{2*(k - a*t)}}]"
[cases]
cold = { t = 1 }
hot = { t = 2 }
[fit.cold.force]
data = "cold.csv"
[fit.heated]
output = "hot.force"
data = "hot.csv"
column = "force"
)");
  const Json best = run("sextant run fit.toml --json").json()["best"];
  EXPECT_NEAR(best["variables"]["k"].get<double>(), 3, 1e-4);
  EXPECT_NEAR(best["variables"]["a"].get<double>(), 1, 1e-4);
}

TEST_F(CaseTasks, AThousandAreTaken) {
  std::string cases = kTwoCases;
  for (int i = 0; i < 998; ++i)
    cases += fmt::format("c{} = {{ down = {}, side = 0 }}\n", i, i == 700 ? 9 : 1);
  beam(cases, {.solver = "max_evaluations = 1"});
  edit("beam.toml", "s/^command.*/command = 'echo stress = {{down}}; echo area = 1'/");
  EXPECT_EQ(run_beam()["best"]["outputs"]["stress"].size(), 1000);
  EXPECT_THAT(must("sextant status beam"), HasSubstr("strength in c700"));
}

}  // namespace
}  // namespace sextant
