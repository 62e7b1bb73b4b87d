// The tests of quality.h.
#include <gmock/gmock.h>

#include "core/src/problem/checkpoint.h"
#include "tests/core/methods/cases.h"
#include "tests/core/methods/quality.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

void expect_minimum_of_constrained_bowl(const Summary& summary) {
  EXPECT_TRUE(summary.feasible);
  EXPECT_NEAR(best_in(summary).responses.objective, 0.5, 0.02);
}

TEST_P(MethodQuality, FindsAConstrainedMinimumAtEveryWidth) {
  for (const int batch : {1, 3, 16}) {
    expect_minimum_of_constrained_bowl(
        constrained_bowl().solve(settings(), {.max_evaluations = 800, .batch = batch}));
  }
}

TEST_P(MethodQuality, FindsItFromStoredEvaluationsUnderNewBounds) {
  expect_minimum_of_constrained_bowl(narrowed_bowl().solve(
      settings(), {.max_evaluations = 800, .earlier = results_under_wider_limits()}));
}

TEST_P(MethodQuality, FindsItAmongScatteredFailures) {
  // Which designs fail depends on their last bits, and a short search may meet none.
  int failures = 0;
  for (int batch = 2; batch <= 4 && failures == 0; ++batch) {
    const Summary summary =
        bowl_with_scattered_failures().solve(settings(), {.max_evaluations = 800, .batch = batch});
    failures += static_cast<int>(failures_in(summary));
    expect_minimum_of_constrained_bowl(summary);
  }
  EXPECT_GT(failures, 0);
}

TEST_P(MethodQuality, FindsItOnLinearConstraints) {
  expect_minimum_of_constrained_bowl(
      bowl_with_linear_constraints().solve(settings(), {.max_evaluations = 800, .batch = 4}));
}

TEST_P(MethodQuality, FindsItWithResultsOutOfOrder) {
  const Scenario scenario = constrained_bowl();
  std::vector<Evaluation> history;
  run_out_of_order(scenario, settings(), history);
  EXPECT_NEAR(history[best_of(scenario.problem, settings(), history).value()].responses.objective,
              0.5, 0.02);
}

TEST_P(MethodQuality, ConvergesOnABowl) {
  const Summary summary = bowl_in_a_box().solve(settings(), {.max_evaluations = 2000});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(1e-3), Point{1, 2}));
}

TEST_P(MethodQuality, StallsAtAFlagThatNeverHolds) {
  EXPECT_EQ(flag_that_never_holds().solve(settings(), {.max_evaluations = 2000}).stop.reason,
            StopReason::kStalled);
}

TEST_P(MethodQuality, ClaimsConvergenceFromATinyStartExactlyIfItFoundTheMinimum) {
  const Summary summary = bowl_over(from(1e-8)).solve(settings(), {.max_evaluations = 2000});
  const Point& best = best_in(summary).point;
  EXPECT_EQ(summary.stop.reason == StopReason::kConverged,
            std::hypot(best[0] - 3, best[1] - 4) < 1e-2)
      << summary.stop.explanation;
}

TEST_P(MethodQuality, KeepsItsVerdictOnAVariableThatIsTiny) {
  const Summary summary = Scenario("(x1/1e-8 - 3)^2 + (x2 - 4)^2", {from(1e-8), from(1)})
                              .solve(settings(), {.max_evaluations = 2000});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  EXPECT_NEAR(best_in(summary).point[0], 3e-8, 1e-10);
}

TEST_P(MethodQuality, TakesAHugeBoundForNone) {
  const Summary summary = bowl_over(from(1, -1e10, 1e10)).solve(settings());
  EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(1e-2), Point{3, 4}));
}

TEST_P(MethodQuality, NamesAVariableThatHadNoEffect) {
  const auto explanation = [](const std::string& objective) {
    const Scenario scenario(objective, {from(4, 0, 10), from(1, 0, 10)});
    return scenario.solve(settings(), {.max_evaluations = 2000}).stop.explanation;
  };
  EXPECT_THAT(explanation("(x2 - 1.7)^2 + 20"), ::testing::HasSubstr("x1 had no effect"));
  EXPECT_THAT(explanation("(x1 - 3)^2 + (x2 - 1.7)^2 + 20"),
              ::testing::Not(::testing::HasSubstr("had no effect")));
}

TEST_P(MethodQuality, GoesOnWhicheverNumberOfItsCheckpointIsWrong) {
  const Scenario scenario = hs71();
  const auto method = make_method(scenario.problem, settings());
  std::vector<Evaluation> history;
  std::string intact;
  while (history.size() < 20) {
    const Proposal proposal = method->propose(history, intact, 2);
    ASSERT_FALSE(proposal.points.empty());
    intact = proposal.checkpoint;
    for (const Point& point : proposal.points) {
      history.push_back({point, Outcome::kSucceeded, *scenario.simulate(point)});
    }
  }
  intact = std::string(without_checksum(intact));
  ASSERT_GT(std::ranges::count(intact, ' '), 2);
  for (std::size_t gap = intact.find(' '); gap != std::string::npos;
       gap = intact.find(' ', gap + 1)) {
    for (const char* wrong : {"-7", "0", "900", "inf"}) {
      const std::string damaged =
          std::string(intact).replace(gap + 1, intact.find(' ', gap + 1) - gap - 1, wrong);
      const Proposal proposal = method->propose(history, with_checksum(damaged), 2);
      EXPECT_NE(proposal.points.empty(), !proposal.stop) << damaged;
      for (const Point& point : proposal.points) scenario.expect_admissible(point);
    }
  }
}

}  // namespace
}  // namespace sextant::testing
