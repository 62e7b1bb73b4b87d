// The tables [choices] and [constants].

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "common/spec/conversion.h"
#include "common/spec/round_width.h"
#include "common/spec/spec_version.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

using ::testing::ElementsAre;

struct ChoiceLines {
  std::string choices = "skin.al = { allow = 220, E = 71e3 }\nskin.ti = { allow = 550, E = 114e3 }";
  std::string constants = "load = 2";
  std::string require = "stress * load <= skin.allow";
  std::string command = "run {{x}} {{skin.E}}";
  std::string rest;
};

v1::CampaignSpec spec_of_choices(const ChoiceLines& lines) {
  return spec_from_toml(
      fmt::format("[choices]\n{}\n[constants]\n{}\n[variables]\nx = 1\n[constraints]\nstrong = "
                  "'{}'\n[simulation]\ncommand = '{}'\n{}\n",
                  lines.choices, lines.constants, lines.require, lines.command, lines.rest));
}

TEST(ChoiceKeys, ADesignHasTheVariablesThenTheChoicesAndThenTheConstants) {
  const v1::CampaignSpec spec = spec_of_choices({});
  EXPECT_THAT(variable_names(spec), ElementsAre("x", "skin", "skin.E", "skin.allow", "load"));
  EXPECT_THAT(needed_outputs(spec), ElementsAre("stress"));
  EXPECT_EQ(version_needed_to_simulate(spec), 7);
}

TEST(ChoiceKeys, AFirstRoundHasADesignForEachPropertyOrElseForEachOption) {
  const auto width_with = [](const std::string& choices) {
    return designs_for_slopes({to_variables(
        spec_of_choices({.choices = choices, .require = "f <= 1", .command = "run"}))});
  };
  EXPECT_EQ(width_with("skin = ['a', 'b', 'c', 'd']"), 2 + 3);
  EXPECT_EQ(width_with("skin = { a.E = 1, b.E = 2, c.E = 3, d.E = 4 }"), 2 + 1);
}

TEST(ChoiceKeys, OnlyWhatNoTextOfTheSimulationNamesIsLeftToTheFormulas) {
  EXPECT_THAT(formula_only_of(spec_of_choices({})), ElementsAre("load", "skin.allow"));
  EXPECT_THAT(formula_only_of(spec_of_choices({.command = "run {{x}} {{2*load}}"})),
              ElementsAre("skin.allow"));
  EXPECT_THAT(formula_only_of(spec_of_choices({.rest = "env = { KEY = 'allow' }"})),
              ElementsAre("load"));
  EXPECT_THAT(formula_only_of(spec_of_choices({.rest = "reads = 'load'"})),
              ElementsAre("skin.allow"));
  EXPECT_THAT(formula_only_of(spec_of_choices({.command = "run {{x}} $SEXTANT_CONSTANTS"})),
              ElementsAre());
  EXPECT_THAT(
      formula_only_of(spec_of_choices(
          {.constants = "load_2 = 1", .require = "f <= load_2", .command = "run {{x}} load$k"})),
      ElementsAre());
  // This one must take x from params.json, and may take more.
  EXPECT_THAT(formula_only_of(spec_of_choices({.command = "run {{skin.E}}"})), ElementsAre());
}

TEST(ChoiceKeys, MistakesAreNamedWithLineKeyAndCure) {
  const std::vector<std::pair<ChoiceLines, std::string>> mistakes = {
      {{.choices = "skin = []"}, ":2: choices.skin: .*no options"},
      {{.choices = "skin = [1, 2]"}, ":2: choices.skin: numbers have an order"},
      {{.choices = "skin = ['a', 'a']", .command = "run"}, ":2: choices.skin: .*option a twice"},
      {{.choices = "skin = ['a', ' b']"}, ":2: .*no blanks at its ends"},
      {{.choices = "skin = { start = 'a' }"}, ":2: choices.skin.start: an option is a table"},
      {{.choices = "skin.a = { E = 1 }\nskin.b = { e = 1 }"},
       ":2: choices.skin: .*b lacks the property E"},
      {{.choices = "skin.a = { E = '70 GPa' }"}, ":2: choices.skin.a.E: '70 GPa' is text"},
      {{.choices = "x = ['a']"}, ":2: choices.x: .*has this name too"},
      {{.constants = "load = [1, 2]"}, ":5: constants.load: a constant is one number"},
      {{.constants = "load = inf"}, ":5: constants.load: give a finite number"},
      {{.constants = "skin = 1"}, ":5: constants.skin: .*has this name too"},
      {{.require = "stress <= skin.alow"}, ":9: constraints.strong: .*did you mean 'skin.allow'"},
      {{.require = "stress <= skin"}, ":9: constraints.strong: .*skin is a choice"},
      {{.command = "run {{skin + 1}}"}, ":11: simulation.command: .*skin is a choice"},
      {{.rest = "reads = 'lod'"}, ":12: simulation.reads: .*did you mean 'load'"},
      {{.rest = "[solver]\nmethod = 'mads'"}, "mads.*the choice skin"},
      {{.choices = "skin = ['a', 'b c']",
        .require = "f <= 1",
        .command = "run",
        .rest = "protocol = 'dakota'"},
       "Dakota driver could not read the option 'b c'"},
      {{.choices = "skin = ['a', '$(b)']", .require = "f <= 1", .command = "eval run {{skin}}"},
       "simulation.command: "}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT(
        [&] { return spec_of_choices(mistake.first); },
        ::testing::ThrowsMessage<CampaignFileError>(::testing::ContainsRegex(mistake.second)));
  }
}

}  // namespace
}  // namespace sextant
