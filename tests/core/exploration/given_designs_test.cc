#include "sextant/given_designs.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <set>

#include "sextant/driver.h"
#include "sextant/formulation.h"

namespace sextant {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Problem box_of(std::vector<Variable> variables, const std::vector<std::string>& requirements = {}) {
  ProblemStatement statement{.variables = std::move(variables), .objective = "f"};
  for (const std::string& each : requirements)
    statement.constraints.push_back({"c" + std::to_string(statement.constraints.size()), each});
  return Formulation(statement, {}).problem();
}

std::vector<Variable> unit_variables(int count) {
  std::vector<Variable> variables(count, {.start = 0.5, .lower = 0, .upper = 1});
  for (int i = 0; i < count; ++i) variables[i].name = "x" + std::to_string(i);
  return variables;
}

double mean_of(const std::vector<Point>& designs, int variable) {
  double sum = 0.0;
  for (const Point& each : designs) sum += each[variable];
  return sum / static_cast<double>(designs.size());
}

TEST(SampleBox, HasOneDesignInEachSliceOfARangeOrOfItsLogarithm) {
  const Problem problem =
      box_of({{"plain", 0, -8, 8},
              {.name = "log", .start = 1, .lower = 1, .upper = 65536, .logarithmic = true},
              {.name = "whole", .start = 1, .lower = 1, .upper = 4, .integer = true},
              {.name = "stock", .start = 1, .values = {1, 100}},
              {"fixed", 3, 3, 3}});
  std::set<double> plain;
  std::set<double> logarithms;
  const std::vector<Point> designs = sample_box(problem, 16);
  for (const Point& each : designs) {
    plain.insert(std::floor(each[0]));
    logarithms.insert(std::floor(std::log2(each[1])));
    check_design(problem, each);
  }
  EXPECT_EQ(plain.size(), 16);
  EXPECT_EQ(logarithms.size(), 16);
  EXPECT_EQ(mean_of(designs, 2), 2.5);
  EXPECT_EQ(mean_of(designs, 3), 50.5);
}

TEST(SampleBox, ALargerOneBeginsWithTheSmallerAndAnotherSeedDiffers) {
  for (const char* requirement : {"x0 + x1 <= 1", "x0 + x1 + x2 <= 0.05"}) {
    const Problem problem = box_of(unit_variables(3), {requirement});
    std::vector<Point> larger = sample_box(problem, 30);
    larger.resize(7);
    EXPECT_EQ(larger, sample_box(problem, 7));
    EXPECT_NE(larger, sample_box(problem, 7, 1));
  }
}

TEST(SampleBox, IsEvenInAMixtureAndInOrderedVariables) {
  const std::vector<std::string> order = {"x0 <= x1", "x1 <= x2", "x2 <= x3",
                                          "x3 <= x4", "x4 <= x5", "x5 <= x6"};
  for (const bool is_mixture : {true, false}) {
    const Problem problem = box_of(
        unit_variables(7),
        is_mixture ? std::vector<std::string>{"x0 + x1 + x2 + x3 + x4 + x5 + x6 == 1"} : order);
    const std::vector<Point> designs = sample_box(problem, 400);
    ASSERT_EQ(designs.size(), 400);
    for (const Point& each : designs) check_design(problem, each);
    // The means of a flat Dirichlet law, and of the order statistics of even numbers.
    for (int i = 0; i < 7; ++i)
      EXPECT_NEAR(mean_of(designs, i), is_mixture ? 1.0 / 7 : (i + 1) / 8.0, 0.03) << is_mixture;
  }
}

TEST(SampleBox, EndsWhenTheAllowedValuesRunOutAndNeedsBounds) {
  const Variable whole{.name = "a", .start = 1, .lower = 1, .upper = 3, .integer = true};
  EXPECT_EQ(
      sample_box(box_of({whole, {.name = "b", .start = 1, .values = {1, 2}}}, {"a + b <= 4"}), 100)
          .size(),
      5);
  EXPECT_THAT(
      [] {
        return sample_box(box_of({{"span", 1, 0}}), 5);
      },
      ThrowsMessage<InvalidProblem>(HasSubstr("give span a min and a max")));
}

TEST(SweepFrom, GivesTheValuesThatAUserWouldType) {
  const Problem problem =
      box_of({{"a", 0, -1, 1},
              {.name = "b", .start = 1, .lower = 1, .upper = 1e3, .logarithmic = true},
              {.name = "c", .start = 1, .values = {1, 2, 5}}},
             {"a <= 0.25"});
  const auto values = [&](const SweepRange& range, int variable) {
    std::vector<double> found;
    for (const Point& each : sweep_from(problem, {0, 1, 1}, {range}).designs)
      found.push_back(each[variable]);
    return found;
  };
  EXPECT_THAT(values({"a", -0.3, 0.4, 8}, 0), ElementsAre(-0.3, -0.2, -0.1, 0, 0.1, 0.2));
  EXPECT_THAT(values({"b", 1e3, 1, 4}, 1), ElementsAre(1e3, 100, 10, 1));
  EXPECT_THAT(values({"c", 1, 5, 9}, 2), ElementsAre(1, 2, 5));
  const Sweep grid = sweep_from(problem, {0, 1, 1}, {{"a", 0, 1, 2}, {"b", 1, 10, 3}});
  EXPECT_EQ(grid.designs.size(), 3);
  EXPECT_EQ(grid.left_out, 3);
  EXPECT_THAT(
      [&] {
        return values({"a", 0, 2, 3}, 0);
      },
      ThrowsMessage<InvalidProblem>(HasSubstr("a = 2 lies outside its bounds")));
}

Responses bowl_at(const Point& x) {
  return {.objective = std::pow(x[0] - 0.3, 2) + std::cosh(x[1] - 0.6)};
}

TEST(RequestedDesigns, CostNoBudgetAndTheSearchWaitsForThemAndThenTriesTheStart) {
  const Problem problem{.variables = unit_variables(2)};
  Driver driver(problem, {}, {.max_evaluations = 1});
  const std::vector<Point> sample = sample_box(problem, 12);
  for (const Point& each : sample) driver.request(each, Purpose::kSample);
  EXPECT_TRUE(driver.ask(4).empty());
  for (EvaluationId id = 1; id <= 12; ++id)
    driver.tell(id, id == 3 ? std::nullopt : std::optional(bowl_at(sample[id - 1])));
  const EvaluationLog::Totals& totals = driver.evaluations().totals();
  EXPECT_THAT((std::vector{totals.spent, totals.imported, totals.failed, totals.requested_pending}),
              Each(0));
  EXPECT_EQ(totals.requested_succeeded, 11);
  EXPECT_THAT(driver.evaluations().failures(), ElementsAre(3));
  const std::vector<Candidate> first = driver.ask(4);
  ASSERT_EQ(first.size(), 1);
  EXPECT_THAT(first[0].point, Each(0.5));
  EXPECT_THROW(driver.request({2, 0}), InvalidProblem);
}

TEST(RequestedDesigns, InTheMiddleOfAnyMethodsSearchLeaveItsVerdictTrueOfTheBest) {
  // It has a valley at about -1, where the search begins, and a deeper one at about 1.
  const auto valleys = [](const Point& x) {
    return Responses{.objective = std::pow(x[0] * x[0] - 1, 2) - 0.3 * x[0]};
  };
  for (const std::string& method : method_names()) {
    Driver driver({.variables = {{"x", -1.2, -2, 2, 0.2}}}, {.method = method},
                  {.max_evaluations = 2000});
    for (int round = 0; !driver.stop(); ++round) {
      for (const Candidate& each : driver.ask(1)) driver.tell(each.id, valleys(each.point));
      if (round != 2 && round != 4) continue;
      const Point design = {round == 2 ? -1.9 : 0.9};
      driver.tell(driver.request(design), valleys(design));
      EXPECT_EQ(driver.state().checkpoint.empty(), round == 4) << method;
    }
    EXPECT_NEAR(driver.evaluations().at(*driver.evaluations().best()).point[0], 1.0356, 0.01)
        << method;
  }
}

}  // namespace
}  // namespace sextant
