// Learning on a cheap model: `sextant tune`, and campaigns that start from another.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>

#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class TwoStages : public ::testing::Test, protected Sandbox {
 protected:
  /// The coarse optimum is (0.5, 1.5). The fine one is (0.7, 1.3), where all values are 100 higher.
  TwoStages() {
    write_campaign("coarse",
                   R"(print "f =", (x - 1)^2 + (y - 2)^2; print "sum =", x + y; print "far =", x)");
    write_fine("[start]\nfrom = \"coarse\"\n");
  }

  void write_campaign(const std::string& name, const std::string& program,
                      const std::string& rest = "", int far_limit = 50) {
    write(name + ".toml", fmt::format(R"(
[variables]
x = {{ start = -2, min = -4, max = 4 }}
y = {{ start = -1, min = -4, max = 4 }}
[objective]
minimize = "f"
[constraints]
near = "sum <= 2"
wide = "far <= {}"
[simulation]
command = '''awk -v x={{{{x}}}} -v y={{{{y}}}} 'BEGIN {{ OFMT = "%.17g"; {} }}' '''
{}
[solver]
batch = 3
)",
                                      far_limit, program, rest));
  }

  void write_fine(const std::string& rest, const std::string& more_outputs = R"(print "far =", x)",
                  int far_limit = 50) {
    write_campaign(
        "fine",
        R"(print "f =", 100 + (x - 1.4)^2 + (y - 2)^2; print "sum =", x + y; )" + more_outputs,
        rest, far_limit);
  }

  static void expect_fine_optimum(const Json& status) {
    EXPECT_EQ(status["reason"], "converged") << status;
    EXPECT_NEAR(status["best"]["objective"].get<double>(), 100.98, 1e-3);
  }

  void expect_refused(const std::string& command, const std::string& words) {
    const Finished finished = run(command);
    EXPECT_EQ(finished.status, 2) << finished;
    EXPECT_THAT(finished.error, HasSubstr(words));
  }
};

TEST_F(TwoStages, TheSecondWaitsThroughARestartAndSimulatesTheFirstsBestDesignAnew) {
  Program& coordinator = start_coordinator();
  must("sextant submit coarse.toml && sextant pause coarse && sextant submit fine.toml");
  start_worker("--slots 2");
  coordinator.end_with(SIGKILL);
  start_coordinator();
  ASSERT_TRUE(eventually([&] { return status("fine")["workers"] == 1; }));
  EXPECT_THAT(status("fine")["notes"].dump(), HasSubstr("starts once coarse has finished"));
  EXPECT_TRUE(evaluations("fine").empty());

  must("sextant resume coarse");
  expect_fine_optimum(await_end("fine"));
  const Json first = evaluations("fine")[0];
  EXPECT_EQ(first["variables"], status("coarse")["best"]["variables"]);
  EXPECT_GT(first["objective"].get<double>(), 100);
}

TEST_F(TwoStages, AResumedSecondStageKeepsItsWarmStartWhenTheFirstIsGone) {
  must("sextant run coarse.toml && sextant run fine.toml");
  const Json undisturbed = evaluations("fine");
  must("cp fine.toml whole.toml && echo 'max_evaluations = 3' >> fine.toml");
  ASSERT_EQ(run_out_of_budget("sextant run fine.toml --fresh").json()["evaluations"], 3);
  ASSERT_GT(undisturbed.size(), 3);
  must("sextant delete coarse --yes && cp whole.toml fine.toml && sextant run fine.toml");
  const Json resumed = evaluations("fine");
  ASSERT_EQ(resumed.size(), undisturbed.size());
  for (std::size_t i = 0; i < resumed.size(); ++i) {
    EXPECT_EQ(resumed[i]["variables"], undisturbed[i]["variables"]) << i;
  }
}

TEST_F(TwoStages, DroppedConstraintsNeedNoOutputAndAreNamedInTheResult) {
  write_fine("[start]\nfrom = \"coarse\"\ndrop_inactive = true\n", "");
  must("sextant run coarse.toml");
  EXPECT_THAT(must("sextant run fine.toml"), AllOf(HasSubstr("not checked"), HasSubstr("wide")));
  expect_fine_optimum(status("fine"));
  EXPECT_EQ(status("fine")["unchecked"], Json({"wide"}));
  EXPECT_THAT(run("sextant run fine.toml").error, HasSubstr("has finished already"));
}

