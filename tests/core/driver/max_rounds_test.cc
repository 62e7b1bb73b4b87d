// The budget of rounds, in a driver that waits for each round and in one that does not.
#include <gmock/gmock.h>

#include <deque>
#include <limits>

#include "sextant/driver.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

class MaxRounds : public ::testing::Test {
 protected:
  [[nodiscard]] Driver driver_with(const DriverOptions& options) const {
    return Driver(scenario.problem, {}, options);
  }

  void tell(Driver& driver, const std::vector<Candidate>& designs) const {
    for (const auto& [id, point] : designs) driver.tell(id, scenario.simulate(point));
  }

  /// Keeps `width` designs running, and gives the sentence of the stop.
  std::string finish(Driver& driver, std::int64_t width) const {
    std::deque<Candidate> running;
    for (driver.resume();; running.pop_front()) {
      std::ranges::copy(driver.ask(width - std::ssize(running)), std::back_inserter(running));
      if (running.empty()) return driver.stop().value().explanation;
      tell(driver, {running.front()});
    }
  }

  /// As another process would make it from what was stored.
  [[nodiscard]] Driver copy_of(const Driver& driver, const DriverOptions& options) const {
    Driver copy = driver_with(options);
    const EvaluationLog& log = driver.evaluations();
    for (std::size_t i = 0; i < log.size(); ++i) {
      const Evaluation& each = log.entry(i);
      copy.restore(log.id_at(i), each.point, each.round, each.provenance);
      if (each.outcome == Outcome::kSucceeded) copy.tell(log.id_at(i), each.responses);
    }
    copy.set_state(driver.state());
    return copy;
  }

  static std::vector<Point> designs_of(const Driver& driver) {
    std::vector<Point> points;
    for (const Evaluation& each : driver.evaluations().history()) points.push_back(each.point);
    return points;
  }

  Scenario scenario = rosenbrock();
};

TEST_F(MaxRounds, TheStopNamesEachLimitThatIsSpent) {
  const auto stop_of = [&](std::optional<std::int64_t> evaluations, std::int64_t rounds) {
    Driver driver = driver_with({.max_evaluations = evaluations, .max_rounds = rounds});
    return finish(driver, 1);
  };
  EXPECT_EQ(stop_of(std::nullopt, 0), "The budget of 0 rounds is spent.");
  EXPECT_EQ(stop_of(9, 4), "The budget of 4 rounds is spent.");
  EXPECT_EQ(stop_of(3, 4), "The budget of 3 simulations is spent.");
  EXPECT_EQ(stop_of(4, 4), "The budget of 4 simulations and 4 rounds is spent.");
  EXPECT_THROW(stop_of(4, -1), InvalidProblem);
}

TEST_F(MaxRounds, ReplacesTheDefaultBudgetWhileItIsSet) {
  const int usual = default_max_evaluations(scenario.problem);
  Driver driver = driver_with({.max_rounds = 2});
  for (int id = 1; id <= usual; ++id) {
    const Point point = {id / 100.0, id % 7 / 3.0};
    driver.restore(id, point, /*round=*/1);
    tell(driver, {{id, point}});
  }
  EXPECT_EQ(driver.round_budget(5).most_evaluations, usual + 5);
  EXPECT_FALSE(driver.ask(5).empty());
  driver.set_max_rounds(std::nullopt);
  EXPECT_EQ(driver.budget(), usual);
}

TEST_F(MaxRounds, ARaisedLimitGoesOnAndImportsCostNoRound) {
  Driver driver = driver_with({.max_rounds = 2});
  driver.import({0.0, 0.0}, scenario.simulate({0.0, 0.0}));
  finish(driver, 3);
  driver.import({0.5, 0.0}, scenario.simulate({0.5, 0.0}));
  EXPECT_EQ(driver.evaluations().totals().rounds, 2);
  driver.set_max_rounds(5);
  EXPECT_FALSE(driver.round_budget(3).is_spent);
  EXPECT_EQ(finish(driver, 3), "The budget of 5 rounds is spent.");
  EXPECT_EQ(driver.evaluations().totals().rounds, 5);
}

TEST_F(MaxRounds, ALoweredLimitDoesNotCoverTheRoundBeyondIt) {
  Driver driver = driver_with({.max_rounds = 5});
  tell(driver, driver.ask(3));
  std::optional<Driver::Query> query = driver.prepare(3);
  query->compute();
  driver.set_max_rounds(2);
  EXPECT_TRUE(driver.accept(*query).empty());
  const EvaluationId id = driver.ask(3).at(0).id;
  EXPECT_TRUE(driver.budget_covers(id, 0));
  EXPECT_FALSE(driver.round_budget(3).is_spent);
  driver.set_max_rounds(1);
  EXPECT_FALSE(driver.budget_covers(id, 0));
  EXPECT_EQ(driver.budget_stop().explanation, "The budget of 1 round is spent.");
}

