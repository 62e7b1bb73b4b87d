// The keys for discrete variables, a global search and two objectives.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "common/spec/check_spec.h"
#include "common/spec/output_sources.h"
#include "common/spec/spec_version.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

struct SearchLines {
  std::string variable = "{ min = 1, max = 4 }";
  std::string objective = "minimize = 'mass'";
  std::string command = "run";
  std::string rest;
};

v1::CampaignSpec spec_with(const SearchLines& lines) {
  return spec_from_toml(
      fmt::format("[variables]\nx = {}\n[objective]\n{}\n[simulation]\ncommand = '{}'\n{}\n",
                  lines.variable, lines.objective, lines.command, lines.rest));
}

TEST(SearchKeys, AStartThatIsLeftOutIsAnAllowedValueInTheMiddle) {
  const auto start_of = [](const std::string& variable) {
    return spec_with({.variable = variable}).variables(0).start();
  };
  EXPECT_EQ(start_of("{ values = [30, 1, 2.5] }"), 2.5);
  EXPECT_EQ(start_of("{ values = [1, 2, 3, 4, 5], min = 3 }"), 4);
  EXPECT_EQ(start_of("{ values = [10,2,\n  300] }"), 10);
  EXPECT_EQ(start_of("{ values = 7 }"), 7);
  EXPECT_EQ(start_of("{ min = 1, max = 4, integer = true }"), 3);
  EXPECT_EQ(start_of("{ min = 1, max = 1000, integer = true, log = true }"), 32);
}

TEST(SearchKeys, TheObjectiveThatIsWrittenFirstIsTheFirst) {
  const auto read = [](const std::string& objective) {
    return spec_with({.objective = objective}).objective().ShortDebugString();
  };
  EXPECT_EQ(read("minimize = ['b', 'a']"), R"(formula: "b" second_formula: "a")");
  EXPECT_EQ(read("maximize = ['b', 'a']"),
            R"(formula: "b" maximize: true second_formula: "a" maximize_second: true)");
  EXPECT_EQ(read("maximize = 'b'\nminimize = 'a'"),
            R"(formula: "b" maximize: true second_formula: "a")");
  EXPECT_EQ(read("minimize = ['b']\nmaximize = 'a'"),
            R"(formula: "b" second_formula: "a" maximize_second: true)");
  EXPECT_EQ(read("maximize = ['b']"), R"(formula: "b" maximize: true)");
}

TEST(SearchKeys, ADriverGivesBothObjectivesBeforeTheConstraints) {
  EXPECT_THAT(driver_responses(first_case(
                  spec_with({.objective = "minimize = ['mass', 'drag']",
                             .rest = "protocol = 'dakota'\n[constraints]\nc = 'lift >= 1'"}))),
              testing::ElementsAre("mass", "drag", "lift"));
}

TEST(SearchKeys, ThoseOfTheBudgetNeedANewCoordinatorButNoNewWorker) {
  for (const std::string key : {"max_rounds = 5", "worthwhile = 2", "worthwhile = '1%'"}) {
    const v1::CampaignSpec spec = spec_with({.rest = "[solver]\n" + key});
    EXPECT_EQ(version_needed_by(spec), 5) << key;
    EXPECT_EQ(Definition(spec).spec_version, 0) << key;
  }
}

TEST(SearchKeys, WorthwhileIsAShareOrAnAmount) {
  const auto gain_at_200 = [](const std::string& value) {
    const Definition read(spec_with({.rest = "[solver]\nworthwhile = " + value}));
    return read.settings.worthwhile.value().gain_at(200);
  };
  EXPECT_DOUBLE_EQ(gain_at_200("'0.5%'"), 1);
  EXPECT_DOUBLE_EQ(gain_at_200("0.5"), 0.5);
  EXPECT_DOUBLE_EQ(gain_at_200("3"), 3);
}

TEST(SearchKeys, EachNeedsThisRelease) {
  EXPECT_EQ(version_needed_by(spec_with(
                {.objective = "minimize = ['mass']", .rest = "[solver]\nsearch = 'local'"})),
            0);
  for (const SearchLines& lines :
       std::vector<SearchLines>{{.variable = "{ start = 1, integer = true }"},
                                {.variable = "{ values = [1, 2] }"},
                                {.objective = "minimize = ['mass', 'drag']"},
                                {.rest = "[solver]\nsearch = 'global'"}}) {
    EXPECT_EQ(version_needed_by(spec_with(lines)), 2);
  }
}

