// What holds for all three kinds of search, alone and combined.
#include <gmock/gmock.h>

#include <deque>

#include "sextant/driver.h"
#include "sextant/registry.h"
#include "sextant/validate.h"
#include "tests/core/searches/scenarios.h"

namespace sextant::testing {
namespace {

struct Kind {
  std::string name;
  Scenario scenario;
  Settings settings;
  /// The least first objective.
  double least = 0.0;
};

void PrintTo(const Kind& kind, std::ostream* out) {
  *out << kind.name;
}

std::vector<Kind> all_kinds() {
  const Scenario combined = with_failures(with_second_objective(
      {"x1 + (x2^2 - 1)^2", {whole(3, 1, 5), from(0.5, -2, 2)}, {"x1*x2 <= 4"}}, "9/x1 + x2"));
  return {{"discrete", ply_and_gauge(), {}, 0.16},
          {"global", four_valleys(), global_search(), -2.548},
          {"front", two_bowls(), {}, 0},
          {"combined", combined, global_search(), 1}};
}

class EachKindOfSearch : public ::testing::TestWithParam<Kind> {};

TEST_P(EachKindOfSearch, ANewMethodGoesOnFromTheCheckpointAsTheOldOneWould) {
  const auto& [name, scenario, settings, least] = GetParam();
  const Summary whole_run = scenario.solve(settings, {.max_evaluations = 120, .batch = 3});
  std::vector<Evaluation> evaluations;
  DriverState state;
  while (evaluations.size() < whole_run.evaluations.size()) {
    Driver driver(scenario.problem, settings, {.max_evaluations = 120});
    EvaluationId id = 0;
    for (const Evaluation& each : evaluations) {
      driver.restore(++id, each.point, each.round);
      driver.tell(id, scenario.simulate(each.point));
    }
    driver.set_state(state);
    const std::vector<Candidate> candidates = driver.ask(3);
    ASSERT_FALSE(candidates.empty());
    for (const Candidate& each : candidates)
      ASSERT_EQ(each.point, whole_run.evaluations.at(each.id - 1).point) << each.id;
    evaluations = *driver.evaluations().snapshot();
    state = driver.state();
  }
}

TEST_P(EachKindOfSearch, TakesResultsOutOfOrderWhileOthersRun) {
  const auto& [name, scenario, settings, least] = GetParam();
  Driver driver(scenario.problem, settings, {.max_evaluations = 400, .asynchronous = true});
  std::deque<Candidate> running;
  for (std::size_t turn = 0; !driver.stop(); ++turn) {
    std::ranges::move(driver.ask(5 - std::ssize(running)), std::back_inserter(running));
    ASSERT_TRUE(driver.stop() || !running.empty());
    if (running.empty()) break;
    std::swap(running.front(), running[turn % running.size()]);
    scenario.expect_admissible(running.front().point);
    driver.tell(running.front().id, scenario.simulate(running.front().point));
    running.pop_front();
  }
  const EvaluationLog& log = driver.evaluations();
  EXPECT_NEAR(log.at(log.best().value()).responses.objective, least, 0.01);
  EXPECT_NE(driver.stop().value().reason, StopReason::kStalled)
      << driver.stop().value().explanation;
}

TEST_P(EachKindOfSearch, ADamagedCheckpointOrOneFromALongerHistoryIsIgnored) {
  const auto& [name, scenario, settings, least] = GetParam();
  Driver driver(scenario.problem, settings);
  for (int round = 0; round < 8; ++round) {
    for (const auto& [id, point] : driver.ask(1)) driver.tell(id, scenario.simulate(point));
  }
  const History history = driver.evaluations().history();
  const std::unique_ptr<Method> method = make_method(scenario.problem, settings);
  std::string checkpoint = driver.state().checkpoint;
  EXPECT_EQ(method->propose(history.first(5), checkpoint, 2).points,
            method->propose(history.first(5), "", 2).points);
  checkpoint[checkpoint.size() / 2] ^= 1;
  EXPECT_EQ(method->propose(history, checkpoint, 2).points, method->propose(history, "", 2).points);
}

TEST_P(EachKindOfSearch, TheOtherMethodsRefuseItByName) {
  auto [name, scenario, settings, least] = GetParam();
  const std::string need = name == "discrete" ? "the integer variable x1"
                           : name == "global" ? "a global search"
                                              : "two objectives";
  for (const std::string& method : method_names()) {
    if (method == "sqpdfo") continue;
    settings.method = method;
    try {
      validate(scenario.problem, settings);
      ADD_FAILURE() << method;
    } catch (const InvalidProblem& error) {
      EXPECT_THAT(error.what(),
                  ::testing::AllOf(::testing::HasSubstr(method), ::testing::HasSubstr(need)));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Searches, EachKindOfSearch, ::testing::ValuesIn(all_kinds()),
                         [](const auto& each) { return each.param.name; });

void expect_refusal(const Scenario& scenario, const std::string& words,
                    const Settings& settings = {}) {
  EXPECT_THAT([&] { validate(scenario.problem, settings); },
              ::testing::ThrowsMessage<InvalidProblem>(::testing::HasSubstr(words)));
}

TEST(Searches, AProblemThatCannotBeSearchedIsRefusedWithItsCure) {
  expect_refusal({"x1", {whole(1, 1.2, 1.8)}}, "x1: no whole number lies between");
  expect_refusal({"x1", {{.lower = 5, .values = {1, 2}}}}, "x1: none of its values");
  expect_refusal({"x1", {one_of(1, {1, kInfinity})}}, "give finite numbers");
  expect_refusal({"x1", {{.integer = true, .values = {1, 1.5}}}}, "values has 1.5");
  expect_refusal(Scenario("x1", {whole(0, 0, 9), whole(0, 0, 9)}).keep(5, {2, 2}, 5),
                 "no allowed values");
  for (const double upper : {kInfinity, 1e20})
    expect_refusal({"x1", {from(1, 0, upper)}}, "give a min and a max", global_search());
}

}  // namespace
}  // namespace sextant::testing
