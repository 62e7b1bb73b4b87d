// The numbers by which a simulator says that it has failed.
#include <gmock/gmock.h>

#include <cfloat>

#include "sextant/formulation.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

TEST(FailureValues, AreToldFromHugeResults) {
  for (const double value :
       {1e20, -1e20, 1e25, 1e30, 1e99, 9e99, 9.99e99, 9.999e29, 1e300, double{FLT_MAX}, 3.4e38,
        3.40282e38, -DBL_MAX, double{1e20F}, 1.00000002e30, 9.96921e36, kInfinity, std::nan("")}) {
    EXPECT_TRUE(is_failure_value(value)) << value;
  }
  for (const double value :
       {0.0, -999.0, 1e19, 2.5e21, 3e22, 9.9e21, 1.001e20, 1.0000001e22, 6.022e23, 1.989e30}) {
    EXPECT_FALSE(is_failure_value(value)) << value;
  }
}

TEST(FailureValues, AreFoundInTheRawOutputs) {
  const Formulation formulation(
      {.variables = {{.name = "x"}}, .objective = "drag / 1000", .maximize = true}, {});
  const auto verdict = formulation.responses({0}, {{"drag", 1e20}, {"unused", 0}});
  EXPECT_THAT(std::get<Undefined>(verdict).reason, ::testing::HasSubstr("drag is 1e+20"));
  EXPECT_TRUE(std::holds_alternative<Responses>(
      formulation.responses({0}, {{"drag", 2.5e21}, {"unused", 1e20}})));
}

TEST(FailureValues, AreNeverTheBest) {
  const std::vector<Evaluation> earlier = {{{0, 0}, Outcome::kSucceeded, {-1e20}},
                                           {{1, 0}, Outcome::kSucceeded, {100}}};
  EXPECT_EQ(best_of(rosenbrock().problem, {}, earlier), 1);
  const Summary summary = rosenbrock().solve({}, {.max_evaluations = 0, .earlier = earlier});
  EXPECT_EQ(summary.best, 1);
  EXPECT_EQ(summary.evaluations[0].outcome, Outcome::kFailed);
}

}  // namespace
}  // namespace sextant::testing
