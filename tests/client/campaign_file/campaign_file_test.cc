#include "client/campaign_file/campaign_file.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>

#include "common/spec/conversion.h"
#include "tests/harness/full_campaign.h"
#include "tests/harness/mangling.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

std::string without_source(v1::CampaignSpec spec) {
  spec.clear_source();
  return spec.DebugString();
}

TEST(CampaignFile, GivesEveryKeyToTheSpec) {
  v1::CampaignSpec expected;
  ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(R"spec(
    name: "flügel"
    variables { name: "span" start: 34 min: 30 max: 40 scale: 5 }
    variables { name: "λ" start: 1 min: 0.01 max: 100 log: true }
    variables { name: "翼幅" start: 3 }
    objective { formula: "lift / drag + λ" maximize: true }
    constraints { name: "trim" require: "moment == 0" }
    constraints { name: "margin" require: "0.05 <= static_margin <= 0.25" tolerance: 1e-3 }
    simulation {
      command: "./run {{span}}" timeout_seconds: 5400 retries: 2 max_attempts: 0 restartable: true
      keep: KEEP_BEST fail_if { pattern: "diverged" } env { name: "THREADS" value: "4" }
    }
    outputs { name: "lift" file: "wing.dat" pattern: "CL\\s+(\\S+)" take: TAKE_MAX noise: 20 }
    outputs { name: "drag" column_number: 3 }
    solver { batch: 8 max_evaluations: 500 seed: 7 asynchronous: true }
    slurm {
      max_jobs: 8 time_seconds: 129600 options: "--qos=long" setup: "module purge\nmodule load foam"
      max_node_hours: 100 deadline_unix_seconds: 2000000000
    }
    notify { command: "mail me" })spec",
                                                            &expected));
  EXPECT_EQ(without_source(spec_from_toml(kFullCampaign)), expected.DebugString());
}

TEST(CampaignFile, ReadsTheSameHoweverItWasSaved) {
  const std::string clean(kFullCampaign);
  for (const std::string& saved :
       {"\xEF\xBB\xBF" + clean, with_crlf(clean), as_utf16(with_crlf(clean)), as_utf16(clean, true),
        "# Fl\xFCgel, 20 \xB0\n" + clean}) {
    EXPECT_EQ(without_source(spec_from_toml(saved)), without_source(spec_from_toml(clean)));
  }
}

TEST(CampaignFile, MistakesAreNamedWithLineKeyAndCure) {
  struct Mistake {
    std::string right;
    std::string wrong;
    std::string message;
  };
  const std::vector<Mistake> mistakes = {
      {"timeout", "timeuot", ":13: simulation.timeuot: unknown key; did you mean 'timeout'"},
      {"[solver]", "[solvers]", ":23: solvers: unknown key; did you mean 'solver'"},
      {"min = 30", "min = 50", ":3: variables.span: .*50.*40"},
      {"start = 34.0", "start = '34'", ":3: variables.span.start: .*without quotes"},
      {"start = 34.0", "start = 34,5", ":3: .*decimal point"},
      {"drag + λ", "drag +", ":7: objective.maximize: "},
      {"moment == 0", "moment = 0", ":9: constraints.trim: .*=="},
      {"{{span}}", "{{spam}}", ":12: simulation.command: .*did you mean 'span'"},
      {"\"1h30m\"", "90", ":13: simulation.timeout: .*\"90s\""},
      {"retries = 2", "retries = -1", ":14: simulation.retries: .*not negative"},
      {"retries = 2", "files = ['wing.tml']",
       ":14: simulation.files: 'wing.tml' does not exist.*wing.toml"},
      {"\"best\"", "\"bets\"", ":17: simulation.keep: .*did you mean 'best'"},
      {"\"best\"", "“best”", ":17: .*straight quotes"},
      {"\"best\"", "best", ":17: .*between quotes"},
      {R"('CL\s+(\S+)')", R"x("CL\s+(\S+)")x", ":21: .*single quotes"},
      {R"((\S+))", R"(\S+)", ":21: outputs.lift.pattern: it has 0 groups"},
      {"column = 3", "column = 3, json = 'a'", ":22: outputs.drag.json: .*keep one"},
      {"batch = 8", "batch = 0", ":24: solver.batch: .*from 1"},
      {"batch = 8", "method = 'simplex'", ":24: solver.method: .*sqpdfo"},
      {"command = \"./run {{span}}\"", "", ":11: simulation: `command` is missing"}};
  for (const auto& [right, wrong, message] : mistakes) {
    std::string text(kFullCampaign);
    text.replace(text.find(right), right.size(), wrong);
    EXPECT_THAT([&] { spec_from_toml(text); }, testing::ThrowsMessage<CampaignFileError>(
                                                   testing::ContainsRegex("wing.toml" + message)));
  }
}

TEST(CampaignFile, AFolderIsSentWithoutStateOrLeftovers) {
  ScratchFolder folder;
  for (const char* name : {"run.sh", "results.json", "sextant-data/sextant.db",
                           "sextant-data/client.access", ".git/HEAD", "mesh/a.msh"}) {
    folder.write(name, "content");
  }
  const auto paths_for = [&](const std::string& files) {
    std::vector<std::string> paths;
    const v1::CampaignSpec spec = spec_from_toml(folder, drag_campaign("files = " + files));
    for (const v1::InputFile& file : spec.files()) paths.push_back(file.path());
    return paths;
  };
  EXPECT_THAT(paths_for("['.']"), testing::ElementsAre("mesh", "mesh/a.msh", "run.sh"));
  EXPECT_THAT(paths_for("['*']"), testing::ElementsAre("mesh", "mesh/a.msh", "run.sh"));
  EXPECT_THAT(paths_for("['mesh/*.msh', './run.sh', 'run.sh']"),
              testing::ElementsAre("mesh/a.msh", "run.sh"));
  EXPECT_THAT(paths_for("['" + folder.path().string() + "/mesh/a.msh']"),
              testing::ElementsAre("a.msh"));
}

TEST(CampaignFile, EndlessNestingIsRefused) {
  std::string dotted = "a";
  for (int i = 0; i < 100'000; ++i) dotted += ".a";
  for (const std::string& text : {dotted + " = 1", "a = " + std::string(100'000, '['),
                                  drag_campaign("", "{{" + std::string(100'000, '(') + "}}")}) {
    EXPECT_THROW(spec_from_toml(text), CampaignFileError);
  }
}

}  // namespace
}  // namespace sextant
