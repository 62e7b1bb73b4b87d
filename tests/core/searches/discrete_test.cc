#include <gmock/gmock.h>

#include "sextant/optimize.h"
#include "tests/core/generators.h"
#include "tests/core/searches/scenarios.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Discrete, TheContinuousVariablesFollowTheWholeOnes) {
  for (const int batch : {1, 4, 16}) {
    const Summary summary = ply_and_gauge().solve({}, {.batch = batch});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
    EXPECT_THAT(best_in(summary).point, ElementsAre(3, DoubleNear(1.5, 1e-4))) << batch;
  }
}

TEST(Discrete, ConvergedMeansThatEachNeighbourWasSimulated) {
  const Scenario scenario("(x1 - 4.2)^2 + (x2 - 1.4)^2 + (x3 + 1)^2",
                          {whole(20), one_of(3, {3, 1, 1.5, 1.2, 2}), from(0)});
  const Summary summary = scenario.solve();
  ASSERT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_THAT(summary.stop.explanation, HasSubstr("neighbouring values of x1 and x2 were tried"));
  std::set<std::pair<double, double>> tried;
  for (const Evaluation& each : summary.evaluations) tried.insert({each.point[0], each.point[1]});
  const std::vector<std::pair<double, double>> around = {
      {4, 1.5}, {3, 1.5}, {5, 1.5}, {4, 1.2}, {4, 2}};
  EXPECT_THAT(tried, ::testing::IsSupersetOf(around));
}

TEST(Discrete, ADiagonalValleyIsFollowedBeyondTheNeighbours) {
  // From any design with x1 = x2, a step in one variable alone is far worse.
  const Scenario valley("100*(x1 - x2)^2 + (x1 + x2 - 14)^2", {whole(1, 0, 20), whole(1, 0, 20)});
  EXPECT_THAT(best_in(valley.solve()).point, ElementsAre(7, 7));
}

TEST(Discrete, AConvexProblemGetsTheAnswerOfEnumeration) {
  check_property(15, [](Random& random) {
    const auto draw = [&](double least, double most) {
      return std::to_string(std::lerp(least, most, random.uniform()));
    };
    const Scenario scenario("(x1 - " + draw(2, 9) + ")^2 + 2*(x2 - " + draw(2, 9) + ")^2 + (x3 - " +
                                draw(0.2, 1) + "*x1)^2",
                            {whole(1, 0, 9), whole(1, 0, 9), whole(1, 0, 9)},
                            {"x1^2 + x2^2 + x3^2 <= " + draw(20, 90)});
    double least = kInfinity;
    for (int code = 0; code < 1000; ++code) {
      const std::div_t digits = std::div(code / 10, 10);
      const Responses responses =
          scenario.simulate({1.0 * digits.quot, 1.0 * digits.rem, 1.0 * (code % 10)}).value();
      if (responses.constraints[0] <= scenario.problem.constraints[0].upper)
        least = std::min(least, responses.objective);
    }
    const Summary summary = scenario.solve();
    RC_ASSERT(summary.stop.reason == StopReason::kConverged);
    RC_ASSERT(best_in(summary).responses.objective == least);
  });
}

TEST(Discrete, YesOrNoVariablesNeedNoScale) {
  const Scenario knapsack("-(6*x1 + 5*x2 + 4*x3 + 3*x4)", std::vector(4, whole(0, 0, 1)),
                          {"5*x1 + 4*x2 + 2*x3 + 2*x4 <= 8"});
  EXPECT_THAT(best_in(knapsack.solve()).point, ElementsAre(0, 1, 1, 1));
}

TEST(Discrete, LinearConstraintsHoldExactlyOnAllowedValues) {
  Scenario plies("(x1 - 9.3)^2 + (x2 - 8.1)^2 + (x3 - 6.2)^2 + (x4 - 3)^2",
                 {whole(2, 0, 20), whole(2, 0, 20), whole(2, 0, 20), from(0, -9, 9)});
  plies.keep(20, {1, 1, 1, 0}, 20).keep(-kInfinity, {0.1, 0, 0, 0.7}, 2.5);
  const Summary summary = plies.solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_THAT(best_in(summary).point, ElementsAre(8, 7, 5, DoubleNear(1.7 / 0.7, 1e-6)));
}

TEST(Discrete, ASimulatedEqualityIsMetByTheContinuousVariables) {
  const Scenario scenario("(x1 - 3.4)^2 + (x2 - 2)^2", {whole(8, 1, 9), from(5, 0.1, 9)},
                          {"x1*x2 == 7"});
  EXPECT_THAT(best_in(scenario.solve()).point, ElementsAre(3, DoubleNear(7.0 / 3, 1e-3)));
}

TEST(Discrete, NoiseAndFailuresDoNotHideTheBestValues) {
  for (const Scenario& scenario :
       {with_noise(ply_and_gauge(), 1e-3), with_failures(ply_and_gauge())})
    EXPECT_THAT(best_in(scenario.solve()).point, ElementsAre(3, DoubleNear(1.5, 0.02)));
}

TEST(Discrete, AFailingNeighbourIsNoBrokenSimulator) {
  Scenario scenario("x1 + x2", {whole(8, 0, 9), whole(8, 0, 9)});
  scenario.fail_where([](const Point& x) { return x[0] < 3 || x[1] < 4; });
  const Summary summary = scenario.solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  EXPECT_THAT(best_in(summary).point, ElementsAre(3, 4));
}

