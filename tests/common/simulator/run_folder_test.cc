#include "common/simulator/run_folder.h"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <re2/re2.h>

#include <thread>

#include "common/os/process.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

class RunFolder : public testing::Test {
 protected:
  Invocation prepare(const std::string& more_lines, const std::string& command = "./run.sh") {
    spec = spec_from_toml(home, drag_campaign(more_lines, command));
    return prepare_run_folder(first_case(spec), inputs);
  }

  [[nodiscard]] std::string content_of(const std::string& name) const {
    return read_file(inputs.folder / name);
  }

  ScratchFolder home;
  ScratchFolder runs;
  v1::CampaignSpec spec;
  AttemptInputs inputs{.evaluation = 7, .point = {0.25, 0.1 + 0.2}, .folder = runs.path() / "7"};
};

TEST_F(RunFolder, HoldsFilesTemplatesAndThePoint) {
  home.write("run.sh", "#!/bin/sh\n");
  home.write("my case/mesh", "nodes");
  home.write("my case/U.tmpl", "U {{2 * x}};\r\n");
  home.write("my case/U", "left by a run by hand");
  const Invocation invocation = prepare(
      "files = ['run.sh', 'my case/']\ntemplates = ['my case/U.tmpl']\nenv = { SPEED = '{{x}} "
      "m/s', N = 4 }",
      "./run.sh {{x}} {{y:.2f}}");

  EXPECT_EQ(invocation.command, "./run.sh 0.25 0.30");
  EXPECT_EQ(content_of("params.json"), "{\"x\": 0.25, \"y\": 0.30000000000000004}\n");
  EXPECT_EQ(content_of("my case/mesh"), "nodes");
  EXPECT_EQ(content_of("my case/U"), "U 0.5;\r\n");
  EXPECT_EQ(::access((inputs.folder / "run.sh").c_str(), X_OK), 0);
  using testing::Pair;
  EXPECT_THAT(invocation.environment,
              testing::IsSupersetOf({Pair("SEXTANT_EVALUATION", "7"), Pair("SEXTANT_ATTEMPT", "1"),
                                     Pair("SPEED", "0.25 m/s"), Pair("N", "4")}));
}

TEST_F(RunFolder, GivesEveryProtocolAnIntegerWithoutAPoint) {
  const auto prepare_for = [&](const std::string& protocol) {
    inputs.folder = runs.path() / protocol;
    inputs.point = {12, 1.2, 3};
    return prepare_run_folder(
        first_case(spec_from_toml(
            "[variables]\nn = { start = 1, integer = true }\nt = { values = [1, 1.2] }\n"
            "x = 1\n[objective]\nminimize = 'drag'\n[simulation]\n"
            "command = 'run {{n}}'\nprotocol = '" +
            protocol + "'")),
        inputs);
  };
  EXPECT_EQ(prepare_for("sextant").command, "run 12");
  EXPECT_EQ(content_of("params.json"), "{\"n\": 12, \"t\": 1.2, \"x\": 3.0}\n");
  prepare_for("nomad");
  EXPECT_EQ(content_of("input.txt"), "12 1.2 3.0\n");
  prepare_for("dakota");
  EXPECT_THAT(content_of("params.in"),
              testing::AllOf(testing::ContainsRegex(" 12 n\n +1.200000000000000e.00 t\n"),
                             testing::ContainsRegex(" 1 derivative_variables\n +3 DVV_1:x\n")));
  prepare_for("dakota-aprepro");
  EXPECT_THAT(content_of("params.in"), testing::ContainsRegex(" n += +12 }"));
}