TEST(SearchKeys, MistakesAreNamedWithLineKeyAndCure) {
  const std::string global = "[solver]\nsearch = 'global'\n";
  const std::string mads = "[solver]\nmethod = 'mads'\n";
  const std::string two = "minimize = ['mass', 'drag']";
  const std::vector<std::pair<SearchLines, std::string>> mistakes = {
      {{.variable = "{ values = ['steel', 'oak'] }"},
       ":2: variables.x.values: 'steel' is text.*list them under .choices."},
      {{.variable = "{ start = 1, values = [] }"}, ":2: variables.x.values: it is empty"},
      {{.variable = "{ values = [1, 1,5, 2] }"}, ":2: .*may be decimal commas"},
      {{.variable = "[1, 2]"}, ":2: variables.x: it is a list.*values = "},
      {{.objective = "minimize = 'a'\nminimize = 'b'"}, ":5: .*two objectives as a list"},
      {{.variable = "{ values = [1, true] }"}, ":2: variables.x.values: it is true; give a number"},
      {{.variable = "{ values = [1, inf] }"}, ":2: variables.x: .*inf"},
      {{.variable = "{ values = [1, 1.5], integer = true }"}, ":2: variables.x: .*1.5"},
      {{.variable = "{ values = [1, 2], min = 3 }"}, ":2: variables.x: "},
      {{.variable = "{ min = 0.2, max = 0.8, integer = true }"}, ":2: variables.x: "},
      {{.variable = "{ values = [1, 1.25] }", .command = "run {{x:.1f}}"},
       ":6: simulation.command: .*1.25 as 1.2; give the format more digits"},
      {{.variable = "{ values = [1, 1.25] }", .rest = "env = { X = '{{x:d}}' }"},
       ":7: simulation.env.X: .*1.25 as 1;"},
      {{.objective = "minimize = ['a', 'b', 'c']"},
       ":4: objective.minimize: 'c' is a third objective"},
      {{.objective = two + "\nmaximize = 'lift'"}, ":5: objective.maximize: 'lift' is a third"},
      {{.objective = "minimize = []"}, ":4: objective.minimize: it is empty"},
      {{.objective = "minimize = ['a', ' ']"}, ":4: objective.minimize: it is empty"},
      {{.objective = "minimize = ['a', 'b +']"}, ":4: objective.minimize: .*second objective"},
      {{.objective = "minimize = 'a'\nmaximize = 'a'"}, ":3: objective: both objectives are 'a'"},
      {{.objective = two, .rest = "[outputs]\ndrag = { take = 'all' }"}, "'drag' is a list"},
      {{.rest = "[solver]\nsearch = 'globl'"}, ":8: solver.search: .*did you mean 'global'"},
      {{.variable = "{ start = 1, min = 0 }", .rest = global}, ":2: variables.x: .*global"},
      {{.rest = global + "method = 'mads'"}, ":9: solver.method: .*mads"},
      {{.variable = "{ values = [1, 2] }", .rest = mads}, ":8: solver.method: .*mads"},
      {{.objective = two, .rest = mads}, ":8: solver.method: .*mads"},
      {{.rest = global + "[start]\nfrom = 'a'\ndrop_inactive = true"},
       ":11: start.drop_inactive: a global search"}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { return spec_with(mistake.first); },
                testing::ThrowsMessage<CampaignFileError>(testing::ContainsRegex(mistake.second)));
  }
}

TEST(SearchKeys, TheApiRefusesASecondObjectiveWithoutAFirst) {
  v1::CampaignSpec spec = spec_with({.objective = "minimize = ['mass', 'drag']"});
  spec.mutable_objective()->clear_formula();
  EXPECT_THAT([&] { return check_spec(spec); },
              testing::ThrowsMessage<InvalidSpec>(testing::HasSubstr("no first")));
}

}  // namespace
}  // namespace sextant
