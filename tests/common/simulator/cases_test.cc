// What one case's simulation is given, and what is read from it.

#include <nlohmann/json.hpp>

#include "common/simulator/run_folder.h"
#include "common/spec/spec_version.h"
#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

TEST(CaseInputs, TextStaysTextInACommandHoweverItIsQuoted) {
  const std::string text = "a  b'; touch x; \"$(touch x)\" `touch x` \\ * é\n";
  for (const char* word :
       {"{{label}}", "\"{{label}}\"", "'{{label}}'", "\"$(printf %s. {{label}})\""}) {
    ScratchFolder folder;
    v1::CampaignSpec spec = spec_from_toml(drag_campaign("[cases]\na = { label = '' }"));
    spec.mutable_simulation()->set_command(std::string(": \"'\" \\'; printf %s ") + word);
    spec.mutable_cases(0)->mutable_values(0)->set_text(text);
    const Invocation invocation =
        prepare_run_folder(first_case(spec), {.point = {1, 2}, .folder = folder.path()});
    ShellCommand command{.text = invocation.command, .folder = folder.path()};
    for (const auto& [name, value] : invocation.environment) command.environment[name] = value;
    const bool has_dot = std::string_view(word).find('.') != std::string_view::npos;
    EXPECT_EQ(capture_shell(command).output, has_dot ? text + "." : text) << invocation.command;
    EXPECT_FALSE(exists(folder.path() / "x"));
    EXPECT_EQ(nlohmann::json::parse(read_file(folder.path() / "params.json"))["label"], text);
  }
}

TEST(CaseInputs, HaveItsValuesAndThoseOfEarlierCases) {
  ScratchFolder folder;
  folder.write("mesh.1/grid", "cells");
  const v1::CampaignSpec spec = spec_from_toml(
      drag_campaign("[cases]\nflow = { steps = 200, mach = 1.0, grid = 'fine', after = 'mesh' }\n"
                    "mesh = { simulation = { command = 'true' } }",
                    "run {{steps}} {{2*steps}} {{mach}} {{mach*y:.2f}} {{grid}} {{mesh.cells:d}}"));
  AttemptInputs inputs{.point = {1, 2}, .folder = folder.path() / "flow.1"};
  inputs.after = {{"mesh", folder.path() / "mesh.1", {{"cells", 12}}, {{"sizes", {1, 2}}}}};
  const Invocation invocation = prepare_run_folder(first_case(spec), inputs);
  EXPECT_EQ(invocation.command, "run 200 400 1.0 2.00 fine 12");
  EXPECT_THAT(invocation.environment, testing::Contains(testing::Pair("SEXTANT_CASE", "flow")));
  EXPECT_EQ(read_file(inputs.folder / "mesh/grid"), "cells");
  const auto given = nlohmann::json::parse(read_file(inputs.folder / "params.json"));
  EXPECT_TRUE(given["steps"].is_number_integer());
  EXPECT_EQ(given["mesh"]["sizes"][1], 2);
  EXPECT_EQ(given["mesh"]["folder"], (folder.path() / "mesh.1").string());

  inputs.after[0].outputs.clear();
  EXPECT_THAT(
      [&] { return prepare_run_folder(first_case(spec), inputs); },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("'mesh.cells' is no variable")));
}

