// The wing box ends on its budget of rounds, so it is judged by the design that it hands over.
#include <gmock/gmock.h>

#include <string>

#include "tests/harness/checkout.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

TEST(WingBoxExample, IsFeasibleAndNearTheOptimumAfterFiveRounds) {
  // By SciPy's SLSQP on finite differences of the same simulation.
  constexpr double kLeastMass = 22.03;
  Sandbox sandbox;
  sandbox.set_variable("EXAMPLES", source_path("examples"));
  const Json status = Json::parse(
      sandbox.must(R"(sextant run "$EXAMPLES/wingbox/wingbox.toml" --workers 2 --json)"));
  EXPECT_THAT(status["reason"].get<std::string>(), testing::AnyOf("budget", "converged"));
  EXPECT_EQ(status["rounds"], 5) << status;
  EXPECT_EQ(status["failed"], 0) << status;
  EXPECT_EQ(status["best"]["feasible"], true) << status;
  EXPECT_NEAR(status["best"]["objective"].get<double>(), kLeastMass, 0.05 * kLeastMass);

  // Thin-walled beam theory gives these for the start.
  const Json start = sandbox.evaluations("wingbox")[0]["outputs"];
  EXPECT_NEAR(start["mass"].get<double>(), 39.76, 0.01);
  EXPECT_NEAR(start["deflection"].get<double>(), 85.0, 0.01 * 85.0);
  EXPECT_NEAR(start["twist"].get<double>(), 0.448, 0.01 * 0.448);
}

}  // namespace
}  // namespace sextant
