// What every method promises its driver. These tests run on each registered method, and hold for
// any correct one, however slowly it converges. quality_test.cc has those that a method may opt
// into.
#include <gmock/gmock.h>

#include "core/src/numerics/random.h"
#include "tests/core/methods/cases.h"

namespace sextant::testing {
namespace {

class EveryMethod : public ::testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] static Settings settings() { return {.method = GetParam()}; }

  /// Scenario::solve() checks each design. This adds that the method got beyond its first one.
  static void expect_searches(const Scenario& scenario, const MinimizeOptions& options) {
    const Summary summary = scenario.solve(settings(), options);
    EXPECT_GT(summary.evaluations.size(), options.earlier.size() + 1);
  }
};

TEST_P(EveryMethod, MakesProgressOnABowlAtEveryWidth) {
  // The start has the value 3.2. Even a random search gets below a tenth of that.
  for (const int batch : {1, 3, 16}) {
    const Summary summary =
        bowl_in_a_box().solve(settings(), {.max_evaluations = 800, .batch = batch});
    EXPECT_LT(best_in(summary).responses.objective, 0.32) << batch;
  }
}

TEST_P(EveryMethod, AcceptsAwkwardProblemsAndKeepsTheInvariants) {
  for (const Case& each : all_cases()) {
    for (const int batch : {1, 5}) {
      SCOPED_TRACE(each.name + " in batches of " + std::to_string(batch));
      const Summary summary =
          each.scenario.solve(settings(), {.max_evaluations = 150, .batch = batch});
      EXPECT_EQ(summary.evaluations.at(0).point, starting_point(each.scenario.problem));
    }
  }
}

/// Kinks, walls of failure, huge values and linear constraints, mixed by the seed.
Scenario hostile_scenario(std::uint64_t seed, double huge) {
  Random random(seed, 0);
  const auto by_chance = [&] { return random.uniform() < 0.4; };
  const std::array objectives = {"(x1 - 2)^2 + x2*x3", "abs(x1) + exp(9*x2) - x3", "1",
                                 "-1e9*x1^3"};
  const std::array requirements = {"x1^2 + x2^2 == 1", "x1*x3 >= 3", "x2^2 <= -1", "0*x1 <= 1"};
  Scenario scenario(objectives[seed % 4], {from(0.5), from(0, 0, 1e-3), from(1, -2, 1)},
                    {requirements[seed / 4 % 4]});
  if (by_chance()) scenario.keep(0, {1, 0, -0.5}, by_chance() ? 0 : 1e-4);
  if (by_chance()) scenario.keep(-kInfinity, {1, 1e3, 1}, 1.5);
  if (by_chance())
    scenario.fail_where([](const Point& x) { return x[0] > 0.5 || jitter(x) > 0.7; });
  if (by_chance()) {
    scenario.distort([huge](const Point& x, std::optional<Responses>& responses) {
      if (responses && x[2] < 0.9) responses->objective = huge;
    });
  }
  return scenario;
}

TEST_P(EveryMethod, KeepsTheInvariantsOnHostileProblems) {
  // The first stands for a failure. The second is a result, which reaches the method's models.
  for (const double huge : {1.2345678e90, 1.2345678e80}) {
    for (std::uint64_t seed = 0; seed < 48; ++seed) {
      SCOPED_TRACE("seed " + std::to_string(seed) +
                   (is_failure_value(huge) ? "" : ", huge results"));
      const Scenario scenario = hostile_scenario(seed, huge);
      const Summary summary =
          scenario.solve({.method = GetParam(), .seed = seed},
                         {.max_evaluations = 120, .batch = 1 + static_cast<int>(seed % 5)});
      EXPECT_EQ(summary.evaluations.at(0).point, starting_point(scenario.problem));
    }
  }
}

TEST_P(EveryMethod, ANewInstanceCarriesOnExactlyFromTheCheckpoint) {
  const Scenario scenario = constrained_bowl();
  const Summary undisturbed = scenario.solve(settings(), {.max_evaluations = 60, .batch = 3});
  std::vector<Evaluation> history;
  std::string checkpoint;
  while (history.size() < undisturbed.evaluations.size()) {
    const int wanted = std::min(3, 60 - static_cast<int>(history.size()));
    const Proposal proposal =
        make_method(scenario.problem, settings())->propose(history, checkpoint, wanted);
    ASSERT_FALSE(proposal.points.empty());
    checkpoint = proposal.checkpoint;
    for (const Point& point : proposal.points) {
      ASSERT_EQ(point, undisturbed.evaluations.at(history.size()).point);
      history.push_back({point, Outcome::kSucceeded, scenario.simulate(point).value()});
    }
  }
}

TEST_P(EveryMethod, ADamagedCheckpointCountsAsNone) {
  const Scenario scenario = constrained_bowl();
  const auto method = make_method(scenario.problem, settings());
  const auto history = scenario.solve(settings(), {.max_evaluations = 4}).evaluations;
  const Proposal afresh = method->propose(history, "", 2);
  ASSERT_FALSE(afresh.points.empty());
  const std::string& intact = afresh.checkpoint;
  std::vector<std::string> damages = {"other 1 2 3", intact.substr(0, intact.size() / 2),
                                      intact + " 7"};
  for (std::size_t place = 0; place < intact.size(); place += 3) {
    damages.emplace_back(intact)[place] ^= 1;
  }
  for (const std::string& damaged : damages) {
    EXPECT_EQ(method->propose(history, damaged, 2).points, afresh.points) << damaged;
  }
}

TEST_P(EveryMethod, ACheckpointFromALongerHistoryCountsAsNone) {
  const Scenario scenario = constrained_bowl();
  const auto method = make_method(scenario.problem, settings());
  const auto history = scenario.solve(settings(), {.max_evaluations = 6}).evaluations;
  const std::string later = method->propose(history, "", 2).checkpoint;
  const Proposal afresh = method->propose(History(history).first(1), "", 2);
  ASSERT_FALSE(afresh.points.empty());
  EXPECT_EQ(method->propose(History(history).first(1), later, 2).points, afresh.points);
}

TEST_P(EveryMethod, GoesOnFromStoredEvaluationsUnderNewBounds) {
  expect_searches(narrowed_bowl(),
                  {.max_evaluations = 200, .earlier = results_under_wider_limits()});
}

TEST_P(EveryMethod, GoesOnAfterScatteredFailures) {
  expect_searches(bowl_with_scattered_failures(), {.max_evaluations = 200, .batch = 2});
}

TEST_P(EveryMethod, KeepsLinearConstraintsAtEveryDesign) {
  expect_searches(bowl_with_linear_constraints(), {.max_evaluations = 200, .batch = 4});
}

TEST_P(EveryMethod, WorksWithDesignsPendingAndNeverStopsBeforeThem) {
  std::vector<Evaluation> history;
  run_out_of_order(constrained_bowl(), settings(), history);
  EXPECT_GT(history.size(), 4);
}

TEST_P(EveryMethod, DoesNotCallAFlagThatNeverHeldInfeasible) {
  // A value without a slope cannot show that no feasible design is near.
  EXPECT_NE(flag_that_never_holds().solve(settings(), {.max_evaluations = 2000}).stop.reason,
            StopReason::kInfeasible);
}

INSTANTIATE_TEST_SUITE_P(All, EveryMethod, ::testing::ValuesIn(method_names()), method_test_name);

}  // namespace
}  // namespace sextant::testing
