// Formulas over lists, and fits, as a Formulation computes them.
#include <gmock/gmock.h>

#include <cmath>

#include "sextant/formulation.h"
#include "sextant/optimize.h"

namespace sextant {
namespace {

using ::testing::HasSubstr;

std::variant<Responses, Undefined> computed(ProblemStatement statement, const ListOutputs& lists) {
  statement.variables = {{.name = "x"}};
  return Formulation(statement, {}).responses({2.0}, {{"limit", 4.0}}, lists);
}

ListOutputs sample_lists() {
  return {{"u", {1, -4, 3}}, {"v", {2, 2, 5}}, {"t", {0, 1, 3}}, {"pair", {1, 2}}, {"none", {}}};
}

double objective_on_lists(const std::string& formula) {
  return std::get<Responses>(computed({.objective = formula}, sample_lists())).objective;
}

std::string fault_on_lists(const std::string& formula) {
  return std::get<Undefined>(computed({.objective = formula}, sample_lists())).reason;
}

TEST(ListFormulas, StdAndQuantileAreAsInNumPy) {
  EXPECT_DOUBLE_EQ(objective_on_lists("std(v)"), std::sqrt(2.0));
  EXPECT_DOUBLE_EQ(objective_on_lists("quantile(u, 0.25)"), -1.5);
  EXPECT_DOUBLE_EQ(objective_on_lists("quantile(u, 1) + quantile(u, 0)"), -1);
  EXPECT_THAT(fault_on_lists("quantile(u, 95)"), HasSubstr("needs a share from 0 to 1"));
  EXPECT_THAT(fault_on_lists("std(limit)"), HasSubstr("needs a list"));
  EXPECT_THAT(fault_on_lists("quantile(none, 0.5)"), HasSubstr("empty"));
}

TEST(ListFormulas, ASearchFindsTheLeastStdAndQuantile) {
  for (const auto& [objective, least] :
       {std::pair("std(u) + 0.1 * x", 2.0), std::pair("quantile(abs(u - 4), 0.5)", 2.0)}) {
    const Summary summary =
        optimize(Formulation({.variables = {{"x", 0.5, 0, 5}}, .objective = objective}, {}),
                 [](const Point& x) {
                   return SimulationResult{.lists = {{"u", {2 * x[0], x[0] * x[0], 4}}}};
                 });
    EXPECT_NEAR(summary.evaluations[summary.best.value()].point[0], least, 1e-2) << objective;
  }
}

TEST(ListFormulas, GiveTheirValues) {
  const std::vector<std::pair<std::string, double>> cases = {{"sum(u)", 0},
                                                             {"mean(v)", 3},
                                                             {"rms(u)", std::sqrt(26.0 / 3)},
                                                             {"min(u)", -4},
                                                             {"max(abs(u - v))", 6},
                                                             {"sum(u / limit * x + v)", 9},
                                                             {"sum(max(u, 0))", 4},
                                                             {"u[0] + 10 * u[-1]", 31},
                                                             {"(u * v)[ -2 ]^2", 64},
                                                             {"interp(2, t, u)", -0.5},
                                                             {"interp(-2, -t, u)", -0.5},
                                                             {"interp(3, t, u)", 3},
                                                             {"sum(interp(pair, t, v))", 5.5},
                                                             {"sum(none)", 0}};
  for (const auto& [formula, value] : cases)
    EXPECT_DOUBLE_EQ(objective_on_lists(formula), value) << formula;
}

TEST(ListFormulas, SayWhyTheyHaveNoValue) {
  EXPECT_THAT(fault_on_lists("sum(u - pair)"), HasSubstr("a list of 3 values with one of 2"));
  EXPECT_THAT(fault_on_lists("u[3]"), HasSubstr("no element [3]"));
  EXPECT_THAT(fault_on_lists("u[-4]"), HasSubstr("no element [-4]"));
  EXPECT_THAT(fault_on_lists("max(none)"), HasSubstr("is empty"));
  EXPECT_THAT(fault_on_lists("max(limit)"), HasSubstr("needs a list"));
  EXPECT_THAT(fault_on_lists("u"), HasSubstr("make a number of it"));
  EXPECT_THAT(fault_on_lists("interp(3.1, t, u)"), HasSubstr("no value at 3.1"));
  EXPECT_THAT(fault_on_lists("interp(0, u, t)"), HasSubstr("turn back"));
  EXPECT_THAT(fault_on_lists("max(sqrt(u))"), HasSubstr("no finite value"));
  EXPECT_THAT(std::get<Undefined>(computed({.objective = "u[0]"}, {{"u", {1, 1e30}}})).reason,
              HasSubstr("u[1] is 1e+30"));
}

TEST(ListFormulas, OverAVariableOrWithABadIndexAreRefused) {
  for (const char* formula :
       {"max(x)", "sum(2 * x)", "x[0]", "u[1.5]", "u[x]", "u[0", "interp(1, u)"})
    EXPECT_THROW(std::ignore = computed({.objective = formula}, {}), InvalidProblem) << formula;
}

TEST(ListConstraints, HaveTheValueOfTheirWorstElement) {
  const auto responses = computed(
      {.constraints = {{"a", "u <= 9"}, {"b", "u >= -9"}, {"c", "-5 <= u <= 9"}, {"d", "v == 3"}}},
      sample_lists());
  EXPECT_THAT(std::get<Responses>(responses).constraints, ::testing::ElementsAre(3, -4, -4, 5));
}

TEST(ListConstraints, AViolationOfTheTighterLimitIsNotHiddenByOneWithinTheLooser) {
  const auto responses =
      computed({.constraints = {{"a", "0 <= u <= 1000"}}}, {{"u", {-0.01, 1000.05}}});
  EXPECT_EQ(std::get<Responses>(responses).constraints[0], -0.01);
}

TEST(Fits, AddUpTheirWeightedResiduals) {
  const std::vector<Fit> fits = {
      {.name = "u", .measured = {2, std::nan(""), 0}, .sigma = {0.5, 0, 3}},
      {.name = "other", .measured = {3, 4}, .x = {2, 0}, .simulated_x = "t", .output = "v"}};
  const double chi_square = 4 + 1 + 0.25 + 4;
  EXPECT_DOUBLE_EQ(std::get<Responses>(computed({.fits = fits}, sample_lists())).objective,
                   chi_square);
  EXPECT_DOUBLE_EQ(
      std::get<Responses>(computed({.objective = "chi_square + x", .fits = fits}, sample_lists()))
          .objective,
      chi_square + 2);
}

TEST(Fits, ThatCannotBeComparedFailTheDesign) {
  const auto fault = [](const Fit& fit) {
    return std::get<Undefined>(computed({.fits = {fit}}, sample_lists())).reason;
  };
  EXPECT_THAT(fault({.name = "u", .measured = {1, 2}}),
              HasSubstr("u has 3 values, and the data have 2 rows"));
  EXPECT_THAT(fault({.name = "u", .measured = {1}, .x = {4}, .simulated_x = "t"}),
              HasSubstr("no value at 4"));
  EXPECT_THAT(fault({.name = "w", .measured = {1}}), HasSubstr("output w is missing"));
}

TEST(Fits, WithUnusableDataAreRefused) {
  const std::vector<Fit> faulty = {{.name = "u", .measured = {1}, .sigma = {0}},
                                   {.name = "u", .measured = {1}, .sigma = {1, 2}},
                                   {.name = "u", .measured = {1}, .x = {1}},
                                   {.name = "u", .measured = {std::nan("")}},
                                   {.name = "x", .measured = {1}}};
  for (const Fit& fit : faulty)
    EXPECT_THROW(std::ignore = computed({.fits = {fit}}, {}), InvalidProblem);
}

}  // namespace
}  // namespace sextant
