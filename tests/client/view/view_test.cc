#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "client/view/advice.h"
#include "client/view/findings.h"
#include "client/view/json.h"
#include "client/view/sensitivities.h"
#include "client/view/status.h"
#include "client/view/summary.h"
#include "common/text/strings.h"
#include "tests/client/sample_campaign.h"

namespace sextant {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

TEST(StatusPage, AnswersTheMorningsQuestions) {
  const std::string page = status_page(SampleCampaign(23, "wing").view, {});
  EXPECT_THAT(page, HasSubstr("wing: running, after 21 simulations in 6 rounds, 2 failed"));
  // 400 more simulations of an hour, four at a time.
  EXPECT_THAT(page, HasSubstr("21 of 421; the rest would take 4d04h"));
  EXPECT_THAT(page, HasSubstr("1 with 4 slots; 2 running"));
  EXPECT_THAT(page, HasSubstr("minimize drag: 5.761905, from 101 at the start (-94.3%)"));
  EXPECT_THAT(page, HasSubstr("active: wing and trim\n"));
  EXPECT_THAT(page, ContainsRegex(R"(101 \|\*+)"));
  EXPECT_THAT(page, ContainsRegex("23 +wing +10m00s +1h00m"));
  EXPECT_THAT(page, HasSubstr("20: the mesh folded"));
  EXPECT_THAT(page, HasSubstr("stderr: last words"));
}

TEST(StatusPage, TheTimeLeftIsThatOfTheLimitThatEndsFirst) {
  CampaignView campaign = SampleCampaign(23, "wing").view;
  v1::RoundBudget& budget = *campaign.status.mutable_round_budget();
  budget.set_max_rounds(7);
  budget.set_rounds(6);
  budget.set_most_evaluations(31);
  EXPECT_THAT(status_page(campaign, {}), HasSubstr("] round 6 of 7; the rest would take 3h00m"));
  budget.set_most_evaluations(421);
  EXPECT_THAT(status_page(campaign, {}), HasSubstr("] 21 of 421; the rest would take 4d04h"));
}

TEST(StatusPage, NamesViolatedConstraintsAndMissingWorkers) {
  CampaignView campaign = SampleCampaign(23, "wing").view;
  campaign.status.mutable_best()->set_feasible(false);
  campaign.status.mutable_best()->set_constraints(2, -0.25);
  campaign.status.set_workers(0);
  const std::string page = status_page(campaign, {});
  EXPECT_THAT(page, HasSubstr("No feasible design"));
  EXPECT_THAT(page, HasSubstr("violated: trim (by 0.25)"));
  EXPECT_THAT(page, HasSubstr("No worker is connected"));
}

TEST(StatusPage, ShowsFailuresEvenOnTwentyFourLines) {
  const std::string page = status_page(SampleCampaign(23, "wing").view, {.height = 25});
  EXPECT_LE(std::ranges::count(page, '\n'), 24);
  EXPECT_THAT(page, HasSubstr("the mesh folded"));
}

TEST(Pages, FitEightyColumnsAndPassNoControlCodes) {
  const CampaignView campaign =
      SampleCampaign(23,
                     "a long \x1B[2J name of 翼 that goes on and on and on and on and on and on")
          .view;
  for (const std::string& page : {status_page(campaign, {}), summary_page(campaign, {}, {})}) {
    EXPECT_THAT(page, Not(HasSubstr("\x1B")));
    for (const std::string_view line : split(page, '\n'))
      EXPECT_LE(display_width(line), 80) << line;
  }
  EXPECT_THAT(status_page(campaign, {.has_colour = true}), HasSubstr("\x1B[1m"));
}

TEST(SummaryPage, KeepsTheGoverningCaseOnANarrowTerminal) {
  CampaignView campaign = SampleCampaign(3, "lift").view;
  for (int i = 0; i < 3; ++i)
    campaign.status.mutable_best()->add_constraint_cases()->add_names("landing_in_a_crosswind");
  EXPECT_THAT(summary_page(campaign, {}, {.width = 50}),
              ContainsRegex("size +landing_in_a_crosswind\n"));
}

TEST(SummaryPage, DoesNotSetAModelsGainAgainstTheVerdict) {
  CampaignView campaign = SampleCampaign(23, "lift").view;
  const auto page_after = [&](const std::string& reason) {
    campaign.status.set_state(v1::CampaignStatus::STATE_FINISHED);
    campaign.status.set_reason(reason);
    v1::Insight insight;
    insight.set_expected_gain(0.009 * campaign.status.best().objective());
    defer_to_verdict(campaign, insight);
    return summary_page(campaign, insight, {.width = 200});
  };
  EXPECT_THAT(page_after("budget"), HasSubstr("can still gain 0.052 (0.9%)"));
  EXPECT_THAT(page_after("converged"),
              AllOf(Not(HasSubstr("can still gain")), HasSubstr("a model suggests 0.052")));
}

TEST(SummaryPage, SaysWhichWayALimitShouldMove) {
  CampaignView campaign = SampleCampaign(23, "lift").view;
  campaign.status.set_state(v1::CampaignStatus::STATE_FINISHED);
  campaign.status.set_reason("budget");
  campaign.status.set_max_evaluations(campaign.status.evaluations());
  v1::Insight insight;
  v1::ActiveLimit& active = *insight.add_active();
  active.set_name("lift");
  active.set_side(v1::ActiveLimit::SIDE_LOWER);
  active.set_limit(2);
  active.set_multiplier(30);
  insight.add_omissions("too few points lie near the design");

  const std::string page = summary_page(campaign, insight, {});
  EXPECT_THAT(page, ContainsRegex("lift +>= 2 +lowering it +30 +0.6 +10.4%\n"));
  EXPECT_THAT(page, HasSubstr("Too few points lie near the design."));
  EXPECT_THAT(page, Not(HasSubstr("Sensitivities")));
  EXPECT_THAT(page, HasSubstr("--max-evaluations"));
  campaign.spec.mutable_objective()->set_maximize(true);
  EXPECT_THAT(summary_page(campaign, insight, {}), HasSubstr("raising it"));
}

TEST(SummaryPage, ShowsOnlyTheDigitsOfASlopeThatAreKnown) {
  const auto shown = [](double slope, double error) {
    v1::Insight insight;
    v1::Sensitivity& sensitivity = *insight.add_sensitivities();
    sensitivity.mutable_of()->set_kind(v1::Quantity::KIND_OUTPUT);
    sensitivity.mutable_of()->set_name("drag");
    sensitivity.add_slopes(slope);
    sensitivity.add_slope_errors(error);
    return sensitivity_table(SampleCampaign(3, "wing").view, insight, Slopes::kPerUnit).at(1).at(1);
  };
  EXPECT_EQ(shown(-6.12345, 0), "-6.123");
  EXPECT_EQ(shown(-6.12345, 0.03), "-6.1");
  EXPECT_EQ(shown(1234.5, 60), "1200");
  EXPECT_EQ(shown(530, 200), "500");
  EXPECT_EQ(shown(3.217e-4, 2e-4), "about 0");
}

TEST(SummaryPage, CallsNoConstraintSatisfiedWhoseGainItShows) {
  CampaignView campaign = SampleCampaign(23, "wing").view;
  const std::vector<ConstraintState> by_margin = best_constraint_states(campaign);
  ASSERT_EQ(by_margin.back().word(), "satisfied");
  v1::Insight insight;
  insight.add_active()->set_name(by_margin.back().constraint.name);
  const std::vector<ConstraintState> states = best_constraint_states(campaign, insight);
  EXPECT_EQ(std::ranges::find(states, by_margin.back().index, &ConstraintState::index)->word(),
            "active");
}

TEST(SummaryPage, ExplainsANegativeMarginAndShowsNoGainThatIsRounding) {
  CampaignView campaign = SampleCampaign(23, "wing").view;
  campaign.status.mutable_best()->set_constraints(0, 1 - 1e-9);
  v1::Insight insight;
  insight.set_expected_gain(4.2e-25);
  const std::string page = summary_page(campaign, insight, {});
  EXPECT_THAT(page, HasSubstr("active, within tolerance"));
  EXPECT_THAT(page, HasSubstr("expects no further gain"));
  insight.set_expected_gain(0.25);
  EXPECT_THAT(summary_page(campaign, insight, {}), HasSubstr("can still gain 0.25"));
}

TEST(Advice, FollowsFromTheReasonAndSaysWhatIsUnknown) {
  CampaignView campaign = SampleCampaign(23, "wing").view;
  campaign.status.set_state(v1::CampaignStatus::STATE_FINISHED);
  for (const char* reason : {"stalled", "budget"}) {
    campaign.status.set_reason(reason);
    campaign.status.mutable_best()->set_feasible(true);
    EXPECT_THAT(advice(campaign), HasSubstr("feasible, but not shown to be an optimum"));
    EXPECT_THAT(advice(campaign), Not(HasSubstr("nois")));
    campaign.status.mutable_best()->set_feasible(false);
    EXPECT_THAT(advice(campaign), HasSubstr("not known whether one exists"));
  }
  // With simulations to spare, it was a limit of the pool that ended it.
  EXPECT_THAT(advice(campaign), Not(HasSubstr("max_evaluations")));
  campaign.status.set_reason("infeasible");
  EXPECT_THAT(advice(campaign), HasSubstr("may lie elsewhere"));
}

TEST(StatusJson, HasTheKeysOfTheInterface) {
  CampaignView campaign = SampleCampaign(3, "wing").view;
  const auto promised = nlohmann::json::parse(R"(
      {"name": "wing", "state": "running", "reason": null, "evaluations": 1, "failed": 0, "rounds": 1,
       "best": {"id": 1, "variables": {"y": 0.0}, "outputs": {"drag": 101.0}, "objective": 101.0,
                "violation": 0.0, "feasible": true}})")
                            .flatten();
  const nlohmann::json printed = nlohmann::json::parse(status_json(campaign)).flatten();
  for (const auto& [key, value] : promised.items()) EXPECT_EQ(printed.at(key), value) << key;

  campaign.status.clear_best();
  EXPECT_TRUE(nlohmann::json::parse(status_json(campaign)).at("best").is_null());
}

}  // namespace
}  // namespace sextant
