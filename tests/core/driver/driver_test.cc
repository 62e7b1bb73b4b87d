// The rules that every program gets from the driver: budget, rounds, failed values and the pause.
#include "sextant/driver.h"

#include <gmock/gmock.h>

#include <deque>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

bool is_next_to(const Point& one, const Point& other) {
  for (std::size_t i = 0; i < one.size(); ++i) {
    if (std::abs(one[i] - other[i]) > 1e-7) return false;
  }
  return true;
}

std::vector<Point> points_in(const Driver& driver) {
  std::vector<Point> points;
  for (const Evaluation& each : driver.evaluations().history()) points.push_back(each.point);
  return points;
}

/// Keeps `width` points running, and ends the oldest first.
void drive(Driver& driver, const Simulation& simulate, int width) {
  std::deque<Candidate> running;
  while (!driver.stop()) {
    std::ranges::copy(driver.ask(width - std::ssize(running)), std::back_inserter(running));
    if (driver.stop()) return;
    ASSERT_FALSE(running.empty());
    driver.tell(running.front().id, simulate(running.front().point));
    running.pop_front();
  }
}

/// As another process would make it from what was stored.
Driver restored(const Driver& driver, const Problem& problem, const Settings& settings) {
  Driver copy(problem, settings, {.max_evaluations = driver.budget()});
  const History history = driver.evaluations().history();
  for (std::size_t i = 0; i < history.size(); ++i) {
    const EvaluationId id = driver.evaluations().id_at(i);
    copy.restore(id, history[i].point, history[i].round);
    const bool succeeded = history[i].outcome == Outcome::kSucceeded;
    copy.tell(id, succeeded ? std::optional(history[i].responses) : std::nullopt);
  }
  copy.set_state(driver.state());
  copy.resume();
  return copy;
}

TEST(Driver, ARoundEndsBeforeTheNextAndItsOrderChangesNothing) {
  const Scenario scenario = rosenbrock();
  Driver forwards(scenario.problem, {}, {.max_evaluations = 22});
  drive(forwards, scenario.simulate, 4);
  Driver backwards(scenario.problem, {}, {.max_evaluations = 22});
  while (!backwards.stop()) {
    for (auto round = backwards.ask(4); !round.empty(); round.pop_back()) {
      EXPECT_TRUE(backwards.ask(4).empty());
      backwards.tell(round.back().id, scenario.simulate(round.back().point));
    }
  }
  EXPECT_EQ(points_in(backwards), points_in(forwards));
  EXPECT_EQ(backwards.stop()->reason, StopReason::kBudget);
  EXPECT_EQ(backwards.evaluations().totals().spent, 22);
}

TEST(Driver, TheBudgetsLastResultMayShowConvergence) {
  // Without constraints, the method's plan does not depend on the budget.
  const auto cost = static_cast<int>(rosenbrock().solve().evaluations.size());
  EXPECT_EQ(rosenbrock().solve({}, {.max_evaluations = cost}).stop.reason, StopReason::kConverged);
}

TEST(Driver, AQueryThatIsOutOfDateGivesNoPoints) {
  Driver driver(rosenbrock().problem);
  std::optional<Driver::Query> query = driver.prepare(3);
  query->compute();
  driver.set_budget(2);
  EXPECT_TRUE(driver.accept(*query).empty());
  EXPECT_EQ(driver.ask(3).size(), 2);
}

TEST(Driver, RefusesAResultThatItCannotPlace) {
  Driver driver(rosenbrock().problem);
  const EvaluationId id = driver.ask(1).at(0).id;
  EXPECT_THROW(driver.tell(id + 1, Responses{}), std::logic_error);
  EXPECT_THROW(driver.tell(id, Responses{.constraints = {1.0}}), InvalidProblem);
  driver.tell(id, Responses{});
  EXPECT_THROW(driver.tell(id, Responses{}), std::logic_error);
}

TEST(Driver, ControlsKeepBoundsAndLinearConstraintsAndAreNew) {
  // The start is a corner; one bound stands for none, and one variable has a large offset.
  const Scenario corner =
      Scenario("(x1 - 1)^2 + x2^2 + (x3 - 1e9)^2 + x4",
               {from(0, 0, 1), from(0, -1e10, 1e10), from(1e9 + 1, 1e9, 1e9 + 1), from(2, 2, 2)})
          .keep(0, {1, -1, 0, 0}, 0.5);
  for (const int working : {1, 2, 6}) {
    const Summary summary = breaking_after(corner, working).solve();
    EXPECT_EQ(summary.stop.reason, StopReason::kSimulationFailing);
    EXPECT_THAT(summary.stop.explanation, ::testing::HasSubstr("next to nothing"));
  }
}

class DriverOfEveryMethod : public ::testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] static Settings settings() { return {.method = GetParam()}; }
};

TEST_P(DriverOfEveryMethod, PausesSoonAfterTheSimulatorBreaks) {
  constexpr int kWorking = 20;
  for (const bool asynchronous : {false, true}) {
    for (const int width : {1, 4, 16}) {
      SCOPED_TRACE(std::to_string(width) + (asynchronous ? " asynchronous" : ""));
      const Scenario scenario = breaking_after(rosenbrock(), kWorking);
      Driver driver(scenario.problem, settings(), {.asynchronous = asynchronous});
      drive(driver, scenario.simulate, width);
      ASSERT_EQ(driver.stop()->reason, StopReason::kSimulationFailing);
      EXPECT_LE(driver.evaluations().totals().failed, kFailuresInARowLimit + width + 2);
      const std::vector<Point> points = points_in(driver);
      EXPECT_TRUE(std::any_of(points.begin(), points.begin() + kWorking,
                              [&](const Point& each) { return is_next_to(each, points.back()); }));

      driver.resume();
      EXPECT_FALSE(driver.ask(width).empty());
    }
  }
}