TEST(CaseInputs, HaveThePlaceholdersInTheirValuesFilledIn) {
  ScratchFolder folder;
  folder.write("deck.tmpl", "{{alpha:.2f}} {{2*twice}} {{name}}");
  const v1::CampaignSpec spec = spec_from_toml(folder, drag_campaign(R"([cases.flow]
simulation = { templates = ['deck.tmpl'], env = { ALPHA = '{{alpha}}' } }
alpha = '{{y}}'
twice = '{{2*alpha}}'
count = '{{steps + 1}}'
steps = 7
name = 'run {{alpha:.0f}} of {{mesh.cells:d}} {{"{{"}}y}}'
after = 'mesh'
[cases.mesh]
simulation = { command = 'true' })",
                                                                     "run {{alpha}} {{count}}"));
  AttemptInputs inputs{.point = {1, 2}, .folder = folder.path() / "flow.1"};
  inputs.after = {{"mesh", folder.path() / "mesh.1", {{"cells", 12}}, {}}};
  const Invocation invocation = prepare_run_folder(first_case(spec), inputs);
  EXPECT_EQ(invocation.command, "run 2.0 8");
  EXPECT_THAT(invocation.environment, testing::Contains(testing::Pair("ALPHA", "2.0")));
  EXPECT_EQ(read_file(inputs.folder / "deck"), "2.00 8.0 run 2 of 12 {{y}}");
  EXPECT_THAT(read_file(inputs.folder / "params.json"),
              testing::HasSubstr(R"("alpha": 2.0, "twice": 4.0, "count": 8, "steps": 7, )"
                                 R"("name": "run 2 of 12 {{y}}")"));
  EXPECT_EQ(version_needed_by(spec), 4);
}

TEST(CaseInputs, HaveThePlaceholdersInTheirValuesChecked) {
  const auto refusal = [](const std::string& values, const std::string& command) -> std::string {
    try {
      spec_from_toml(drag_campaign(
          "[variables.gauge]\nvalues = [1, 1.25]\nstart = 1\n[cases]\na = { v = '{{x}}' }\nb = { " +
              values + " }",
          command));
    } catch (const std::exception& error) {
      return error.what();
    }
    return "";
  };
  using testing::HasSubstr;
  EXPECT_THAT(refusal("v = '{{gage}}'", "run"),
              testing::AllOf(HasSubstr("cases.b.v"), HasSubstr("did you mean 'gauge'")));
  EXPECT_THAT(refusal("v = '{{x'", "run"), HasSubstr("not closed"));
  EXPECT_THAT(refusal("v = '{{v}}'", "run"), HasSubstr("only the values after it"));
  EXPECT_THAT(refusal("v = '{{a.drag}}'", "run"), HasSubstr(R"(add after = "a")"));
  EXPECT_THAT(refusal("v = '{{gauge:.1f}}'", "run"), HasSubstr("allowed value 1.25"));
  EXPECT_THAT(refusal("v = '{{gauge}}'", "run {{v:.1f}}"), HasSubstr("allowed value 1.25"));
  EXPECT_THAT(refusal("v = '{{x}} deg'", "run {{2*v}}"), HasSubstr("'v' is text"));
  EXPECT_EQ(refusal("v = '{{1/(x - 1)}}'", "run {{v:.1f}}"), "");
}

TEST(CaseOutputs, MayBeAbsentButNotUnreadable) {
  const auto failure = [](const std::string& entry, const WrittenFiles& files) {
    return results_of("[cases]\na = {}\n[outputs]\n" + entry, files).failure;
  };
  const std::string in_table = "drag = { file = 't.dat', column = 'Cd' }";
  const std::string in_json = "drag = { json = 'forces.drag' }";
  EXPECT_EQ(failure("", {{"stdout", "lift = 1\n"}}), "");
  EXPECT_EQ(failure(in_table, {}), "");
  EXPECT_EQ(failure(in_table, {{"t.dat", "Cl Cm\n1 2\n"}}), "");
  EXPECT_EQ(failure(in_json, {{"results.json", R"({"mass": 1})"}}), "");

  EXPECT_NE(failure("", {{"stdout", "drag = nan\n"}}), "");
  EXPECT_NE(failure("", {{"stdout", "drag = 1e20\n"}}), "");
  EXPECT_NE(failure("", {{"results.json", R"({"drag": null})"}}), "");
  EXPECT_NE(failure(in_table, {{"t.dat", "Cl Cd\n1 *****\n"}}), "");
  EXPECT_NE(failure(in_json, {{"results.json", R"({"forces": {"drag": )"}}), "");
  EXPECT_THAT(failure("[constraints]\nup = 'a.lift >= 1'", {{"stdout", "drag = 1\n"}}),
              testing::HasSubstr("'lift' is missing"));
}

}  // namespace
}  // namespace sextant
