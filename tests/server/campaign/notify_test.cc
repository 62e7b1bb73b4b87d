#include "server/campaign/notify.h"

#include <gmock/gmock.h>

#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

using testing::IsSupersetOf;
using testing::Pair;

TEST(NotifyEnvironment, HoldsTheFactsOfTheBestDesignOnceThereIsOne) {
  const v1::CampaignSpec spec = spec_from_toml(drag_campaign());
  v1::CampaignStatus status;
  status.set_name("wing");
  status.set_evaluations(1);
  EXPECT_THAT(
      notify_environment(spec, status),
      IsSupersetOf({Pair("SEXTANT_CAMPAIGN", "wing"), Pair("SEXTANT_EVALUATIONS", "1"),
                    Pair("SEXTANT_BEST_OBJECTIVE", ""), Pair("SEXTANT_FEASIBLE", "false")}));

  v1::Evaluation& best = *status.mutable_best();
  best.set_objective(101);
  best.set_feasible(true);
  best.add_point(0.5);
  best.add_point(2);
  EXPECT_THAT(
      notify_environment(spec, status),
      IsSupersetOf({Pair("SEXTANT_BEST_OBJECTIVE", "101.0"), Pair("SEXTANT_FEASIBLE", "true"),
                    Pair("SEXTANT_BEST_VARIABLES", "x=0.5 y=2.0")}));
}

}  // namespace
}  // namespace sextant