TEST_P(DriverOfEveryMethod, GivesNoVerdictAfterTheSimulatorBroke) {
  const auto cost = static_cast<int>(
      bowl_in_a_box().solve(settings(), {.max_evaluations = 2000}).evaluations.size());
  ASSERT_GT(cost, 1);
  for (int broken = 1; broken < std::min(cost, kFailuresInARowLimit); ++broken) {
    const Summary summary =
        breaking_after(bowl_in_a_box(), cost - broken).solve(settings(), {.max_evaluations = 2000});
    // A method that has no stopping test spends its budget, whatever becomes of the last few.
    EXPECT_EQ(summary.stop.reason,
              cost < 2000 ? StopReason::kSimulationFailing : StopReason::kBudget)
        << broken;
  }
}

/// Only a speck around the start succeeds, so every method has long runs of failures.
Scenario speck() {
  return rosenbrock().fail_where(
      [](const Point& x) { return std::hypot(x[0] + 1.2, x[1] - 1) > 1e-6; });
}

TEST_P(DriverOfEveryMethod, DoesNotPauseInARegionThatFails) {
  for (const bool asynchronous : {false, true}) {
    for (const int width : {1, 16}) {
      Driver driver(speck().problem, settings(),
                    {.max_evaluations = 80, .asynchronous = asynchronous});
      drive(driver, speck().simulate, width);
      EXPECT_NE(driver.stop()->reason, StopReason::kSimulationFailing) << width << asynchronous;
      EXPECT_GT(driver.evaluations().totals().failed, 0);
      EXPECT_LE(driver.evaluations().totals().spent, 80);
    }
  }
}

TEST_P(DriverOfEveryMethod, ResumesExactlyBetweenControls) {
  for (const int width : {1, 16}) {
    const Scenario first = breaking_after(speck(), 30);
    Driver undisturbed(first.problem, settings());
    drive(undisturbed, first.simulate, width);
    const Scenario second = breaking_after(speck(), 30);
    Driver driver(second.problem, settings());
    while (points_in(driver).size() < points_in(undisturbed).size()) {
      driver = restored(driver, second.problem, settings());
      const std::vector<Candidate> round = driver.ask(width);
      ASSERT_FALSE(round.empty());
      for (const auto& [id, point] : round) driver.tell(id, second.simulate(point));
    }
    EXPECT_EQ(points_in(driver), points_in(undisturbed));
  }
}

TEST_P(DriverOfEveryMethod, ImportedSuccessesDoNotShowThatTheSimulatorWorks) {
  const auto earlier = rosenbrock().solve({}, {.max_evaluations = 6}).evaluations;
  for (const int batch : {1, 4, 16}) {
    const Summary summary =
        breaking_after(rosenbrock(), 0).solve(settings(), {.batch = batch, .earlier = earlier});
    EXPECT_EQ(summary.stop.reason, StopReason::kSimulationFailing);
    EXPECT_LE(summary.evaluations.size() - earlier.size(), std::max(kFailuresInARowLimit, batch));
  }
}

INSTANTIATE_TEST_SUITE_P(All, DriverOfEveryMethod, ::testing::ValuesIn(method_names()),
                         method_test_name);

TEST(Driver, CountsIncompleteDesignsInTheBudgetAndTheRounds) {
  Driver driver({.variables = {{.name = "x", .start = 1}}}, {}, {.max_evaluations = 5});
  for (const std::int64_t round : {0, 1, 2, 2}) driver.count_incomplete(round);
  const std::vector<Candidate> round = driver.ask(8);
  ASSERT_EQ(round.size(), 2);
  EXPECT_EQ(driver.evaluations().at(round[0].id).round, 3);
  EXPECT_EQ(driver.evaluations().history().size(), 2);
  EXPECT_EQ(driver.evaluations().totals().imported, 1);
}

TEST(Driver, TheBudgetIsStatedInTheGivenUnit) {
  Driver driver(rosenbrock().problem, {}, {.max_evaluations = 5});
  EXPECT_EQ(driver.budget_stop().explanation, "The budget of 5 simulations is spent.");
  driver.set_budget_unit("design");
  EXPECT_EQ(driver.budget_stop().explanation, "The budget of 5 designs is spent.");
}

TEST(Driver, ASnapshotStaysAsItWasAndOutlivesItsDriver) {
  std::optional<Driver> driver(
      Problem{.variables = {{.name = "x", .lower = 0, .upper = 9}}, .has_second_objective = true});
  driver->restore(3, {1.0}, /*round=*/1);
  driver->restore(7, {2.0}, /*round=*/1);
  driver->tell(7, Responses{.objective = 2, .second_objective = 2});
  const Driver::Snapshot snapshot = driver->snapshot();
  driver->tell(3, Responses{.objective = 1, .second_objective = 1});
  EXPECT_THAT(driver->front(), ::testing::ElementsAre(0));
  driver.reset();
  EXPECT_THAT(snapshot.front(), ::testing::ElementsAre(1));
  EXPECT_EQ(snapshot.id_at(1), 7);
}

}  // namespace
}  // namespace sextant::testing
