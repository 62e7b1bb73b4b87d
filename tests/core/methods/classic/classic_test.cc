// What is special to sqpdfo-classic and ecdfo.
#include <gmock/gmock.h>

#include "core/src/methods/classic/geometry.h"
#include "tests/core/methods/quality.h"

namespace sextant::classic {
namespace {

using testing::best_in;
using ::testing::DoubleNear;
using testing::from;
using ::testing::HasSubstr;
using testing::MethodQuality;
using ::testing::Pointwise;
using testing::Scenario;

/// Simulated points in the plane, whose search coordinates are their values.
class Plane {
 public:
  explicit Plane(const std::vector<Point>& points) {
    for (const Point& point : points) {
      history_.push_back({point, Outcome::kSucceeded, scenario_.simulate(point).value()});
    }
  }

  [[nodiscard]] Oracle oracle() const { return {problem_, history_, 0}; }

  [[nodiscard]] Quadratics model(const InterpolationSet& set, const Interpolation& system) const {
    Matrix values(set.count(), 1);
    for (Index k = 0; k < set.count(); ++k)
      values(k, 0) = history_[set.points[k]].responses.objective;
    return system.interpolate(values);
  }

 private:
  Scenario scenario_{"1 + 2*x1 - x2 + 3*x1^2 + 4*x1*x2 + 5*x2^2", {from(0), from(0)}};
  ReducedProblem problem_{scenario_.problem, {}};
  std::vector<Evaluation> history_;
};

TEST(SubBasis, AFullSetRecoversAQuadratic) {
  const Plane plane({{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {0.5, 0.5}});
  const InterpolationSet set = set_of(plane.oracle(), 0, {1, 2, 3, 4, 5});
  ASSERT_EQ(set.count(), monomial_count(2));
  const Quadratics model = plane.model(set, Interpolation(plane.oracle(), set));
  EXPECT_TRUE(model.slopes().isApprox(Vector{{2.0, -1.0}}));
  EXPECT_TRUE(model.hessian_of(0).isApprox(Matrix{{6.0, 4.0}, {4.0, 10.0}}));
}

TEST(SubBasis, APointGetsTheFirstMonomialThatItDeterminesOrStaysOut) {
  const Plane plane({{0, 0}, {1, 0}, {0, 1}, {0, -1}, {0, 0.5}});
  const InterpolationSet set = set_of(plane.oracle(), 0, {1, 2, 3, 4});
  EXPECT_EQ(set.points, (Indices{0, 1, 2, 3}));
  EXPECT_EQ(set.sub_basis, (Indices{0, 1, 2, 4}));
}

TEST(SelfCorrection, AFailedStepReplacesAFarPointAndLeavesAGoodSetAlone) {
  const Plane plane({{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {9, 9}, {0.7, 0.7}, {0.1, 0.1}});
  const Oracle oracle = plane.oracle();
  InterpolationSet set = set_of(oracle, 0, {1, 2, 3, 4, 5});
  EXPECT_TRUE(try_to_add(oracle, Interpolation(oracle, set), 6, 1.0, set));
  EXPECT_EQ(set.points, (Indices{0, 1, 2, 3, 4, 6}));
  EXPECT_FALSE(try_to_add(oracle, Interpolation(oracle, set), 7, 1.0, set));
}

TEST(Poisedness, IsOneForACrossAndLargeForAFlatSet) {
  const Plane plane({{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {-1, 0.01}});
  const auto poisedness = [&](const InterpolationSet& set) {
    return poisedness_of(Interpolation(plane.oracle(), set), {Matrix(2, 0)}, 1.0).size;
  };
  EXPECT_NEAR(poisedness(set_of(plane.oracle(), 0, {1, 2, 3, 4})), 1.0, 1e-12);
  EXPECT_GE(poisedness({{0, 1, 5}, {0, 1, 2}}), 100.0);
}

TEST(Safeguard, ASingularSetStillGivesTheSlopeAlongItsLine) {
  const Plane plane({{0, 0}, {1e-3, 0}, {-1e-3, 0}});
  const InterpolationSet set{{0, 1, 2}, {0, 1, 2}};
  Interpolation system(plane.oracle(), set);
  ASSERT_TRUE(system.is_ill_conditioned());
  system.raise_small_singular_values();
  const Matrix slopes = plane.model(set, system).slopes();
  EXPECT_TRUE(slopes.allFinite());
  EXPECT_NEAR(slopes(0, 0), 2.0, 0.05);
}

class BothPapers : public ::testing::TestWithParam<std::string> {};

TEST_P(BothPapers, ConvergeOnAWellPoisedSetAtEveryWidthAndSampling) {
  for (const bool resample : {false, true}) {
    for (const int batch : {1, 5, 15}) {
      const Summary summary = testing::hs71().solve({.method = GetParam(), .resample = resample},
                                                    {.max_evaluations = 1500, .batch = batch});
      EXPECT_THAT(summary.stop.explanation, HasSubstr("well-poised")) << resample << " " << batch;
      EXPECT_NEAR(best_in(summary).responses.objective, testing::kHs71Minimum, 2e-3);
    }
  }
}

TEST_P(BothPapers, NeedFewerRoundsWithMoreWorkers) {
  const auto rounds = [&](int batch) {
    return testing::hs71()
        .solve({.method = GetParam()}, {.max_evaluations = 1500, .batch = batch})
        .rounds;
  };
  EXPECT_LT(2 * rounds(9), rounds(1));
}

TEST_P(BothPapers, StartingMultipliersShapeTheFirstStepButNotTheAnswer) {
  const Scenario circle("x1 + x2", {from(0.5), from(-1.3)}, {"x1^2 + x2^2 == 2"});
  const MinimizeOptions wide{.batch = 6};
  const Summary plain = circle.solve({.method = GetParam()}, wide);
  const Summary told = circle.solve({.method = GetParam(), .multipliers = {{"c1", -20.0}}}, wide);
  EXPECT_NE(told.evaluations.at(6).point, plain.evaluations.at(6).point);
  EXPECT_THAT(best_in(told).point, Pointwise(DoubleNear(0.02), {-1.0, -1.0}));
}

TEST_P(BothPapers, NameContradictoryConstraints) {
  const Summary summary = Scenario("x1^2 + x2^2", {from(0.3), from(0.6)}, {"x1 >= 1", "x1 <= 0"})
                              .solve({.method = GetParam()});
  EXPECT_EQ(summary.stop.reason, StopReason::kInfeasible);
  EXPECT_THAT(summary.stop.explanation, HasSubstr("c1 and c2"));
}

INSTANTIATE_TEST_SUITE_P(Classic, BothPapers, ::testing::Values("sqpdfo-classic", "ecdfo"),
                         testing::method_test_name);

TEST(Multipliers, MustNameAConstraint) {
  EXPECT_THAT(
      [] {
        validate(testing::hs71().problem, {.multipliers = {{"c9", 1.0}}});
      },
      ::testing::ThrowsMessage<InvalidProblem>(HasSubstr("c9")));
}

INSTANTIATE_TEST_SUITE_P(Classic, MethodQuality, ::testing::Values("sqpdfo-classic", "ecdfo"),
                         testing::method_test_name);

}  // namespace
}  // namespace sextant::classic