TEST_F(MaxRounds, ARoundThatIsWithdrawnWholeIsReturned) {
  Driver driver = driver_with({.max_rounds = 1});
  const std::vector<Candidate> round = driver.ask(2);
  driver.withdraw(round.at(0).id);
  EXPECT_EQ(driver.evaluations().totals().rounds, 1);
  driver.withdraw(round.at(1).id);
  EXPECT_EQ(driver.ask(2).size(), 2);
}

TEST_F(MaxRounds, ARestoredDriverSpendsThemOnTheSameDesigns) {
  Driver calm = driver_with({.max_rounds = 5});
  finish(calm, 3);
  Driver driver = driver_with({.max_rounds = 5});
  while (!driver.stop()) {
    driver = copy_of(driver, {.max_rounds = 5});
    tell(driver, driver.ask(3));
  }
  EXPECT_EQ(designs_of(driver), designs_of(calm));
}

TEST_F(MaxRounds, AControlIsNoRoundBeyondTheLimit) {
  Driver driver = driver_with({.max_rounds = 2});
  tell(driver, driver.ask(3));
  for (int id = 4; id < 4 + kFailuresInARowLimit; ++id) {
    driver.restore(id, {0.1 * id, 0.0}, /*round=*/2);
    driver.tell(id, std::nullopt);
  }
  EXPECT_EQ(finish(driver, 3), "The budget of 2 rounds is spent. The last 10 simulations failed.");
  driver.set_max_rounds(3);
  driver.resume();
  EXPECT_EQ(driver.evaluations().at(driver.ask(3).at(0).id).provenance.purpose, Purpose::kControl);
}

TEST_F(MaxRounds, AsynchronouslyARoundIsAsManyDesignsAsRunAtOnce) {
  Driver driver = driver_with({.asynchronous = true, .max_rounds = 4});
  EXPECT_EQ(finish(driver, 3), "The budget of 4 rounds is spent.");
  EXPECT_EQ(driver.evaluations().totals().spent, 12);
  EXPECT_EQ(driver.round_budget(3).rounds, 4);
  // Slots that have gone still count, also in another process.
  Driver copy = copy_of(driver, {.asynchronous = true, .max_rounds = 5});
  finish(copy, 1);
  EXPECT_EQ(copy.evaluations().totals().spent, 15);
}

TEST_F(MaxRounds, AsynchronouslyDesignsThatAreAskedForSinglyCountTogether) {
  Driver driver = driver_with({.asynchronous = true, .max_rounds = 2});
  std::vector<Candidate> running;
  while (running.size() < 3) running.push_back(driver.ask(1).at(0));
  tell(driver, running);
  finish(driver, 1);
  EXPECT_EQ(driver.evaluations().totals().spent, 6);
}

TEST_F(MaxRounds, TheLargestNumbersDoNotOverflow) {
  constexpr std::int64_t kLargest = std::numeric_limits<std::int64_t>::max();
  for (const bool asynchronous : {false, true}) {
    Driver driver = driver_with({.asynchronous = asynchronous, .max_rounds = kLargest - 1});
    EXPECT_EQ(driver.ask(3).size(), 3);
    EXPECT_EQ(driver.round_budget(3).most_evaluations, kLargest);
  }
}

TEST_F(MaxRounds, AnExpectationStopsNothing) {
  for (const bool asynchronous : {false, true}) {
    Driver driver = driver_with({.max_evaluations = 12, .asynchronous = asynchronous});
    driver.expect_remaining({.evaluations = 0, .rounds = 0});
    EXPECT_EQ(finish(driver, 3), "The budget of 12 simulations is spent.");
  }
}

TEST_F(MaxRounds, TheMethodPlansForAnExpectationAsForALimit) {
  scenario = hs71();
  const auto three_rounds = [&](std::optional<std::int64_t> limit, bool is_expected) {
    Driver driver = driver_with({.max_rounds = limit});
    for (std::int64_t left = 3; left > 0; --left) {
      if (is_expected) driver.expect_remaining({.rounds = left});
      tell(driver, driver.ask(5));
    }
    return designs_of(driver);
  };
  EXPECT_EQ(three_rounds(1000, true), three_rounds(3, false));
  EXPECT_NE(three_rounds(1000, true), three_rounds(1000, false));
}

}  // namespace
}  // namespace sextant::testing
