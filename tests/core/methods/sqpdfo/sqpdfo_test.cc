// What the default method can do beyond the promises of every method.
#include <gmock/gmock.h>

#include <cstdio>

#include "core/src/numerics/random.h"
#include "tests/core/methods/quality.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

Scenario noisy_hs71(double noise) {
  return hs71().distort([noise](const Point& x, std::optional<Responses>& responses) {
    responses->objective += noise * jitter(x);
  });
}

TEST(Sqpdfo, SolvesHs71InFewSimulationsAndFewerRounds) {
  const Summary serial = hs71().solve();
  const Summary wide = hs71().solve({}, {.batch = 8});
  for (const Summary& summary : {serial, wide}) {
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
    EXPECT_NEAR(best_in(summary).responses.objective, kHs71Minimum, 2e-3);
  }
  EXPECT_LE(serial.evaluations.size(), 30);
  EXPECT_LE(wide.rounds, 10);
}

std::vector<Evaluation> scattered_results(const Scenario& scenario, int count) {
  Random random(7, 0);
  std::vector<Evaluation> results;
  while (std::ssize(results) < count) {
    Point point;
    for (const Variable& variable : scenario.problem.variables) {
      point.push_back(std::lerp(variable.lower, variable.upper, random.uniform()));
    }
    results.push_back({point, Outcome::kSucceeded, *scenario.simulate(point)});
  }
  return results;
}

TEST(Sqpdfo, ConvergesFromALongHistoryAlsoFarOutsideIt) {
  const std::string valley = "100 * (x2 - x1^2)^2 + (1 - x1)^2";
  const auto earlier = scattered_results({valley, {from(0, -2, -1.5), from(0, 2, 3)}}, 5000);
  for (const int batch : {1, 4}) {
    const Summary summary =
        Scenario(valley, {from(0), from(0)}).solve({}, {.batch = batch, .earlier = earlier});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
    EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(1e-2), {1.0, 1.0}));
  }
}

TEST(Sqpdfo, OnceALongHistoryIsCachedItsFarPartsAreNotRead) {
  const Scenario bowl("(x1 - 1)^2 + exp(x2) - x2", {from(0, -5, 5), from(0, -5, 5)});
  std::vector<Evaluation> history = scattered_results(bowl, 5000);
  const auto method = make_method(bowl.problem, {});
  const Proposal first = method->propose(history, "", 1);
  history.push_back({first.points[0], Outcome::kSucceeded, *bowl.simulate(first.points[0])});
  const Proposal second = method->propose(history, first.checkpoint, 1);

  // If it were read, a far result that has moved right beside the centre would spoil the model.
  const auto is_far = [](const Evaluation& each) { return each.point[0] < -4; };
  std::find_if(history.begin() + 100, history.end(), is_far)->point = {1.0001, 0.0001};
  EXPECT_EQ(method->propose(history, first.checkpoint, 1).points, second.points);
}

TEST(Sqpdfo, ATighterToleranceGivesMoreDigits) {
  const Summary summary = hs71().solve({.tolerance = 1e-8, .feasibility = 1e-9});
  EXPECT_NEAR(best_in(summary).responses.objective, kHs71Minimum, 1e-7);
}

TEST(Sqpdfo, StopsAtTheFirstFeasiblePointWithoutAnObjective) {
  const Summary summary =
      Scenario("", {from(3), from(1)}, {"x1^2 + x2^2 == 4", "exp(x1) + x2 == 1"}).solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_EQ(summary.best, summary.evaluations.size() - 1);
}

TEST(Sqpdfo, FindsTheNoiseFloorAndSaysSo) {
  const Summary summary = noisy_hs71(1e-2).solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_THAT(summary.stop.explanation, HasSubstr("noise"));
  EXPECT_LE(summary.evaluations.size(), 100);
  EXPECT_NEAR(hs71().simulate(best_in(summary).point)->objective, kHs71Minimum, 0.05);
}

TEST(Sqpdfo, UsesNoiseThatTheUserStates) {
  const Summary summary = noisy_hs71(1e-2).solve({.noise = 5e-4, .seed = 1});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_NEAR(hs71().simulate(best_in(summary).point)->objective, kHs71Minimum, 0.05);
  // These outputs are exact, so only the stated noise can give them a noise floor.
  EXPECT_THAT(hs71().solve({.noise = 5e-4}).stop.explanation, HasSubstr("noise floor"));
  EXPECT_THAT(hs71().solve().stop.explanation, HasSubstr("first-order optimal"));
}

TEST(Sqpdfo, CopesWithThreePrintedDigits) {
  Scenario scenario("1 + (x1 - 2)^2 + 3*(x2 - x1)^2 + (x3 + 1)^4", {from(0.5), from(1), from(1)});
  scenario.distort([](const Point&, std::optional<Responses>& responses) {
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(), "%.2e", responses->objective);
    responses->objective = std::stod(text.data());
  });
  const Summary summary = scenario.solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_LE(best_in(summary).responses.objective, 1.02);
}