TEST_F(TwoStages, AConstraintWithAnotherLimitIsNotDropped) {
  write_fine("[start]\nfrom = \"coarse\"\ndrop_inactive = true\n", R"(print "far =", x)", 0);
  must("sextant run coarse.toml && sextant run fine.toml");
  EXPECT_EQ(status("fine")["unchecked"], Json::array());
  EXPECT_NEAR(status("fine")["best"]["variables"]["x"].get<double>(), 0.0, 1e-3);
}

TEST_F(TwoStages, AWaitThatCouldNeverEndIsRefused) {
  expect_refused("sextant run fine.toml", "run or submit that one first");
  Program& coordinator = start_coordinator();
  must("sextant submit coarse.toml && sextant submit fine.toml");
  must(R"(cp coarse.toml circle.toml && printf '[start]\nfrom = "fine"\n' >> coarse.toml)");
  expect_refused("sextant submit coarse.toml", "waits for it in turn");
  coordinator.end_with(SIGTERM);
  expect_refused("sextant run fine.toml", "has not finished and has no workers");
  write_fine("[start]\nfrom = \"fine\"\n");
  expect_refused("sextant run fine.toml", "start.from");
}

TEST_F(TwoStages, AFirstStageWithoutADesignPausesTheSecond) {
  start_coordinator();
  must("sextant submit coarse.toml && sextant submit fine.toml && sextant cancel coarse");
  const Json status = await_end("fine");
  EXPECT_EQ(status["state"], "paused");
  EXPECT_THAT(status["explanation"].get<std::string>(),
              HasSubstr("without a design to start from"));
}

TEST_F(TwoStages, TunePrintsATableThatNeedsTheRoundsItSays) {
  must("echo 'max_evaluations = 14' >> coarse.toml");
  const std::string printed = must("TMPDIR=$PWD sextant tune coarse.toml --max-batch 2");
  EXPECT_THAT(printed, AllOf(HasSubstr("with resample"), HasSubstr("batch 1"),
                             HasSubstr("initial_radius 0.1"), HasSubstr("max_evaluations = 14")));
  EXPECT_FALSE(has("sextant-data"));
  const int rounds = std::stoi(printed.substr(printed.find("\n#") + 2));

  write("tuned.txt", printed);
  must(
      R"(sed '/^\[solver\]/,$d' coarse.toml | cat - tuned.txt > tuned.toml && sextant run tuned.toml)");
  // Within a thousandth of the way from 18 at the start down to 0.5.
  const Json all = evaluations("tuned");
  const auto near = std::find_if(all.begin(), all.end(), [](const Json& each) {
    return each["feasible"] == true && each["objective"] <= 0.5175;
  });
  ASSERT_NE(near, all.end());
  EXPECT_EQ((*near)["round"], rounds) << printed;
}

TEST_F(TwoStages, TuneGivesUpOnABrokenSimulation) {
  write_campaign("coarse", "exit 7");
  const Finished finished = run("TMPDIR=$PWD sextant tune coarse.toml");
  EXPECT_EQ(finished.status, 3) << finished;
  EXPECT_THAT(finished.error,
              AllOf(HasSubstr("keeps failing"), ::testing::Not(HasSubstr("trial 2"))));
}

TEST_F(TwoStages, StartingMultipliersMayNameAConstraintThatIsThenDropped) {
  write_fine("[start]\nfrom = \"coarse\"\ndrop_inactive = true\n");
  must(R"(printf 'method = "ecdfo"\nmultipliers = { near = -1.4, wide = 0 }\n' >> fine.toml)");
  must("sextant run coarse.toml && sextant run fine.toml");
  expect_fine_optimum(status("fine"));
  EXPECT_EQ(status("fine")["unchecked"], Json({"wide"}));
  must("sed -i 's/wide = 0/narrow = 0/' fine.toml");
  expect_refused("sextant run fine.toml", "narrow, which is no constraint");
}

TEST_F(TwoStages, MethodOptionsReachTheirMethodAndNoOther) {
  must("echo 'model_search = false' >> coarse.toml");
  expect_refused("sextant run coarse.toml", R"(solver.model_search: it is for method = "mads")");
  must(R"(printf 'method = "mads"\ninitial_radius = 0.5\nmax_evaluations = 3\n' >> coarse.toml)");
  must("sextant run coarse.toml");
  // A poll point lies a frame away along one variable, whose meaningful change is its start.
  const Json polled = evaluations("coarse")[1]["variables"];
  EXPECT_NEAR(std::max(std::abs(polled["x"].get<double>() + 2) / 2,
                       std::abs(polled["y"].get<double>() + 1)),
              0.5, 1e-9);
}

}  // namespace
}  // namespace sextant
