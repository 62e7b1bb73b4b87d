#include <gmock/gmock.h>

#include "sextant/formulation.h"

namespace sextant {
namespace {

/// As "name[index]", for a constraint on these outputs.
std::vector<std::string> deciding(const std::string& requirement) {
  const Formulation formulation(
      {.variables = {{.name = "x"}}, .constraints = {{"limit", requirement}}}, {});
  const ListOutputs lists = {{"stress", {3, 9.999, -12, 10}}, {"area", {1, 4, 1, 8}}};
  const auto all = formulation.deciding_outputs({2.0}, {{"mass", 5.0}}, lists);
  std::vector<std::string> names;
  for (const auto& [name, index] : all.at(1)) names.push_back(name + std::to_string(index));
  return names;
}

TEST(DecidingOutputs, AreTheWorstElementAndThenItsTies) {
  EXPECT_THAT(deciding("stress <= 20"), ::testing::ElementsAre("stress3", "stress1"));
  EXPECT_THAT(deciding("max(stress) <= 20"), ::testing::ElementsAre("stress3", "stress1"));
  EXPECT_THAT(deciding("stress >= 0"), ::testing::ElementsAre("stress2"));
  EXPECT_THAT(deciding("-13 <= stress <= 20"), ::testing::ElementsAre("stress2"));
  EXPECT_THAT(deciding("max(abs(stress)) <= 20"), ::testing::ElementsAre("stress2"));
}

TEST(DecidingOutputs, FollowTheFormulaAndNotTheLargestOutput) {
  EXPECT_THAT(deciding("stress / area <= x"), ::testing::ElementsAre("stress0", "area0"));
  EXPECT_THAT(deciding("stress[-2] + mass <= 0"), ::testing::ElementsAre("stress2", "mass0"));
  EXPECT_THAT(deciding("min(mass, stress[0]) <= 1"), ::testing::ElementsAre("stress0"));
  EXPECT_THAT(deciding("sum(area) <= 1"), ::testing::SizeIs(4));
  EXPECT_THAT(deciding("x <= 1"), ::testing::IsEmpty());
}

}  // namespace
}  // namespace sextant
