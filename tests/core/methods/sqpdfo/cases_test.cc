// The default method finds the right result on each of the small problems in cases.h.
#include <gmock/gmock.h>

#include "tests/core/methods/cases.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

class CaseWithAnAnswer : public ::testing::TestWithParam<Case> {};

TEST_P(CaseWithAnAnswer, ConvergesThere) {
  for (const int batch : {1, 4, 16}) {
    const Summary summary = GetParam().scenario.solve({}, {.max_evaluations = 600, .batch = batch});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged)
        << batch << ": " << summary.stop.explanation;
    EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(2e-3), GetParam().answer)) << batch;
  }
}

/// The same problem with the objective and the first variable in other units.
Scenario in_other_units(Scenario scenario, double objective_factor, double variable_factor) {
  Variable& variable = scenario.problem.variables[0];
  if (std::clamp(variable.start, variable.lower, variable.upper) == 0 &&
      std::isinf(variable.upper - variable.lower)) {
    variable.scale = variable_factor;
  }
  for (double* each : {&variable.start, &variable.lower, &variable.upper}) *each *= variable_factor;
  for (Constraint& constraint : scenario.problem.constraints) {
    if (constraint.linear) constraint.linear->coefficients[0] /= variable_factor;
  }
  scenario.simulate = [=, inner = scenario.simulate](Point point) {
    point[0] /= variable_factor;
    std::optional<Responses> responses = inner(point);
    if (responses) responses->objective *= objective_factor;
    return responses;
  };
  return scenario;
}

TEST_P(CaseWithAnAnswer, DoesNotDependOnUnits) {
  const auto cost = static_cast<double>(GetParam().scenario.solve().evaluations.size());
  for (const auto& [objective_factor, variable_factor] :
       {std::pair(1e-12, 1.0), {1e12, 1.0}, {1.0, 1e-6}, {1.0, 1e6}}) {
    SCOPED_TRACE(std::to_string(std::log10(objective_factor)) + ", " +
                 std::to_string(variable_factor));
    const Summary summary =
        in_other_units(GetParam().scenario, objective_factor, variable_factor).solve();
    Point found = best_in(summary).point;
    found[0] /= variable_factor;
    EXPECT_THAT(found, Pointwise(DoubleNear(2e-3), GetParam().answer));
    EXPECT_LE(summary.evaluations.size(), 1.5 * cost + 5);
  }
}

INSTANTIATE_TEST_SUITE_P(Sqpdfo, CaseWithAnAnswer, ::testing::ValuesIn(cases_with_an_answer()),
                         [](const auto& each) { return each.param.name; });

TEST(Cases, AllVariablesFixedCostOneEvaluation) {
  const Summary summary =
      Scenario("x1 + x2", {from(0, 0, 0), from(2, 2, 2)}).solve({}, {.batch = 4});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  ASSERT_EQ(summary.evaluations.size(), 1);
  EXPECT_EQ(best_in(summary).point, (Point{0, 2}));
}

TEST(Cases, NeverDefinedPausesWithinTenEvaluationsOrOneRound) {
  for (const int batch : {1, 16}) {
    const Summary summary = Scenario("log(-1 - x1^2)", {from(1)}).solve({}, {.batch = batch});
    EXPECT_EQ(summary.stop.reason, StopReason::kSimulationFailing);
    EXPECT_LE(summary.evaluations.size(), std::max(10, batch));
    EXPECT_FALSE(summary.best);
  }
}

TEST(Cases, TheBestStoredPointIsGivenAtEveryBudget) {
  for (int budget = 1; budget <= 40; ++budget) {
    const Summary summary = badly_scaled().solve({}, {.max_evaluations = budget});
    ASSERT_EQ(summary.evaluations.size(), budget);
    for (const Evaluation& each : summary.evaluations) {
      EXPECT_LE(best_in(summary).responses.objective, each.responses.objective);
    }
  }
}

TEST(Cases, ContradictoryConstraintsAreBothNamed) {
  const Summary summary = contradiction().solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kInfeasible);
  EXPECT_THAT(summary.stop.explanation, HasSubstr("c1 and c2"));
}

TEST(Cases, ContradictoryEqualitiesAreInfeasible) {
  EXPECT_EQ(three_equalities("2").solve().stop.reason, StopReason::kInfeasible);
}

TEST(Cases, AKinkIsFollowedNearlyToTheOptimum) {
  const Summary summary = kink().solve();
  EXPECT_TRUE(summary.feasible);
  EXPECT_LE(best_in(summary).responses.objective, -95);
}

}  // namespace
}  // namespace sextant::testing
