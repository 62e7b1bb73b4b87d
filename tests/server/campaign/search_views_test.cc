#include "server/campaign/search_views.h"

#include <gtest/gtest.h>

#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

class SearchViews : public ::testing::Test {
 protected:
  /// Without a drag, it is pending.
  void add(std::int64_t round, Purpose purpose, std::optional<double> drag = std::nullopt) {
    v1::Evaluation design;
    design.set_id(static_cast<EvaluationId>(search.evaluations().size()) + 1);
    design.set_round(round);
    design.set_purpose(static_cast<v1::Evaluation::Purpose>(purpose));
    design.mutable_point()->Resize(2, 0.0);
    if (drag) {
      design.set_status(v1::Evaluation::STATUS_OK);
      (*design.mutable_outputs())["drag"] = *drag;
    }
    search.add(design);
  }

  [[nodiscard]] v1::CampaignStatus::Phase phase() const { return phase_of(search.evaluations()); }

  CampaignSearch search{
      std::make_shared<const Definition>(spec_from_toml(drag_campaign("", "true")))};
};

TEST_F(SearchViews, ThePhaseFollowsTheLatestRoundAndAllThatStillRuns) {
  add(0, Purpose::kImport, 5);
  EXPECT_EQ(phase(), v1::CampaignStatus::PHASE_UNSPECIFIED);
  add(1, Purpose::kVerification, 5);
  add(2, Purpose::kStep, 5);
  add(2, Purpose::kVerification, 5);
  EXPECT_EQ(phase(), v1::CampaignStatus::PHASE_SEARCHING);
  add(3, Purpose::kVerification);
  add(3, Purpose::kGeometry, 5);
  EXPECT_EQ(phase(), v1::CampaignStatus::PHASE_VERIFYING);
  add(4, Purpose::kGeometry);
  EXPECT_EQ(phase(), v1::CampaignStatus::PHASE_VERIFYING);
}

TEST_F(SearchViews, TheLatestStepIsTheBestOfTheLastRoundThatHasOne) {
  add(1, Purpose::kInitialSample, 1);
  EXPECT_EQ(latest_step_of(search), std::nullopt);
  add(2, Purpose::kStep, 2);
  add(3, Purpose::kStep, 7);
  add(3, Purpose::kStep, 6);
  add(3, Purpose::kStep, 8);
  add(3, Purpose::kGeometry, 3);
  add(4, Purpose::kStep);
  EXPECT_EQ(latest_step_of(search), 4);
}

}  // namespace
}  // namespace sextant
