// A program that was written against the released headers. Each name here must keep its meaning,
// and each struct the order of its members.
#include <gmock/gmock.h>

#include <cmath>

#include "sextant/evaluation.h"
#include "sextant/formula.h"
#include "sextant/formulation.h"
#include "sextant/insight.h"
#include "sextant/lesson.h"
#include "sextant/method.h"
#include "sextant/minimize.h"
#include "sextant/problem.h"

namespace released_names {
namespace {

using namespace sextant;

/// The minimum is 2 at (1, 1), where the limit has the multiplier -2.
Problem released_problem() {
  const Variable x{
      .name = "x", .start = 0, .lower = -5, .upper = 5, .scale = 1.0, .logarithmic = false};
  const Constraint sum{
      .name = "sum", .lower = -kInfinity, .upper = 2, .tolerance = 1e-6, .linear = std::nullopt};
  return {.variables = {x, {.name = "y"}}, .constraints = {sum}, .has_objective = true};
}

Summary released_search(const Settings& settings) {
  const Simulation simulate = [](const Point& x) {
    return Responses{.objective = std::pow(x[0] - 2, 2) + std::pow(x[1] - 2, 2),
                     .constraints = {x[0] + x[1]},
                     .noise = {}};
  };
  return minimize(released_problem(), simulate, settings,
                  MinimizeOptions{.max_evaluations = 400, .batch = 3, .earlier = {}});
}

TEST(ReleasedNames, OfProblemsAndSettings) {
  const std::map<std::string, double> multipliers = {{"sum", -2}};
  const Settings settings{.method = "ecdfo",
                          .tolerance = 1e-4,
                          .feasibility = 1e-4,
                          .noise = 0.0,
                          .seed = 1,
                          .initial_radius = 0.5,
                          .resample = true,
                          .multipliers = multipliers,
                          .model_search = false,
                          .subproblem_solver = "l1-penalty"};
  const Summary summary = released_search(settings);
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_TRUE(summary.feasible);
  EXPECT_GT(summary.rounds, 1);
  EXPECT_NEAR(summary.evaluations.at(summary.best.value()).responses.objective, 2, 1e-3);

  EXPECT_EQ(starting_point(released_problem()), (Point{0, 0}));
  EXPECT_EQ(default_max_evaluations(released_problem()), 300);
  EXPECT_EQ((LinearForm{.coefficients = {2, 3}, .constant = 1}.value_at({1, 1})), 6);
  try {
    validate(released_problem(), {.subproblem_solver = "ipopt"});
    ADD_FAILURE() << "an unknown solver was accepted";
  } catch (const InvalidProblem& error) {
    EXPECT_EQ(error.part(), InvalidProblem::Part::kSetting);
    EXPECT_EQ(error.name(), "subproblem_solver");
  }
}

TEST(ReleasedNames, OfEvaluations) {
  const Problem problem = released_problem();
  const std::vector<Evaluation> evaluations = {
      {.point = {3, 0}, .outcome = Outcome::kSucceeded, .responses = {5, {3}}, .round = 1},
      {.point = {0, 0}, .outcome = Outcome::kSucceeded, .responses = {8, {0}}},
      {.point = {1, 0}, .outcome = Outcome::kFailed},
      {.point = {0, 1}, .outcome = Outcome::kPending}};
  const Standing standing = standing_of(problem, {}, {3, 0}, evaluations[0].responses);
  EXPECT_FALSE(standing.feasible());
  EXPECT_TRUE((Standing{.objective = 8, .violation = 0, .excess = 0}.better_than(standing)));
  EXPECT_EQ(best_of(problem, {}, History(evaluations)), 1);
  EXPECT_EQ(violation(problem.constraints[0], 3), 1);
  EXPECT_EQ(allowed_violation(problem.constraints[0], 3, {}), 1e-6);
  EXPECT_TRUE(is_failure_value(1e20));
  EXPECT_TRUE(has_failure_value(problem, {0, {1e20}}));
}

TEST(ReleasedNames, OfMethods) {
  EXPECT_THAT(method_names(), ::testing::IsSupersetOf({"sqpdfo", "sqpdfo-classic", "ecdfo",
                                                       "fd-sqp", "dynamic-q", "mads"}));
  const std::unique_ptr<Method> method = make_method(released_problem(), Settings{});
  const auto [points, stop, checkpoint, trace] = method->propose({}, "", 1);
  EXPECT_THAT(points, ::testing::ElementsAre(Point{0, 0}));
  const Proposal last{.points = {},
                      .stop = Stop{.reason = StopReason::kStalled, .explanation = ""},
                      .checkpoint = checkpoint,
                      .trace = trace};
  EXPECT_EQ(to_string(last.stop->reason), "stalled");
  EXPECT_EQ(to_string(StopReason::kInfeasible), "infeasible");
  EXPECT_EQ(to_string(StopReason::kBudget), "budget");
  EXPECT_EQ(to_string(StopReason::kSimulationFailing), "simulation_failing");
  EXPECT_EQ(kFailuresInARowLimit, 10);
}

TEST(ReleasedNames, OfFormulas) {
  const Formula formula = Formula::parse("2*a");
  EXPECT_THAT(formula.names(), ::testing::ElementsAre("a"));
  EXPECT_EQ(formula.evaluate(std::vector{3.0}), 6);
  EXPECT_TRUE(formula.linear_form());
  EXPECT_EQ(Requirement::parse("a <= 4").upper, 4);
  EXPECT_FALSE(is_valid_name("pi"));
  EXPECT_THROW((void)Formula::parse(std::string(kMaxFormulaNesting, '-') + "a"), FormulaError);

  const ConstraintStatement limit{.name = "limit", .requirement = "drag <= 1", .tolerance = 0.1};
  const Formulation formulation(ProblemStatement{.variables = {{"x"}},
                                                 .objective = "lift",
                                                 .maximize = true,
                                                 .constraints = {limit},
                                                 .output_noise = Outputs{}},
                                {});
  EXPECT_EQ(formulation.problem().constraints.size(), 1);
  EXPECT_THAT(formulation.needed_outputs(), ::testing::ElementsAre("lift", "drag"));
  EXPECT_EQ(formulation.stated_objective(-3), 3);
  EXPECT_EQ(std::get<Undefined>(formulation.responses({0}, {})).reason, "output lift is missing");
}

TEST(ReleasedNames, OfInsight) {
  const Summary summary = released_search({});
  const auto [best, active, quantities, expected_gain, omissions, variables_without_effect] =
      Insight(explain(released_problem(), {}, summary.evaluations));
  EXPECT_EQ(best, summary.best);
  const ActiveLimit& limit = active.at(0);
  EXPECT_EQ(std::tuple(limit.index, limit.is_bound, limit.side, limit.limit),
            std::tuple(0U, false, ActiveLimit::Side::kUpper, 2.0));
  EXPECT_NEAR(limit.multiplier.value(), -2, 1e-3 + limit.multiplier_error);
  const LocalBehaviour& objective = quantities.at(0);
  EXPECT_NEAR(objective.slopes[0], -2, 1e-3 + objective.slope_errors[0]);
  EXPECT_FALSE(objective.noise);
}

TEST(ReleasedNames, OfLessons) {
  const Lesson learnt = learn(released_problem(), {}, released_search({}).evaluations);
  EXPECT_NEAR(learnt.variables.at(0).value, 1, 1e-3);
  EXPECT_NEAR(learnt.constraints.at(0).multiplier, -2, 1e-3);

  const Lesson lesson{
      .variables = {Lesson::VariableLesson{.name = "y", .value = 3, .scale = 2}},
      .objective_hessian = {2},
      .constraints = {Lesson::ConstraintLesson{
          .name = "sum", .hessian = {0}, .multiplier = -2, .is_far_from_active = false}}};
  EXPECT_EQ(with_lesson(released_problem(), lesson).variables[1].scale, 2);
  EXPECT_THAT(make_method(released_problem(), {}, lesson)->propose({}, "", 1).points,
              ::testing::ElementsAre(Point{0, 3}));
}

}  // namespace
}  // namespace released_names
