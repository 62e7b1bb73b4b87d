// Outputs that are flags, are clipped, have steps or are missing, with the default settings.
#include <gmock/gmock.h>

#include <functional>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::HasSubstr;

/// What a simulator makes of a constraint `<= 0`, and of the objective beside it.
using Distortion = std::function<void(double& constraint, double& objective)>;

struct NonsmoothLimit {
  std::string name;
  Distortion distortion;
  /// Only a clipped constraint has a slope, by which an optimum can be shown.
  StopReason reason = StopReason::kStalled;
};

void PrintTo(const NonsmoothLimit& each, std::ostream* out) {
  *out << each.name;
}

std::vector<NonsmoothLimit> nonsmooth_limits() {
  const auto objective_beyond = [](double value) -> Distortion {
    return [value](double& constraint, double& objective) {
      if (constraint > 0) objective = value;
      constraint = -1;
    };
  };
  return {{"Flag", [](double& constraint, double&) { constraint = constraint > 0 ? 1 : 0; }},
          {"Clipped", [](double& constraint, double&) { constraint = std::max(0.0, constraint); },
           StopReason::kConverged},
          {"Crash", objective_beyond(NAN)},
          {"FailureValue", objective_beyond(1e20)}};
}

Scenario distorted(Scenario scenario, const Distortion& distortion) {
  return scenario.distort([distortion](const Point&, std::optional<Responses>& responses) {
    for (double& constraint : responses->constraints) distortion(constraint, responses->objective);
  });
}

class NonsmoothLimits : public ::testing::TestWithParam<NonsmoothLimit> {
 protected:
  static void expect_reaches(const Scenario& smooth, double minimum) {
    for (const int batch : {1, 8}) {
      const Summary summary = distorted(smooth, GetParam().distortion)
                                  .solve({}, {.max_evaluations = 500, .batch = batch});
      EXPECT_TRUE(summary.feasible) << batch;
      EXPECT_NEAR(best_in(summary).responses.objective, minimum, 1e-3 * std::abs(minimum)) << batch;
      EXPECT_EQ(summary.stop.reason, GetParam().reason) << batch;
    }
  }
};

TEST_P(NonsmoothLimits, ACurvedOneIsFollowedToTheOptimum) {
  expect_reaches({"x1 + 2*x2 + 2*x3",
                  {from(0.3, -2, 2), from(0.3, -2, 2), from(-0.3, -2, 2)},
                  {"x1^2 + x2^2 + x3^2 - 1 <= 0"}},
                 -3.0);
}

TEST_P(NonsmoothLimits, TheOptimumIsFoundInACornerOfTwo) {
  expect_reaches({"-x1 - x2",
                  {from(0.2, 0, 5), from(0.1, 0, 5)},
                  {"x1 + 3*x2 - 5 <= 0", "3*x1 + x2 - 7 <= 0"}},
                 -3.0);
}

INSTANTIATE_TEST_SUITE_P(Sqpdfo, NonsmoothLimits, ::testing::ValuesIn(nonsmooth_limits()),
                         [](const auto& each) { return each.param.name; });

Scenario flagged(const std::string& limit) {
  return distorted({"x1 + x2", {from(2, 0, 10), from(2, 0, 10)}, {limit}},
                   nonsmooth_limits()[0].distortion);
}

TEST(Nonsmooth, AFlagThatIsViolatedAtTheStartIsSearchedFor) {
  const Summary summary = flagged("(x1 - 7)^2 + (x2 - 7)^2 - 8 <= 0").solve();
  EXPECT_TRUE(summary.feasible);
  EXPECT_NEAR(best_in(summary).responses.objective, 10.0, 0.1);
}

TEST(Nonsmooth, OfAFlagThatNeverHeldItIsNotKnownWhetherItCan) {
  EXPECT_THAT(flag_that_never_holds().solve().stop.explanation, HasSubstr("not known"));
}

/// A sawtooth is added. Each tooth has a minimum of its own, as each number of cells in a mesh has.
TEST(Nonsmooth, StepsFromRemeshingAreCrossed) {
  Scenario scenario("10 + (x1 - 6)^2/4 + (x2 - 5)^2/2", {from(1, 0, 10), from(1.5, 0, 10)});
  scenario.distort([](const Point& x, std::optional<Responses>& responses) {
    for (const double each : x) responses->objective += 0.6 * (3 * each - std::floor(3 * each));
  });
  for (const int batch : {1, 8}) {
    const Summary summary = scenario.solve({}, {.max_evaluations = 500, .batch = batch});
    EXPECT_LE(best_in(summary).responses.objective, 10.15) << batch;
  }
}

TEST(Nonsmooth, AStaircaseIsDescendedAndNoOptimumIsClaimed) {
  Scenario scenario("(x1 - 8)^2/10 + (x2 - 1.7)^2 + 20", {from(4), from(1)});
  scenario.simulate = [smooth = scenario.simulate](const Point& x) {
    return smooth({std::round(x[0]), x[1]});
  };
  for (const int batch : {1, 4}) {
    const Summary summary = scenario.solve({}, {.max_evaluations = 1000, .batch = batch});
    EXPECT_NEAR(best_in(summary).responses.objective, 20.0, 1e-3) << batch;
    EXPECT_EQ(summary.stop.reason, StopReason::kStalled) << batch;
  }
}

}  // namespace
}  // namespace sextant::testing