TEST(Discrete, ANeighbourThatFailsIsTriedWithOtherContinuousValues) {
  Scenario scenario("(x1 - 4)^2 + 0.1*(x2 - 3)^2", {whole(2, 1, 4), from(3, 0, 5)});
  scenario.fail_where([](const Point& x) { return x[0] == 4 && x[1] > 1; });
  EXPECT_THAT(best_in(scenario.solve()).point, ElementsAre(4, DoubleNear(1, 0.05)));
  scenario.fail_where([](const Point& x) { return x[0] == 4; });
  EXPECT_THAT(scenario.solve().stop.explanation, HasSubstr("With x1 = 4, every simulation"));
}

TEST(Discrete, NoNeighbourIsBetterOnceItsContinuousVariablesAreAdjusted) {
  check_property(20, [](Random& random) {
    const Matrix root = normal_matrix(4, 4, random);
    const Vector centre = 4.0 + 2.0 * normal_matrix(4, 1, random).array();
    Scenario scenario("x1", {whole(2, 1, 8), whole(2, 1, 8), from(2, 0.5, 8), from(2, 0.5, 8)},
                      {"300/(x1*x2*x3*x4) <= 1"});
    scenario.distort([&](const Point& x, std::optional<Responses>& responses) {
      const Vector offset = Eigen::Vector4d(x.data()) - centre;
      responses->objective = (root * offset).squaredNorm() + 0.1 * offset.squaredNorm();
    });
    const Evaluation best = best_in(scenario.solve());
    for (const int k : {0, 1, 2, 3}) {
      Scenario neighbour = scenario;
      for (const int i : {0, 1}) {
        const double value =
            std::clamp(best.point[i] + (i == k / 2 ? 2 * (k % 2) - 1 : 0), 1.0, 8.0);
        neighbour.problem.variables[i] = from(value, value, value);
      }
      const Summary adjusted = neighbour.solve();
      RC_ASSERT(!adjusted.feasible ||
                best_in(adjusted).responses.objective > 0.999 * best.responses.objective - 1e-6);
    }
  });
}

TEST(Discrete, ASimulatorThatBreaksGivesAPauseAndNoVerdict) {
  const Scenario whole_only("(x1 - 30)^2 + (x2 - 40)^2", {whole(1, 0, 99), whole(1, 0, 99)});
  for (const Scenario& scenario : {whole_only, ply_and_gauge()})
    EXPECT_EQ(breaking_after(scenario, 5).solve().stop.reason, StopReason::kSimulationFailing);
}

TEST(Discrete, NoAllowedValueMeetsTheConstraint) {
  const Scenario scenario("x1 + x2^2", {whole(7, 0, 9), from(1)}, {"(x1 - 3.5)^2 <= 0.1"});
  const Summary summary = scenario.solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kInfeasible) << summary.stop.explanation;
}

TEST(Discrete, AFitTriesValuesThatMoveTheOtherParametersFar) {
  // A wrong exponent is made up for by a factor that is orders of magnitude off.
  const auto current = [](const Point& x, double voltage) {
    return x[0] * std::exp(voltage / x[1]);
  };
  const Residuals residuals = [&](const Point& x) {
    std::vector<double> list;
    for (const double voltage : {20, 22, 24, 26})
      list.push_back(current(x, voltage) / current({1e-6, 1.75}, voltage) - 1);
    return list;
  };
  const LeastSquaresSummary summary =
      least_squares({{.start = 1e-10, .lower = 1e-14, .upper = 1, .logarithmic = true},
                     one_of(1, {1, 1.5, 1.75, 2})},
                    residuals);
  EXPECT_THAT(best_in(summary).point, ElementsAre(DoubleNear(1e-6, 1e-9), 1.75));
}

TEST(Discrete, AnImportedDesignOffTheAllowedValuesIsNeverBest) {
  const Scenario scenario = ply_and_gauge();
  const Point between = {2.6, 1.3};
  const Summary summary = scenario.solve(
      {}, {.earlier = {{between, Outcome::kSucceeded, scenario.simulate(between).value()}}});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_EQ(best_in(summary).point[0], 3);
}

TEST(Discrete, TheStartMovesToTheNearestAllowedValue) {
  const Problem problem{
      .variables = {whole(2.6), whole(-0.2), whole(0, 2.5, 9), one_of(1.3, {2, 1.2})}};
  EXPECT_THAT(starting_point(problem), ElementsAre(3, 0, 3, 1.2));
  EXPECT_FALSE(std::signbit(starting_point(problem)[1]));
}

TEST(Discrete, SlopesAreGivenForThePresentValuesOnly) {
  const Scenario scenario = ply_and_gauge();
  const Insight insight = explain(scenario.problem, {}, scenario.solve().evaluations);
  EXPECT_TRUE(std::isnan(insight.quantities.at(0).slopes[0]));
  // With x1 free to be 2.6, it would be 0.16.
  EXPECT_NEAR(insight.expected_gain.value(), 0, 1e-6);
  EXPECT_TRUE(insight.active.empty());
}

}  // namespace
}  // namespace sextant::testing
