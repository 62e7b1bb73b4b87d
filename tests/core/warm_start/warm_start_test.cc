// What a warm start holds, and what it saves.
#include <gmock/gmock.h>

#include "sextant/warm_start.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

Scenario coupled_quadratic(const std::string& extra) {
  return {"(x1 + x2 + x3 + x4 - 4)^2 + 20*(x1 - x2)^2 + 9*(x2 - x3)^2 + 3*(x3 - x4 - x1)^2" + extra,
          {from(3), from(-1), from(2), from(-2)},
          {"x1^2 + x3^2 <= 2", "x4 <= 100"}};
}

TEST(WarmStarts, HoldsTheBestDesignAndKnowsWhichLimitsStayedFar) {
  const Summary summary = coupled_quadratic("").solve({}, {.batch = 8});
  const WarmStart warm_start =
      make_warm_start(coupled_quadratic("").problem, {}, summary.evaluations);
  EXPECT_EQ(with_warm_start(coupled_quadratic("").problem, warm_start).variables[2].start,
            best_in(summary).point[2]);
  EXPECT_NEAR(warm_start.objective_hessian.at(1), -38, 0.5);
  EXPECT_LT(warm_start.constraints[0].multiplier, 0);
  EXPECT_FALSE(warm_start.constraints[0].is_far_from_active);
  EXPECT_TRUE(warm_start.constraints[1].is_far_from_active);
}

TEST(WarmStarts, ItsCurvatureSavesSimulationsBeyondItsStart) {
  const WarmStart whole = make_warm_start(
      coupled_quadratic("").problem, {}, coupled_quadratic("").solve({}, {.batch = 8}).evaluations);
  const Scenario real = coupled_quadratic(" + 100 + 2*x1 - x2 + x4");
  const double minimum = best_in(real.solve()).responses.objective;
  const auto cost_with = [&](const WarmStart& warm_start) {
    const auto method = make_method(real.problem, {}, warm_start);
    std::vector<Evaluation> history;
    Proposal proposal;
    do {
      proposal = method->propose(history, proposal.checkpoint, 1);
      history.push_back(
          {proposal.points.at(0), Outcome::kSucceeded, *real.simulate(proposal.points.at(0))});
    } while (history.back().responses.objective > minimum + 1e-3 ||
             history.back().responses.constraints[0] > 2.001);
    return history.size();
  };
  EXPECT_LT(cost_with(whole) + 2, cost_with({.variables = whole.variables}));
}

}  // namespace
}  // namespace sextant::testing
