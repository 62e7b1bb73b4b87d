// The phases of a run and the supervisor's restarts, as the evaluations' provenances show them.
#include <gmock/gmock.h>

#include <sstream>

#include "core/src/model/parameters.h"
#include "sextant/driver.h"
#include "sextant/registry.h"
#include "tests/core/searches/scenarios.h"

namespace sextant::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::Not;

std::set<Purpose> purposes_in(const Summary& summary) {
  std::set<Purpose> purposes;
  for (const Evaluation& each : summary.evaluations) purposes.insert(each.provenance.purpose);
  return purposes;
}

std::int64_t search_count(const Summary& summary) {
  return summary.evaluations.back().provenance.search;
}

TEST(Phases, ASmoothCampaignIsOneSearchThatScalesDescendsAndVerifies) {
  const Summary summary = hs71().solve();
  for (std::size_t i = 0; i < summary.evaluations.size(); ++i) {
    const Provenance& provenance = summary.evaluations[i].provenance;
    EXPECT_EQ(provenance.search, 1);
    EXPECT_EQ(provenance.purpose == Purpose::kInitialSample, i < 5) << i;
  }
  EXPECT_EQ(summary.evaluations[5].provenance.purpose, Purpose::kStep);
  EXPECT_EQ(summary.evaluations.back().provenance.purpose, Purpose::kVerification);
  EXPECT_THAT(purposes_in(summary), Not(Contains(Purpose::kDirectSearch)));
}

TEST(Phases, VerificationMovesEveryVariable) {
  const Summary summary = bowl_over(from(1)).solve({}, {.batch = 4});
  for (const int i : {0, 1}) {
    EXPECT_TRUE(std::ranges::any_of(summary.evaluations, [&](const Evaluation& each) {
      return each.provenance.purpose == Purpose::kVerification &&
             std::abs(each.point[i] - best_in(summary).point[i]) > 0.05;
    })) << i;
  }
}

TEST(Phases, NoiseIsTestedAndNotPolled) {
  const std::set<Purpose> purposes = purposes_in(with_noise(bowl_in_a_box(), 1e-3).solve());
  EXPECT_THAT(purposes, Contains(Purpose::kNoiseTest));
  EXPECT_THAT(purposes, Not(Contains(Purpose::kDirectSearch)));
}

TEST(Phases, AFlagThatNeverHoldsIsPolledFor) {
  EXPECT_THAT(purposes_in(flag_that_never_holds().solve()), Contains(Purpose::kDirectSearch));
}

TEST(Phases, AKinkOnTheWayDoesNotCostTheVerdictAtASmoothMinimum) {
  // The valley has a kink along its floor up to x1 = 3, and its minimum at 12.
  const Summary summary =
      Scenario("0.01*(x1 - 12)^2 + (x2 - x1)^2 + 3*max(0, 3 - x1)^2*abs(x2 - x1)",
               {from(1), from(0.5)})
          .solve({}, {.max_evaluations = 1500});
  EXPECT_THAT(purposes_in(summary), Contains(Purpose::kDirectSearch));
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  EXPECT_NEAR(best_in(summary).point[0], 12, 0.01);
}

TEST(Phases, ShorterStepsFollowWhereBothSidesOfTheStartFail) {
  Scenario scenario("(x1 - 101325.4)^2 + (x2 - 4)^2", {from(101325), from(1)});
  scenario.fail_where([](const Point& x) { return std::abs(x[0] - 101325) > 2; });
  EXPECT_LT(best_in(scenario.solve()).responses.objective, 1e-6);
}

TEST(Restarts, InfeasibleIsSaidOnlyAfterThreeSearchesThatRepeatNoDesign) {
  const Summary summary =
      Scenario("x1 - x2", {from(0.5, 0, 2), from(0.5, 0, 2)}, {"x1 + x2 <= -1"}).solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kInfeasible);
  EXPECT_GE(search_count(summary), 3);
  const auto is_at_corner = [](const Evaluation& each) {
    return each.point[0] + each.point[1] < 1e-6;
  };
  EXPECT_EQ(std::ranges::count_if(summary.evaluations, is_at_corner), 1);
}

TEST(Restarts, ASearchGoesBackToABetterDesignThatNoRunHasSeen) {
  const Scenario scenario("(x1^2 - 1)^2 + 0.3*x1", {from(1.2)});
  const auto method = make_method(scenario.problem, {});
  std::vector<Evaluation> history;
  Proposal proposal;
  while (!proposal.stop) {
    if (history.size() == 3) proposal.points.push_back({-1.2});
    for (const Point& each : proposal.points)
      history.push_back({each, Outcome::kSucceeded, *scenario.simulate(each)});
    proposal = method->propose(history, proposal.checkpoint, 1);
  }
  EXPECT_EQ(proposal.stop->reason, StopReason::kConverged);
  EXPECT_NEAR(history[*best_of(scenario.problem, {}, history)].point[0], -1.0356, 1e-3);
}

TEST(Parameters, ASwitchTurnsItsHeuristicOff) {
  const Scenario scenario("x1", {from(0.5, 0, 2)}, {"x1 <= -1"});
  const Settings settings{.parameters = std::make_shared<Parameters>(Parameters{.restarts = 0})};
  EXPECT_EQ(search_count(scenario.solve(settings)), 1);
  EXPECT_GT(search_count(scenario.solve()), 1);
}

/// Whether each optimum has converged, for a driver that has the evaluations but no checkpoint.
std::vector<bool> optima_without_checkpoint(const Problem& problem, const Summary& summary) {
  Driver driver(problem, global_search());
  EvaluationId id = 0;
  for (const Evaluation& each : summary.evaluations) {
    driver.restore(++id, each.point, each.round, each.provenance);
    driver.tell(id, each.responses);
  }
  std::vector<bool> converged;
  for (const Optimum& each : driver.optima()) converged.push_back(each.is_converged);
  return converged;
}

TEST(Optima, FollowFromTheEvaluationsForAsLongAsTheyAreOptima) {
  // Each of the two optima lies on a limit.
  Scenario scenario("0.1*x1 - x1^2 + x2^2", {from(0.5, -3, 3), from(1, -3, 3)},
                    {"x1 <= 2", "x1 >= -2"});
  const Summary summary = scenario.solve(global_search(), {.max_evaluations = 400});
  EXPECT_THAT(optima_without_checkpoint(scenario.problem, summary), ElementsAre(true, true));
  scenario.problem.constraints[0].upper = 2.0 + 1e-2;
  EXPECT_THAT(optima_without_checkpoint(scenario.problem, summary), ElementsAre(true));
}

TEST(Optima, AreReadFromTheCheckpointOfAnEarlierRelease) {
  // The checkpoint, and then a design on each line, of four_valleys() with a budget of 150.
  std::istringstream sample(
#include "tests/core/searches/released_global_search.inc"
  );
  std::string checkpoint;
  std::getline(sample, checkpoint);
  const Scenario scenario = four_valleys();
  std::vector<Evaluation> history;
  for (Point x(2); sample >> x[0] >> x[1];)
    history.push_back({x, Outcome::kSucceeded, *scenario.simulate(x)});
  std::vector<std::pair<std::size_t, bool>> found;
  for (const Optimum& each :
       make_method(scenario.problem, global_search())->optima(history, checkpoint))
    found.emplace_back(each.index, each.is_converged);
  EXPECT_THAT(found, ElementsAre(std::pair(13U, true), std::pair(128U, true), std::pair(97U, true),
                                 std::pair(36U, true)));
}

}  // namespace
}  // namespace sextant::testing
