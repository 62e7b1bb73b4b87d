// Models in powers of the variables and of the outputs.
#include "core/src/model/powers.h"

#include <cmath>
#include <functional>

#include "core/src/model/local_model.h"
#include "core/src/model/sampling_region.h"
#include "tests/core/generators.h"

namespace sextant::testing {
namespace {

/// The model of a function of three variables, from designs within 10% of (1, 1, 1).
class Fitted {
 public:
  using Function = std::function<double(const Vector&)>;

  Fitted(const Function& function, double lower)
      : problem_({.variables = std::vector<Variable>(3, {.start = 1, .lower = lower, .scale = 1})},
                 {}) {
    Random random(1, 0);
    for (int i = 0; i < 12; ++i) {
      const Vector x = Vector::Ones(3) + (i == 0 ? 0.0 : 0.1) * random_direction(3, random);
      history_.push_back({{x.begin(), x.end()}, Outcome::kSucceeded, {function(x)}});
    }
    const Observations observations(problem_, history_);
    model = fit_surrogate(observations, 0, {observations.coordinates(0), Vector::Ones(3)}, false);
  }

  [[nodiscard]] double at(const Vector& x) const {
    return history_[0].responses.objective + model->values(x - Vector::Ones(3))[0];
  }

  std::optional<Surrogate> model;

 private:
  ReducedProblem problem_;
  std::vector<Evaluation> history_;
};

double bending(const Vector& x) {
  return 7.0 * x[0] / (x[1] * x[2] * x[2]);
}

TEST(Power, HasASlopeOfOneAtTheCentreAndItsLogarithmAnInverse) {
  for (const double exponent : {-3.0, -1.0, 0.0, 2.0}) {
    const Power power{.rate = 0.5, .exponent = exponent};
    EXPECT_EQ(power.of(0.0).value, 0.0);
    EXPECT_EQ(power.of(0.0).slope, 1.0);
    EXPECT_NEAR(power.of(1.0).slope, (power.of(1.0001).value - power.of(0.9999).value) / 2e-4,
                1e-7);
  }
  const Power logarithm{.rate = -0.5, .exponent = 0.0};
  EXPECT_NEAR(logarithm.inverse_of(logarithm.of(1.5).value).value, 1.5, 1e-14);
  EXPECT_TRUE(std::isfinite(square(logarithm.inverse_of(-1e9).value)));
}

TEST(Powers, ProductsAndSumsOfPowersArePredictedFarBeyondTheSample) {
  const Vector far{{2.0, 0.5, 0.4}};
  const Fitted::Function deflection = [](const Vector& x) { return x.array().pow(-3).sum() - 3.1; };
  for (const Fitted::Function& function : {Fitted::Function(bending), deflection}) {
    EXPECT_NEAR(Fitted(function, 0.1).at(far), function(far), 1e-6 * function(far));
    EXPECT_GT(std::abs(Fitted(function, -1).at(far) - function(far)), 0.1 * function(far))
        << "a variable that may cross 0 has no powers";
  }
}

TEST(Powers, AQuadraticStaysAQuadratic) {
  const auto bowl = [](const Vector& x) {
    return (x - Vector{{0.9, 2, 0.5}}).squaredNorm() + x[0] * x[1];
  };
  const Vector beyond{{1.3, 0.7, 1.2}};
  EXPECT_NEAR(Fitted(bowl, 0.1).at(beyond), bowl(beyond), 1e-2);
}

TEST(Powers, TheModelsDerivativesAreThoseOfItsValues) {
  const Fitted fitted([](const Vector& x) { return bending(x) + std::sin(x[0] * x[1]); }, 0.1);
  const Surrogate& model = *fitted.model;
  const Vector at{{0.2, -0.3, 0.1}};
  for (Index i = 0; i < 3; ++i) {
    const Vector step = 1e-5 * Vector::Unit(3, i);
    EXPECT_NEAR(model.gradients(at)(i, 0),
                (model.values(at + step) - model.values(at - step))[0] / 2e-5, 1e-5);
    EXPECT_LT((model.hessian(at, Vector::Ones(1)).col(i) -
               (model.gradients(at + step) - model.gradients(at - step)) / 2e-5)
                  .norm(),
              1e-4);
  }
}

}  // namespace
}  // namespace sextant::testing
