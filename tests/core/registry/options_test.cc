// A method's own options: how they are declared, checked and read.
#include <gmock/gmock.h>

#include "core/src/registry/options.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::IsEmpty;
using ::testing::Property;
using ::testing::StrEq;
using ::testing::Throws;

auto refuses_setting(const std::string& name, const std::string& message) {
  return Throws<InvalidProblem>(AllOf(
      Property(&InvalidProblem::part, InvalidProblem::Part::kSetting),
      Property(&InvalidProblem::name, name), Property(&InvalidProblem::what, StrEq(message))));
}

auto validating(const Settings& settings) {
  return [settings] { validate(hs71().problem, settings); };
}

std::vector<Point> first_designs(const Settings& settings) {
  std::vector<Point> points;
  for (const Evaluation& each :
       hs71().solve(settings, {.max_evaluations = 30, .batch = 6}).evaluations)
    points.push_back(each.point);
  return points;
}

TEST(Options, AreListedByMethod) {
  EXPECT_THAT(method_options("mads"), ElementsAre(Field(&MethodOption::name, "model_search"),
                                                  Field(&MethodOption::name, "subproblem_solver")));
  EXPECT_THAT(method_options("no-such-method"), IsEmpty());
}

TEST(Options, EveryMethodHasItsOwnNameAndDocumentsItsOptions) {
  std::set<std::string> names;
  int option_count = 0;
  for (const std::string& method : method_names()) {
    EXPECT_TRUE(names.insert(method).second) << method;
    for (const MethodOption& option : method_options(method)) {
      ++option_count;
      EXPECT_TRUE(names.insert(method + "." + option.name).second) << option.name;
      EXPECT_TRUE(option.help.ends_with('.')) << option.name << " needs a sentence of help";
    }
  }
  EXPECT_GT(option_count, 0);
}

TEST(Options, OneThatTheMethodDoesNotDeclareIsRefused) {
  EXPECT_THAT(validating({.method = "fd-sqp", .options = {{"resample", true}}}),
              refuses_setting("resample", "the method fd-sqp has no option resample; remove it"));
  EXPECT_THAT(validating({.method = "ecdfo", .options = {{"resampel", true}}}),
              refuses_setting("resampel",
                              "the method ecdfo has no option resampel; remove it, or choose from: "
                              "resample and multipliers"));
}

TEST(Options, AValueOfTheWrongTypeOrAgainstTheRuleIsRefused) {
  EXPECT_THAT(validating({.method = "ecdfo", .options = {{"resample", 1.0}}}),
              refuses_setting("resample", "resample is a number; give true or false"));
  EXPECT_THAT(validating({.method = "mads", .options = {{"subproblem_solver", "ipopt"}}}),
              refuses_setting("subproblem_solver",
                              "there is no subproblem_solver \"ipopt\"; choose from: l1-penalty, "
                              "augmented-lagrangian and l1-augmented-lagrangian"));
  EXPECT_THAT(
      validating({.method = "ecdfo", .options = {{"multipliers", Multipliers{{"c9", 1}}}}}),
      refuses_setting("multipliers",
                      "multipliers names c9, which is no constraint; correct or remove it"));
  EXPECT_THAT(validating({.method = "ecdfo", .multipliers = {{"c1", kInfinity}}}),
              refuses_setting("multipliers", "the multiplier of c1 is inf; give a finite number"));
}

TEST(Options, ANumberMustKeepItsRule) {
  const auto giving = [](const MethodOption& option, double value) {
    return [=] { validate_option(option, value, {}); };
  };
  const MethodOption tries{
      .name = "tries", .default_value = 3.0, .least = 1, .most = 9, .is_integer = true};
  EXPECT_NO_THROW(giving(tries, 1)());
  EXPECT_NO_THROW(giving(tries, 9)());
  EXPECT_THAT(giving(tries, 0),
              refuses_setting("tries", "tries is 0; give a whole number from 1 to 9"));
  EXPECT_THAT(giving(tries, 10),
              refuses_setting("tries", "tries is 10; give a whole number from 1 to 9"));
  EXPECT_THAT(giving(tries, 2.5),
              refuses_setting("tries", "tries is 2.5; give a whole number from 1 to 9"));
  EXPECT_THAT(giving({.name = "step", .default_value = 1.0, .least = 0}, kInfinity),
              refuses_setting("step", "step is inf; give a finite number of at least 0"));
}

TEST(Options, AMemberOfSettingsActsAsTheOptionOfItsName) {
  const std::vector<std::pair<Settings, Settings>> pairs = {
      {{.method = "ecdfo", .resample = true}, {.method = "ecdfo", .options = {{"resample", true}}}},
      {{.method = "ecdfo", .multipliers = {{"c1", 20}}},
       {.method = "ecdfo", .options = {{"multipliers", Multipliers{{"c1", 20}}}}}},
      {{.method = "mads", .model_search = false},
       {.method = "mads", .options = {{"model_search", false}}}},
      {{.method = "mads", .subproblem_solver = "augmented-lagrangian"},
       {.method = "mads", .options = {{"subproblem_solver", "augmented-lagrangian"}}}}};
  for (const auto& [by_member, by_option] : pairs) {
    SCOPED_TRACE(by_option.options.begin()->first);
    EXPECT_EQ(first_designs(by_member), first_designs(by_option));
    EXPECT_NE(first_designs(by_member), first_designs({.method = by_member.method}));
  }
}

TEST(Options, AnEntryOverridesTheMemberOfItsName) {
  EXPECT_EQ(
      first_designs({.method = "mads", .model_search = false, .options = {{"model_search", true}}}),
      first_designs({.method = "mads"}));
}

TEST(Options, AMethodIgnoresTheMembersThatItDoesNotDeclare) {
  EXPECT_EQ(first_designs({.resample = true,
                           .multipliers = {{"c1", 20}},
                           .model_search = false,
                           .subproblem_solver = "l1-penalty"}),
            first_designs({}));
}

}  // namespace
}  // namespace sextant::testing
