// The surrogate of a formula, against the formula itself on outputs that the models match exactly.
#include <gmock/gmock.h>

#include "core/src/model/local_model.h"
#include "core/src/numerics/random.h"
#include "sextant/formulation.h"

namespace sextant {
namespace {

class ComposedFormula : public ::testing::TestWithParam<const char*> {
 protected:
  [[nodiscard]] Evaluation evaluation_at(const Vector& coordinates) const {
    const Point x = problem.space.point(coordinates);
    const Vector& c = coordinates;
    const auto responses =
        formulation.responses(x, {{"p", 0.4 + 0.3 * c[0] - 0.2 * c[1]}, {"q", 1.7 + c[1]}},
                              {{"u", {1 + c[0], 0.5 - c[1], c[0] + c[1] - 2}}});
    return {x, Outcome::kSucceeded, std::get<Responses>(responses)};
  }

  const Formulation formulation{
      {.variables = {{.name = "a", .start = 2}, {.name = "b", .start = 3, .logarithmic = true}},
       .objective = GetParam()},
      {}};
  const ReducedProblem problem{formulation.problem(), {}};
};

TEST(Composition, TheErrorsOfAListThatErrsAlikeAddUp) {
  const auto slope_error_of_mean = [](std::size_t length) {
    const Formulation formulation(
        {.variables = {{.name = "a"}, {.name = "b"}}, .objective = "mean(u)"}, {});
    const ReducedProblem problem(formulation.problem(), {});
    Random random(0, 0);
    std::vector<Evaluation> history;
    for (int i = 0; i < 7; ++i) {
      const Point x = {0.05 * i * random.normal(), 0.05 * i * random.normal()};
      const std::vector<double> list(length, std::exp(x[0] + std::sin(x[1])));
      history.push_back({x, Outcome::kSucceeded,
                         std::get<Responses>(formulation.responses(x, {}, {{"u", list}}))});
    }
    const Observations observations(problem, history);
    const Surrogate model =
        fit_surrogate(observations, 0, {Vector::Zero(2), Vector::Ones(2)}, false).value();
    return std::sqrt(model.gradient_covariance(Vector::Ones(1)).trace());
  };
  EXPECT_NEAR(slope_error_of_mean(400) / slope_error_of_mean(4), 1, 0.01);
}

TEST_P(ComposedFormula, HasTheValuesAndDerivativesOfTheFormula) {
  Random random(0, 0);
  std::vector<Evaluation> history = {evaluation_at(Vector::Zero(2))};
  for (int i = 0; i < 6; ++i)
    history.push_back(evaluation_at(0.05 * Vector{{random.normal(), random.normal()}}));
  const Observations observations(problem, history);
  const Surrogate model =
      fit_surrogate(observations, 0, {Vector::Zero(2), Vector::Ones(2)}, false).value();
  ASSERT_TRUE(model.composition());

  const Vector x{{0.21, -0.13}};
  const double change = evaluation_at(x).responses.objective - history[0].responses.objective;
  EXPECT_NEAR(model.values(x)[0], change, 1e-10);
  const Vector step{{3e-6, 4e-6}};
  const double rise = (model.values(x + step) - model.values(x - step))[0] / 2;
  EXPECT_NEAR(model.gradients(x).col(0).dot(step), rise, 1e-12);
  const Vector turn = (model.gradients(x + step) - model.gradients(x - step)) / 2;
  EXPECT_LT((model.hessian(x, Vector::Ones(1)) * step - turn).norm(), 1e-11);
}

INSTANTIATE_TEST_SUITE_P(
    Each, ComposedFormula,
    ::testing::Values("a * b - p / q", "p^q + q^2.5 + 2^p", "sqrt(q) + exp(p) + log(q) + log10(b)",
                      "sin(p) + cos(q) + tan(p)", "asin(p) + 2 * acos(p) + atan(q) + atan2(p, q)",
                      "sinh(p) + cosh(q) + tanh(p * q)", "sum(u^2 * p) + mean(u * u) - u[-1]",
                      "max(abs(u * a - 1) / 2) * min(p, q, b)", "-abs(p - q)^2 + abs(u[0])^3"));

}  // namespace
}  // namespace sextant
