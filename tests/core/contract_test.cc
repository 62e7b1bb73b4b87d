// What every method promises its driver.
#include <gmock/gmock.h>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

/// Smooth, with inequalities only, so that every paper covers it. The minimum is 0.5 at (0.5, 1.5).
Scenario bowl() {
  return {"(x1 - 1)^2 + (x2 - 2)^2",
          {from(0.2, -3, 3), from(0.4, -3, 3)},
          {"x1 + x2 <= 2", "x1^2 <= x2"}};
}

class EveryMethod : public ::testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] static Settings settings() { return {.method = GetParam()}; }

  static void expect_near_the_minimum(const Summary& summary) {
    EXPECT_TRUE(summary.feasible);
    EXPECT_NEAR(best_in(summary).responses.objective, 0.5, 0.02);
  }

  static void finish(const Scenario& scenario, Evaluation& evaluation) {
    evaluation = {evaluation.point, Outcome::kSucceeded,
                  scenario.simulate(evaluation.point).value()};
  }
};

TEST_P(EveryMethod, FindsTheMinimumAtEveryWidth) {
  for (const int batch : {1, 3, 16}) {
    expect_near_the_minimum(bowl().solve(settings(), {.max_evaluations = 800, .batch = batch}));
  }
}

TEST_P(EveryMethod, ANewInstanceCarriesOnExactlyFromTheCheckpoint) {
  const Scenario scenario = bowl();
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
      finish(scenario, history.emplace_back(Evaluation{point}));
    }
  }
}

TEST_P(EveryMethod, ADamagedCheckpointCountsAsNone) {
  const Scenario scenario = bowl();
  const auto method = make_method(scenario.problem, settings());
  const auto history = scenario.solve(settings(), {.max_evaluations = 4}).evaluations;
  const Proposal afresh = method->propose(history, "", 2);
  ASSERT_FALSE(afresh.points.empty());
  const std::string& sound = afresh.checkpoint;
  std::vector<std::string> damages = {"other 1 2 3", sound.substr(0, sound.size() / 2),
                                      sound + " 7"};
  for (std::size_t place = 0; place < sound.size(); place += 3) {
    damages.emplace_back(sound)[place] ^= 1;
  }
  for (const std::string& damaged : damages) {
    EXPECT_EQ(method->propose(history, damaged, 2).points, afresh.points) << damaged;
  }
}

TEST_P(EveryMethod, ACheckpointFromALongerHistoryIsSurvived) {
  const Scenario scenario = bowl();
  const auto method = make_method(scenario.problem, settings());
  const auto history = scenario.solve(settings(), {.max_evaluations = 6}).evaluations;
  const std::string later = method->propose(history, "", 2).checkpoint;
  EXPECT_FALSE(method->propose(History(history).first(1), later, 2).points.empty());
}

TEST_P(EveryMethod, StartsFromStoredEvaluationsUnderNewBounds) {
  Scenario wide = bowl();
  wide.problem.constraints[0].upper = 3;
  const auto earlier = wide.solve({}, {.max_evaluations = 12}).evaluations;
  Scenario narrow = bowl();
  narrow.problem.variables[1].upper = 1.6;
  expect_near_the_minimum(narrow.solve(settings(), {.max_evaluations = 800, .earlier = earlier}));
}

TEST_P(EveryMethod, OutlivesScatteredFailures) {
  Scenario scenario =
      bowl().fail_where([](const Point& x) { return x[0] != 0.2 && jitter(x) > 0.8; });
  expect_near_the_minimum(scenario.solve(settings(), {.max_evaluations = 800, .batch = 2}));
}

TEST_P(EveryMethod, KeepsLinearConstraintsAtEveryPoint) {
  const Scenario scenario =
      Scenario("(x1 - 1)^2 + (x2 - 2)^2 + (x3 - x1 - x2)^2", {from(3), from(3), from(0)})
          .keep(-kInfinity, {1, 1, 0}, 2)
          .keep(0, {1, 1, -1}, 0);
  expect_near_the_minimum(scenario.solve(settings(), {.max_evaluations = 800, .batch = 4}));
}

TEST_P(EveryMethod, WorksWithPointsPendingAndNeverStopsBeforeThem) {
  const Scenario scenario = bowl();
  const auto method = make_method(scenario.problem, settings());
  std::vector<Evaluation> history;
  std::vector<std::size_t> running;
  std::set<Point> distinct;
  Proposal proposal;
  while (!proposal.stop && history.size() < 800) {
    const int wanted = 4 - static_cast<int>(running.size());
    proposal = method->propose(history, proposal.checkpoint, wanted);
    ASSERT_LE(proposal.points.size(), wanted);
    for (const Point& point : proposal.points) {
      ASSERT_TRUE(distinct.insert(point).second);
      running.push_back(history.size());
      history.push_back({point});
    }
    ASSERT_EQ(proposal.stop.has_value(), running.empty());
    if (running.empty()) break;
    const auto done = running.begin() + (history.size() * 7) % running.size();
    finish(scenario, history[*done]);
    running.erase(done);
  }
  EXPECT_NEAR(history[best_of(scenario.problem, settings(), history).value()].responses.objective,
              0.5, 0.02);
}

INSTANTIATE_TEST_SUITE_P(All, EveryMethod, ::testing::ValuesIn(method_names()),
                         [](const auto& each) { return test_name(each.param); });

}  // namespace
}  // namespace sextant::testing
