// Formulas, the checks of a problem, its search space, and minimize().
#include <gmock/gmock.h>

#include <numbers>

#include "core/src/problem/search_space.h"
#include "sextant/formulation.h"
#include "tests/core/generators.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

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

TEST(Validation, NamesTheValueAndTheCure) {
  const auto refusal = [](const Variable& variable, const Settings& settings) {
    return [=] { validate({.variables = {variable}}, settings); };
  };
  EXPECT_THAT(refusal({"w", 0, 2, 1}, {}),
              ThrowsMessage<InvalidProblem>(AllOf(HasSubstr("w"), HasSubstr("min 2"))));
  EXPECT_THAT(refusal({"w", NAN}, {}), ThrowsMessage<InvalidProblem>(HasSubstr("finite")));
  EXPECT_THAT(refusal({.name = "w", .logarithmic = true}, {}),
              ThrowsMessage<InvalidProblem>(HasSubstr("above 0")));
  EXPECT_THAT(refusal({}, {.method = "simplex"}),
              ThrowsMessage<InvalidProblem>(HasSubstr("sqpdfo")));
  EXPECT_THAT(refusal({}, {.tolerance = -1}),
              ThrowsMessage<InvalidProblem>(HasSubstr("tolerance is -1")));
}

TEST(Validation, RefusesContradictoryLinearConstraintsByName) {
  const ProblemStatement statement{
      .variables = {{"a", 0, 0, 1}, {"b"}, {"c"}},
      .constraints = {{"sum", "a + b >= 3"}, {"idle", "c >= 1"}, {"cap", "b <= 1"}}};
  EXPECT_THAT([&] { Formulation(statement, {}); },
              ThrowsMessage<InvalidProblem>(HasSubstr("sum and cap within the bounds of a")));
}

TEST(SearchSpace, GivesOnlyPointsThatKeepBoundsAndLinearConstraints) {
  check_property(200, [](Random& random) {
    const Index dimension = between(1, 6);
    Scenario scenario("0", {});
    Point inside;
    for (Index i = 0; i < dimension; ++i) {
      inside.push_back(random.normal());
      scenario.problem.variables.push_back(
          from(3.0 * random.normal(), inside[i] - random.uniform(), inside[i] + 2.0));
    }
    for (Index row = between(1, 5); row > 0; --row) {
      const Vector normal = normal_matrix(dimension, 1, random);
      const double value = normal.dot(Eigen::Map<Vector>(inside.data(), dimension));
      const double slack = row == 2 ? 0.0 : 0.01 + random.uniform();
      scenario.keep(value - slack, {normal.begin(), normal.end()}, value + slack);
    }
    const SearchSpace space(scenario.problem);
    scenario.expect_admissible(space.start());
    const Point point = space.point(5.0 * normal_matrix(space.dimension(), 1, random));
    scenario.expect_admissible(point);
    const Point again = space.point(space.coordinates(point).value());
    for (Index i = 0; i < dimension; ++i) RC_ASSERT(std::abs(again[i] - point[i]) < 1e-9);
  });
}

TEST(SearchSpace, TakesOpposedInequalitiesForAnEquality) {
  Scenario scenario("(x1 - 3)^2 + x2^2", {from(0), from(0)});
  scenario.problem.constraints = {{"a", 1, kInfinity, {}, LinearForm{{1, 1}}},
                                  {"b", -kInfinity, 1, {}, LinearForm{{1, 1}}}};
  EXPECT_EQ(SearchSpace(scenario.problem).dimension(), 1);
  EXPECT_NEAR(starting_point(scenario.problem)[0], 0.5, 1e-12);
}

TEST(Minimize, RefusesASimulationThatDoesNotFitTheProblem) {
  Scenario scenario = hs71();
  EXPECT_THROW((void)scenario.solve({}, {.batch = 0}), InvalidProblem);
  EXPECT_THROW((void)scenario.solve({}, {.earlier = {{{1.0}, Outcome::kFailed}}}), InvalidProblem);
  scenario.simulate = [](const Point&) { return Responses{1.0, {2.0}}; };
  EXPECT_THAT([&] { (void)scenario.solve(); },
              ThrowsMessage<InvalidProblem>(HasSubstr("each of the 2")));
}

}  // namespace
}  // namespace sextant::testing