TEST_F(RunFolder, AScriptCanBeRunAtOnceWhileOtherThreadsStartProcesses) {
  permissions(home.write("run.sh", "#!/bin/sh\n"), std::filesystem::perms::owner_all);
  prepare("files = ['run.sh']");
  // They keep every core busy, so that a process is often held up while it starts.
  std::vector<std::jthread> others(8);
  for (std::jthread& other : others) {
    other = std::jthread([](const std::stop_token& stop) {
      while (!stop.stop_requested()) Process({.arguments = {"true"}}).wait();
    });
  }
  for (int round = 0; round < 300; ++round) {
    inputs.folder = runs.path() / fmt::format("round-{}", round);
    std::ignore = prepare_run_folder(first_case(spec), inputs);
    ASSERT_EQ(Process({.arguments = {inputs.folder / "run.sh"}}).wait().status, 0);
  }
}

TEST_F(RunFolder, LinksALargeInputAndNoticesIfItChanges) {
  const std::filesystem::path mesh = home.write("mesh.bin", "");
  std::filesystem::resize_file(mesh, 1U << 30U);
  prepare("files = ['mesh.bin']");
  EXPECT_EQ(std::filesystem::read_symlink(inputs.folder / "mesh.bin"),
            std::filesystem::canonical(mesh));

  std::filesystem::resize_file(mesh, 5);
  EXPECT_THAT([&] { return prepare_run_folder(first_case(spec), inputs); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("has changed")));
}

TEST_F(RunFolder, NeverOffersEarlierResultsAsNew) {
  home.write("case/forces.dat", "drag = 1");
  home.write("case/state", "cold");
  prepare("files = ['case']\n[outputs]\ndrag.file = 'case/forces.dat'");
  EXPECT_FALSE(std::filesystem::exists(inputs.folder / "case/forces.dat"));

  runs.write("7/case/forces.dat", "drag = 2");
  runs.write("7/results.json", "{}");
  runs.write("7/case/state", "warm");
  inputs.attempt = 2;
  static_cast<void>(prepare_run_folder(first_case(spec), inputs));
  EXPECT_FALSE(std::filesystem::exists(inputs.folder / "case/forces.dat"));
  EXPECT_FALSE(std::filesystem::exists(inputs.folder / "results.json"));
  EXPECT_EQ(content_of("case/forces.dat.before-attempt-2"), "drag = 2");
  EXPECT_EQ(content_of("case/state"), "warm");
}

TEST_F(RunFolder, SpeaksToADakotaDriver) {
  EXPECT_EQ(prepare("protocol = 'dakota'").command, "./run.sh params.in results.out");
  EXPECT_THAT(
      content_of("params.in"),
      testing::MatchesRegex(" +2 variables\n +2.500000000000000e-01 x\n +3.0000000000000004e-01 y\n"
                            " +1 functions\n +1 ASV_1:drag\n +2 derivative_variables\n +1 DVV_1:x\n"
                            " +2 DVV_2:y\n +0 analysis_components\n +7 eval_id\n +0 metadata\n"));
}

TEST_F(RunFolder, SpeaksToADakotaDriverInApreprosFormat) {
  EXPECT_EQ(prepare("protocol = 'dakota-aprepro'").command, "./run.sh params.in results.out");
  std::string text = content_of("params.in");
  RE2::GlobalReplace(&text, " +", " ");
  EXPECT_EQ(
      text,
      " { DAKOTA_VARS = 2 }\n { x = 2.500000000000000e-01 }\n { y = 3.0000000000000004e-01 }\n"
      " { DAKOTA_FNS = 1 }\n { ASV_1:drag = 1 }\n { DAKOTA_DER_VARS = 2 }\n { DVV_1:x = 1 }\n"
      " { DVV_2:y = 2 }\n { DAKOTA_AN_COMPS = 0 }\n { DAKOTA_EVAL_ID = 7 }\n"
      " { DAKOTA_METADATA = 0 }\n");
}

TEST_F(RunFolder, SpeaksToANomadDriver) {
  EXPECT_EQ(prepare("protocol = 'nomad'").command, "./run.sh input.txt");
  EXPECT_EQ(content_of("input.txt"), "0.25 0.30000000000000004\n");
}

}  // namespace
}  // namespace sextant