TEST(Sqpdfo, FollowsTheEdgeOfAFailingRegionToTheOptimum) {
  const Scenario flat =
      Scenario("(x1 - 2)^2 + (x2 - 1)^2", {from(-1), from(0.5)}).fail_where([](const Point& x) {
        return x[0] + x[1] > 1;
      });
  const Scenario curved =
      Scenario("x1 + 2*x2 + 2*x3", {from(0.3), from(0.3), from(-0.3)})
          .fail_where([](const Point& x) { return std::hypot(x[0], x[1], x[2]) > 1; });
  for (const int batch : {1, 8}) {
    for (const auto& [scenario, minimum] : {std::pair(flat, 2.0), {curved, -3.0}}) {
      const Summary summary = scenario.solve({}, {.max_evaluations = 600, .batch = batch});
      EXPECT_NEAR(best_in(summary).responses.objective, minimum, 0.01) << batch;
      EXPECT_THAT(summary.stop.explanation, HasSubstr("edge")) << batch;
    }
  }
}

TEST(Sqpdfo, GoesAroundAFailingRegionInItsWay) {
  const Summary summary =
      Scenario("(x1 - 3)^2 + x2^2", {from(-3), from(0.2)})
          .fail_where([](const Point& x) { return std::hypot(x[0], x[1]) < 1.5; })
          .solve();
  EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(1e-3), Point{3, 0}));
  EXPECT_LE(failures_in(summary), 15);
}

TEST(Sqpdfo, AWideFirstRoundDoesNotLeadAwayFromTheStart) {
  // The constraint holds on parallel lines, of which the start is near one.
  const Scenario lines("(x1 - 0.5)^2 + x2^2", {from(0, -6, 6), from(0, -6, 6)},
                       {"sin(x2 - x1 - 1) == 0"});
  for (const std::uint64_t seed : {0, 1, 2, 3}) {
    const Summary summary = lines.solve({.seed = seed}, {.batch = 16});
    EXPECT_NEAR(best_in(summary).responses.objective, 1.125, 1e-3) << seed;
  }
}

TEST(Sqpdfo, DoesNotTradeEverMoreViolationForObjective) {
  const std::string others = "x3^2 + 4*x4^2 + x5^2 + x6^2 + x7^2 + x8^2)";
  const Scenario scenario(
      "x1", std::vector(8, from(0.1)),
      {"exp((x2 + 2)^2 + " + others + " - x1 <= 0", "exp((x2 - 2)^2 + " + others + " - x1 <= 0"});
  for (const std::uint64_t seed : {0, 1, 2, 3}) {
    const Summary summary = scenario.solve({.seed = seed}, {.max_evaluations = 1500, .batch = 16});
    EXPECT_NEAR(best_in(summary).responses.objective, std::exp(4.0), 0.01) << seed;
  }
}

TEST(Sqpdfo, SearchesLogarithmicVariablesOverDecades) {
  Scenario scenario("(log10(x1) + 7)^2 + (log10(x1*x2) + 2)^2",
                    {from(1e-2, 1e-12, 1), from(1, 1e-3, 1e9)});
  for (Variable& variable : scenario.problem.variables) variable.logarithmic = true;
  const Summary summary = scenario.solve();
  EXPECT_NEAR(best_in(summary).point[0], 1e-7, 1e-9);
  EXPECT_LE(summary.evaluations.size(), 25);
}

TEST(Sqpdfo, EarlierResultsSaveSimulations) {
  const Summary whole = hs71().solve();
  std::vector<Evaluation> earlier = whole.evaluations;
  earlier.resize(earlier.size() - 3);
  const Summary rest = hs71().solve({}, {.earlier = earlier});
  EXPECT_EQ(rest.stop.reason, StopReason::kConverged);
  EXPECT_LE(rest.evaluations.size() - earlier.size(), whole.evaluations.size() / 2);
}

TEST(Sqpdfo, IsNotFooledByAFunctionThatLooksLinearAlongItsPath) {
  // Along the axes and along x1, nothing shows that x2 gains once x1 has grown.
  const Summary summary = Scenario("-x1 + x2*(0.5 - x1)", {from(0, 0, 1), from(0, 0, 1)}).solve();
  EXPECT_EQ(best_in(summary).point, (Point{1, 1}));
}

TEST(Sqpdfo, LeavesAPointWhereTheViolationIsStationary) {
  const Summary summary = Scenario("x1^2 + x2^2", {from(0), from(0)}, {"x1*x2 >= 1"}).solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_NEAR(best_in(summary).responses.objective, 2, 1e-3);
}

TEST(Sqpdfo, NeverCallsAnUnboundedProblemConverged) {
  const Stop stop = Scenario("x1 - x2^2", {from(1), from(1)}).solve().stop;
  EXPECT_EQ(stop.reason, StopReason::kStalled);
  EXPECT_THAT(stop.explanation, HasSubstr("bounds"));
}

INSTANTIATE_TEST_SUITE_P(Sqpdfo, MethodQuality, ::testing::Values("sqpdfo"), method_test_name);

}  // namespace
}  // namespace sextant::testing
