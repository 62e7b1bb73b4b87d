// What validate() refuses, and how it says so.
#include <gmock/gmock.h>

#include "sextant/formulation.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Validation, NamesTheValueAndTheCure) {
  const auto refusal = [](const Variable& variable, const Settings& settings) {
    return [=] { validate({.variables = {variable}}, settings); };
  };
  EXPECT_THAT(refusal({"w", 0, 2, 1}, {}),
              ThrowsMessage<InvalidProblem>(AllOf(HasSubstr("w"), HasSubstr("min 2"))));
  EXPECT_THAT(refusal({"w", NAN}, {}), ThrowsMessage<InvalidProblem>(HasSubstr("finite")));
  EXPECT_THAT(refusal({.name = "w", .logarithmic = true}, {}),
              ThrowsMessage<InvalidProblem>(HasSubstr("above 0")));
  EXPECT_THAT(refusal({}, {.method = "simplex"}),
              ThrowsMessage<InvalidProblem>(HasSubstr("sqpdfo")));
  EXPECT_THAT(refusal({}, {.tolerance = -1}),
              ThrowsMessage<InvalidProblem>(HasSubstr("tolerance is -1")));
}

TEST(Validation, RefusesContradictoryLinearConstraintsByName) {
  const ProblemStatement statement{
      .variables = {{"a", 0, 0, 1}, {"b"}, {"c"}},
      .constraints = {{"sum", "a + b >= 3"}, {"idle", "c >= 1"}, {"cap", "b <= 1"}}};
  EXPECT_THAT([&] { Formulation(statement, {}); },
              ThrowsMessage<InvalidProblem>(HasSubstr("sum and cap within the bounds of a")));
}

}  // namespace
}  // namespace sextant::testing
