#include "common/spec/cases.h"

#include <gmock/gmock.h>

#include "common/spec/conversion.h"
#include "common/spec/job_types.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

using testing::ElementsAre;

TEST(CaseTable, OverridesOnlyWhatACaseGives) {
  const v1::CampaignSpec spec = spec_from_toml(drag_campaign(R"(retries = 2
restartable = true
timeout = "1h"
env = { A = 1, B = 2 }
fail_if = "diverged"
[cases]
usual = {}
own = { simulation = { retries = 0, restartable = false, env = { B = 3 }, fail_if = "nan" } })"));
  const Cases cases(spec);
  EXPECT_EQ(cases.simulation(0).retries(), 2);
  EXPECT_EQ(
      cases.simulation(1).ShortDebugString(),
      R"(command: "./run.sh" timeout_seconds: 3600 env { name: "A" value: "1" } )"
      R"(env { name: "B" value: "3" } fail_if { pattern: "diverged" } fail_if { pattern: "nan" })");
}

TEST(CaseTable, NeedsNoSimulationIfEachCaseHasACommand) {
  const std::string start =
      "[variables]\nx = 1\n[objective]\nminimize = 'a.f'\n[cases]\n"
      "a = { simulation = { command = 'true' } }\n";
  EXPECT_EQ(spec_from_toml(start).cases(0).simulation().command(), "true");
  EXPECT_THAT([&] { spec_from_toml(start + "b = {}"); },
              testing::ThrowsMessage<CampaignFileError>(
                  testing::HasSubstr(":7: cases.b: it has no command")));
}

TEST(CaseTable, SharesJobsAmongCasesThatAskForTheSame) {
  const std::vector<JobType> types = job_types_of(spec_from_toml(drag_campaign(R"([slurm]
max_jobs = 5
nodes = 1
partition = "main"
[cases]
a = { slurm = { nodes = 4 } }
b = {}
c = { slurm = { nodes = 4 } }
d = { slurm = { nodes = 1 } })")));
  ASSERT_EQ(types.size(), 2);
  EXPECT_THAT(types[0].cases, ElementsAre(0, 2));
  EXPECT_EQ(types[0].slurm.ShortDebugString(), R"(max_jobs: 5 partition: "main" nodes: 4)");
  EXPECT_THAT(types[1].cases, ElementsAre(1, 3));
  EXPECT_EQ(types[1].id, "");
}

TEST(CaseTable, LetsOutputsAndFitsNameOneCase) {
  ScratchFolder folder;
  folder.write("cold.csv", "u,force\n0,1\n1,2\n");
  const v1::CampaignSpec spec = spec_from_toml(folder, drag_campaign(R"([cases]
cold = {}
hot = {}
[outputs]
drag = { file = "all.dat", column = 2, noise = 0.5 }
hot.drag = { file = "hot.dat", column = 3, noise = 2 }
[fit.cold.force]
data = "cold.csv"
x = "u"
simulated_x = "u")"));
  const Cases cases(spec);
  EXPECT_EQ(cases.resolve(0).outputs.at(0).file(), "all.dat");
  ASSERT_EQ(cases.resolve(1).outputs.size(), 1);
  EXPECT_EQ(cases.resolve(1).outputs[0].file(), "hot.dat");
  EXPECT_THAT(cases.resolve(0).needed_outputs, ElementsAre("force", "u"));
  EXPECT_THAT(cases.resolve(1).needed_outputs, testing::IsEmpty());
  const Outputs noise = to_statement(spec).output_noise;
  EXPECT_EQ(noise.at("cold.drag"), 0.5);
  EXPECT_EQ(noise.at("hot.drag"), 2);
}

TEST(CaseTable, NamesTheMistakeAndItsCure) {
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"a = { after = 'b' }\nb = { after = 'c' }\nc = { after = ['d', 'b'] }\nd = {}",
       ":10: cases.b.after: there is a cycle, in which no case could start: b after c after b"},
      {"a = { after = 'a' }", "a after a"},
      {"mesh = {}\na = { after = 'mseh' }", "there is no case 'mseh'; did you mean 'mesh'?"},
      {"mesh = {}\na = { afer = 'mesh' }", "cases.a.afer: unknown key; did you mean 'after'?"},
      {"a = { command = './other.sh' }", "write simulation = { command = ... }"},
      {"a = { simulaton = { timeout = '1h' } }", "did you mean 'simulation'?"},
      {"a = { simulation = { timeuot = '1h' } }", "cases.a.simulation.timeuot: unknown key"},
      {"a = { simulation = { timeout = '0s' } }", "cases.a.simulation.timeout: give a time above"},
      {"a = { x = 3 }", "cases.a.x: a variable has this name"},
      {"a = { load = [1, 2] }", "cases.a.load: a value of a case is one number, or text"},
      {"a = { load = inf }", "cases.a.load: give a finite number"},
      {"take-off = {}", "cases.take-off: a formula could not use this name"},
      {"a = 3", "cases.a: it is 3; give a table"},
      {"", "cases: there are none"},
      {"a = { slurm = { nodes = 2 } }", "cases.a.slurm: the campaign has no pool"},
      {"a = { slurm = { max_jobs = 2 } }\n[slurm]", "move it to [slurm]"},
      {"a = { mach = 1, simulation = { command = 'run {{mahc}}' } }",
       "cases.a: simulation.command: in the placeholder 'mahc'"},
      {"a = { grid = 'fine', simulation = { command = 'run {{grid:5}}' } }", "'grid' is text"},
      {"m = {}\na = { simulation = { command = 'run {{m.cells}}' } }", R"(add after = "m")"},
      {"cold = {}\n[outputs]\nf = {}\ncodl.f = { noise = 1 }",
       ":12: outputs.codl: 'codl' is no case; did you mean 'cold'?"},
      {"cold = {}\n[fit.hot.force]\ndata = 'hot.csv'", "fit.hot: 'hot' is no case"},
      {"cruise = {}\n[constraints]\nlift = 'cruse.lift >= 1'",
       ":11: constraints.lift: in 'cruse.lift', 'cruse' is no case; did you mean 'cruise'?"}};
  for (const auto& [lines, words] : mistakes) {
    const std::string text = drag_campaign("[cases]\n" + lines);
    EXPECT_THAT([&] { spec_from_toml(text); },
                testing::ThrowsMessage<CampaignFileError>(testing::HasSubstr(words)));
  }
}

}  // namespace
}  // namespace sextant
