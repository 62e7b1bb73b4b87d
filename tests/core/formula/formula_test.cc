// Formulas, and problems that are stated in them.
#include <gmock/gmock.h>

#include <numbers>

#include "sextant/formulation.h"
#include "tests/core/generators.h"

namespace sextant::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

double constant_value(const std::string& text) {
  return Formula::parse(text).evaluate({});
}

TEST(Formula, FollowsTheUsualPrecedence) {
  EXPECT_EQ(constant_value("-2^2"), -4);
  EXPECT_EQ(constant_value("2^3^2"), 512);
  EXPECT_EQ(constant_value("2^-1"), 0.5);
  EXPECT_EQ(constant_value("8 / 4 / 2 - 3 - 1"), -3);
  EXPECT_EQ(constant_value("1 + 2 * (3 + .5e1)"), 17);
}

TEST(Formula, HasEveryFunction) {
  EXPECT_DOUBLE_EQ(constant_value("abs(-2) + min(1, 2) + max(1, 2) + sqrt(9) + log10(100)"), 10);
  EXPECT_DOUBLE_EQ(constant_value("log(exp(2)) + sin(asin(.5)) + cos(acos(.5)) + tan(atan(3))"), 6);
  EXPECT_DOUBLE_EQ(constant_value("atan2(1, -1)"), 0.75 * std::numbers::pi);
  EXPECT_DOUBLE_EQ(constant_value("sinh(1) / cosh(1) / tanh(1) * pi"), std::numbers::pi);
}

TEST(Formula, GivesExactCoefficientsOfLinearOnesOnly) {
  const Formula formula = Formula::parse("(größe - 2*b) / 4 + sqrt(9) + b");
  EXPECT_THAT(formula.names(), ElementsAre("größe", "b"));
  EXPECT_THAT(formula.linear_form()->coefficients, ElementsAre(0.25, 0.5));
  EXPECT_EQ(formula.linear_form()->constant, 3);
  for (const char* text : {"a*b", "1/a", "abs(a)", "max(a, 0)"})
    EXPECT_FALSE(Formula::parse(text).linear_form()) << text;
}

TEST(Formula, RefusesWhatIsNoFormula) {
  for (const char* text :
       {"", "a +", "(a", "a)", "2 a", "sine(a)", "atan2(a)", "a $ b", "1e999", "a <= b"}) {
    EXPECT_THROW((void)Formula::parse(text), FormulaError) << text;
  }
  EXPECT_THROW((void)Formula::parse(std::string(100'000, '(') + "a"), FormulaError);
  EXPECT_THROW((void)Formula::parse(std::string(100'000, '-') + "a"), FormulaError);
}

TEST(Formula, ParsesOrRefusesAnyText) {
  const std::vector<std::string> pieces = {"a", "b1",  "2",    ".5", "1e",   "+",  "-",   "*",  "/",
                                           "^", "(",   ")",    ",",  " ",    "<=", ">=",  "==", "<",
                                           "=", "min", "sin(", "pi", "\xC3", "é",  {'\0'}};
  int parsed = 0;
  check_property(5000, [&](Random&) {
    std::string text;
    for (Index i = between(0, 9); i > 0; --i) text += *rc::gen::elementOf(pieces);
    try {
      const Formula formula = Requirement::parse(text + " <= 1").formula;
      (void)formula.evaluate(std::vector(formula.names().size(), 1.0));
      (void)formula.linear_form();
      ++parsed;
    } catch (const FormulaError& error) {
      RC_ASSERT(std::string(error.what()).size() > 10U);
    }
  });
  EXPECT_GT(parsed, 20);
}

TEST(Requirement, ReadsEveryWayToWriteALimit) {
  const auto limits = [](const char* text) {
    const Requirement requirement = Requirement::parse(text);
    return std::pair(requirement.lower, requirement.upper);
  };
  EXPECT_EQ(limits("a <= 2*4"), std::pair(-kInfinity, 8.0));
  EXPECT_EQ(limits("3 <= a"), std::pair(3.0, kInfinity));
  EXPECT_EQ(limits("a == -1"), std::pair(-1.0, -1.0));
  EXPECT_EQ(limits("1 <= a <= 2"), std::pair(1.0, 2.0));
  EXPECT_EQ(limits("2 >= a >= 1"), std::pair(1.0, 2.0));
  EXPECT_EQ(limits("a >= b"), std::pair(0.0, kInfinity));
  EXPECT_EQ(Requirement::parse("a >= b").formula.evaluate(std::vector{5.0, 3.0}), 2);
  for (const char* text : {"a", "a = 1", "1 <= a >= 2", "1 <= a <= b", "1 <= 2 <= 3"}) {
    EXPECT_THROW((void)Requirement::parse(text), FormulaError) << text;
  }
}

TEST(Formulation, TurnsOutputsIntoResponses) {
  const Formulation formulation(
      {.variables = {{"span", 2}},
       .objective = "lift / drag",
       .maximize = true,
       .constraints = {{"gate", "2*span <= 9"}, {"load", "lift * span >= 1"}},
       .output_noise = {{"lift", 0.5}}},
      {});
  EXPECT_THAT(formulation.needed_outputs(), ElementsAre("lift", "drag"));
  EXPECT_TRUE(formulation.problem().constraints[0].linear);
  EXPECT_FALSE(formulation.problem().constraints[1].linear);
  const auto responses =
      std::get<Responses>(formulation.responses({3}, {{"lift", 8}, {"drag", 2}}));
  EXPECT_EQ(responses.objective, -4);
  EXPECT_THAT(responses.constraints, ElementsAre(6, 24));
  EXPECT_THAT(responses.noise, ElementsAre(std::nullopt, 0.0, 1.5));
  EXPECT_THAT(std::get<Undefined>(formulation.responses({3}, {{"lift", 8}})).reason,
              HasSubstr("drag"));
  EXPECT_THAT(std::get<Undefined>(formulation.responses({3}, {{"lift", 8}, {"drag", 0}})).reason,
              HasSubstr("objective"));
}

}  // namespace
}  // namespace sextant::testing
