#include "core/src/scatter/laws.h"

#include <gmock/gmock.h>

#include "core/src/numerics/normal.h"
#include "core/src/scatter/importance_sample.h"
#include "core/src/scatter/moments.h"
#include "core/src/scatter/normals.h"

namespace sextant::scatter {
namespace {

Vector values_of_law(const Scatter& scatter, double nominal) {
  const Law law(scatter, nominal);
  return even_normals(1, 1 << 14, 0).row(0).unaryExpr([&](double each) {
    return law.value_at(each);
  });
}

TEST(Laws, HaveTheNominalValueAsTheirMeanAndTheStatedSize) {
  using enum Scatter::Law;
  for (const auto& [scatter, deviation] :
       std::vector<std::pair<Scatter, double>>{{{kNormal, 0.02, true}, 1.0},
                                               {{kNormal, 3.0}, 3.0},
                                               {{kLognormal, 0.4, true}, 20.0},
                                               {{kLognormal, 5.0}, 5.0},
                                               {{kUniform, 0.06, true}, std::sqrt(3.0)}}) {
    const Vector values = values_of_law(scatter, 50.0);
    EXPECT_NEAR(values.mean(), 50.0, 1e-3 * deviation);
    EXPECT_NEAR(deviation_of(values), deviation, 3e-3 * deviation);
    EXPECT_NEAR(Law(scatter, 50.0).normal_of(Law(scatter, 50.0).value_at(-2.5)), -2.5, 1e-9);
  }
}

TEST(Laws, TruncationSpreadsWhatItCutsOffOverTheRest) {
  const Vector half = values_of_law({.size = 2.0, .lower = 0.0}, 0.0);
  EXPECT_GT(half.minCoeff(), 0.0);
  EXPECT_NEAR(half.mean(), 4.0 * normal_density(0.0), 1e-3);
  EXPECT_NEAR(values_of_law({Scatter::Law::kUniform, 1.0, false, -kInfinity, 5.5}, 5.0).mean(),
              4.75, 1e-3);
}

TEST(ImportanceSample, CountsRareEventsAroundItsCentres) {
  const Vector direction = Vector::Ones(12).normalized();
  const ImportanceSample sample(12, {4.5 * direction, -4.0 * direction});
  const Vector along = sample.normals.transpose() * direction;
  const Vector excess = (along.array() - 4.5).max(-along.array() - 4.0);
  EXPECT_NEAR(sample.probability(excess) / (normal_cdf(-4.5) + normal_cdf(-4.0)), 1.0, 0.03);
  EXPECT_NEAR(sample.level_of(along, normal_cdf(-4.2)), 4.2, 0.02);
}

}  // namespace
}  // namespace sextant::scatter
