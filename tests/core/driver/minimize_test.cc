// The arguments that minimize() refuses.
#include <gmock/gmock.h>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Minimize, RefusesASimulationThatDoesNotFitTheProblem) {
  Scenario scenario = hs71();
  EXPECT_THROW((void)scenario.solve({}, {.batch = 0}), InvalidProblem);
  EXPECT_THROW((void)scenario.solve({}, {.earlier = {{{1.0}, Outcome::kFailed}}}), InvalidProblem);
  scenario.simulate = [](const Point&) { return Responses{1.0, {2.0}}; };
  EXPECT_THAT([&] { (void)scenario.solve(); },
              ThrowsMessage<InvalidProblem>(HasSubstr("each of the 2")));
}

}  // namespace
}  // namespace sextant::testing
