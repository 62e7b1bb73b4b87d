// Small problems on which other optimizers have failed their users. Every method keeps the
// invariants on all of them, and the default method finds the right result.
#include <gmock/gmock.h>

#include <tuple>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

struct Case {
  std::string name;
  Scenario scenario;
  /// Empty where the test of the same name has more to say.
  Point answer;
  StopReason reason = StopReason::kConverged;
};

void PrintTo(const Case& each, std::ostream* out) {
  *out << each.name;
}

Scenario fixed_variable(double upper) {
  return {"0.4*x1^2 + 0.6*x1*x2 + 0.85*x2^2 - 5*x2", {from(0, 0, upper), from(0)}};
}

Scenario logarithm(double start) {
  return {"x1 - log(x1) + (x2 - 1)^2", {from(start), from(3)}};
}

Scenario three_equalities(const std::string& last_limit) {
  return {
      kBanana, {from(1), from(1)}, {"x2 == 1", "2*x1 + 3*x2 == 1", "4*x1 + 5*x2 == " + last_limit}};
}

Scenario disc() {
  return {kBanana, {from(0.5, 0, 1), from(0.5, 0, 1)}, {"x1^2 + x2^2 <= 0.8", "x1*x2 <= 2"}};
}

Scenario contradiction() {
  return {"x1^2 + x2^2", {from(0.3), from(0.6)}, {"x1 >= 1", "x1 <= 0"}};
}

Scenario badly_scaled() {
  return {"(1e4*x1*x2 - 1)^2 + (exp(-x1) + exp(-x2) - 1.0001)^2", {from(0), from(1)}};
}

Scenario kink() {
  return {"x1 + x2 + x3 + x4 + x5",
          std::vector(5, from(0)),
          {"min(x1, min(x2, min(x3, min(x4, x5)))) >= -20"}};
}

Scenario with_huge_value(Scenario scenario, double huge) {
  return scenario.distort([huge](const Point& x, std::optional<Responses>& responses) {
    if (x[1] > 0.54 || x[0] > 0.78) responses->objective = huge;
  });
}

std::vector<Case> cases_with_an_answer() {
  const Point on_disc = {0.7247018, 0.5242206};
  return {
      {"StartOutsideABound", {"(x1 - 1)^2", {from(10, -kInfinity, 0)}}, {0}},
      {"CrashOutsideTheBox",
       Scenario("1 - x1^2", {from(0.5, 0, 1)}).fail_where([](const Point& x) {
         return x[0] < 0 || x[0] > 1;
       }),
       {1}},
      {"CornerWithoutCurvature", {"x1 - x2", {from(-0.5, -2, 0), from(1.5, -2, 2)}}, {-2, 2}},
      {"FixedVariable", fixed_variable(0), {0, 50.0 / 17}},
      {"NearlyFixedVariable", fixed_variable(1e-8), {0, 50.0 / 17}},
      {"NarrowLinearBand",
       Scenario("(x1 - 0.9)^2 + (x2 - 0.7)^2", {from(0.49, 0, 1), from(0.491, 0, 1)})
           .keep(0, {-1, 1}, 0.05),
       {0.8, 0.8}},
      {"UndefinedRegion", logarithm(0.3), {1, 1}},
      {"StartInUndefinedRegion", logarithm(-0.05), {1, 1}},
      {"StartIsTheAnswer", {"(2 - cos(x1) + x2^2)^2", {from(0), from(0)}}, {0, 0}},
      {"RepeatedEquality",
       {"x1 + x2", {from(2), from(0)}, {"x1^2 + x2^2 == 2", "3*(x1^2 + x2^2) == 6"}},
       {-1, -1}},
      {"MoreEqualitiesThanVariables", three_equalities("1"), {-1, 1}},
      {"CurvedConstraints", disc(), on_disc},
      {"HugeRoundValue", with_huge_value(disc(), 1e30), on_disc},
      {"HugeComputedValue", with_huge_value(disc(), 1.2345678912345e17), on_disc},
  };
}

std::vector<Case> all_cases() {
  std::vector<Case> cases = cases_with_an_answer();
  cases.push_back({"AllFixed", {"x1 + x2", {from(0, 0, 0), from(2, 2, 2)}}});
  cases.push_back({"NeverDefined", {"log(-1 - x1^2)", {from(1)}}});
  cases.push_back({"BadlyScaled", badly_scaled()});
  cases.push_back({"Contradiction", contradiction()});
  cases.push_back({"ContradictoryEqualities", three_equalities("2")});
  cases.push_back({"Kink", kink()});
  return cases;
}

class EveryMethodOnCases : public ::testing::TestWithParam<std::string> {};

TEST_P(EveryMethodOnCases, KeepsTheInvariants) {
  for (const Case& each : all_cases()) {
    for (const int batch : {1, 5}) {
      SCOPED_TRACE(each.name + " in batches of " + std::to_string(batch));
      try {
        const Summary summary =
            each.scenario.solve({.method = GetParam()}, {.max_evaluations = 150, .batch = batch});
        EXPECT_FALSE(summary.evaluations.empty());
      } catch (const InvalidProblem& refusal) {
        EXPECT_NE(GetParam(), Settings{}.method);
        EXPECT_THAT(refusal.what(), HasSubstr(GetParam()));
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, EveryMethodOnCases, ::testing::ValuesIn(method_names()),
                         [](const auto& each) { return test_name(each.param); });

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
