// What the methods that replay their steps must survive.
#include <gmock/gmock.h>

#include "core/src/numerics/random.h"
#include "core/src/problem/checkpoint.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

class EveryStepwiseMethod : public ::testing::TestWithParam<std::string> {};

/// Kinks, walls of failure, huge values and linear constraints, mixed by the seed.
Scenario hostile_scenario(std::uint64_t seed) {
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
    scenario.distort([](const Point& x, std::optional<Responses>& responses) {
      if (responses && x[2] < 0.9) responses->objective = 1.2345678e90;
    });
  }
  return scenario;
}

TEST_P(EveryStepwiseMethod, KeepsTheInvariantsOnHostileProblems) {
  for (std::uint64_t seed = 0; seed < 48; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Summary summary = hostile_scenario(seed).solve(
        {.method = GetParam(), .seed = seed},
        {.max_evaluations = 120, .batch = 1 + static_cast<int>(seed % 5)});
    EXPECT_FALSE(summary.evaluations.empty());
  }
}

TEST_P(EveryStepwiseMethod, GoesOnWhicheverNumberOfItsCheckpointIsWrong) {
  const Scenario scenario = hs71();
  const auto method = make_method(scenario.problem, {.method = GetParam()});
  std::vector<Evaluation> history;
  std::string sound;
  while (history.size() < 20) {
    const Proposal proposal = method->propose(history, sound, 2);
    sound = proposal.checkpoint;
    for (const Point& point : proposal.points) {
      history.push_back({point, Outcome::kSucceeded, *scenario.simulate(point)});
    }
  }
  sound = std::string(unsealed(sound));
  for (std::size_t gap = sound.find(' '); gap != std::string::npos;
       gap = sound.find(' ', gap + 1)) {
    for (const char* wrong : {"-7", "0", "900", "inf"}) {
      const std::string damaged =
          std::string(sound).replace(gap + 1, sound.find(' ', gap + 1) - gap - 1, wrong);
      const Proposal proposal = method->propose(history, sealed(damaged), 2);
      EXPECT_NE(proposal.points.empty(), !proposal.stop) << damaged;
      for (const Point& point : proposal.points) scenario.expect_admissible(point);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, EveryStepwiseMethod,
                         ::testing::Values("sqpdfo-classic", "ecdfo", "fd-sqp", "dynamic-q",
                                           "mads"),
                         [](const auto& each) { return test_name(each.param); });

}  // namespace
}  // namespace sextant::testing
