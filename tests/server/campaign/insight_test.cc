#include "server/campaign/insight.h"

#include <gmock/gmock.h>

#include "sextant/v1/insight.pb.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

// The largest rectangle within a fence of length p has the area p^2 / 16, which grows by p / 8.
TEST(CampaignInsight, HasTheUsersSignsAndNames) {
  const Definition definition(
      spec_from_toml("variables = { x = 1, y = 1 }\nobjective.maximize = 'area'\n"
                     "constraints.fence = 'length <= 40'\nsimulation.command = 'true'"));
  const Formulation& formulation = definition.formulation;
  std::vector<Evaluation> history;
  std::vector<Outputs> outputs;
  for (const double x : {10.0, 9.9, 10.1}) {
    for (const double y : {10.0, 9.9, 10.1}) {
      outputs.push_back({{"area", x * y}, {"length", 2 * (x + y)}, {"cost", 3 * x - y}});
      history.push_back({{x, y},
                         Outcome::kSucceeded,
                         std::get<Responses>(formulation.responses({x, y}, outputs.back()))});
    }
  }

  const v1::Insight insight = explain_campaign(
      definition, history, [&](std::size_t index) { return outputs[index]; }, nullptr);

  EXPECT_EQ(insight.evaluation_id(), 1);
  ASSERT_EQ(insight.active_size(), 1);
  EXPECT_EQ(insight.active(0).name(), "fence");
  EXPECT_EQ(insight.active(0).side(), v1::ActiveLimit::SIDE_UPPER);
  EXPECT_NEAR(insight.active(0).multiplier(), 5, 1e-2);
  ASSERT_EQ(insight.sensitivities_size(), 5);
  EXPECT_NEAR(insight.sensitivities(0).slopes(0), 10, 1e-2);
  EXPECT_EQ(insight.sensitivities(4).of().name(), "cost");
  EXPECT_THAT(insight.sensitivities(4).slopes(),
              testing::ElementsAre(testing::DoubleNear(3, 1e-3), testing::DoubleNear(-1, 1e-3)));
}

}  // namespace
}  // namespace sextant
