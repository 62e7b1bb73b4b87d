// How optima and fronts are shown.

#include "client/view/alternatives.h"

#include <gmock/gmock.h>

#include "client/report/report.h"
#include "client/view/figures.h"
#include "client/view/summary.h"
#include "tests/client/sample_campaign.h"

namespace sextant {
namespace {

/// It minimizes drag and maximizes `second`, which is 100 * sqrt(drag) along the front.
SampleCampaign sample_with_front(const std::vector<double>& drags, const std::string& second) {
  SampleCampaign sample(23, "wing");
  sample.view.spec.mutable_objective()->set_second_formula(second);
  sample.view.spec.mutable_objective()->set_maximize_second(true);
  for (const double drag : drags) {
    v1::Evaluation& design = sample.view.front.emplace_back(sample.view.status.best());
    design.set_id(std::ssize(sample.view.front));
    design.set_objective(drag);
    design.set_second_objective(100 * std::sqrt(drag));
  }
  *sample.view.status.mutable_best() = sample.view.front.front();
  *sample.view.status.mutable_best_in_second() = sample.view.front.back();
  return sample;
}

std::vector<std::string> cells_in_column(const Table& table, std::size_t column) {
  std::vector<std::string> cells;
  for (const auto& row : table) cells.push_back(row.at(column));
  return cells;
}

TEST(Alternatives, ATradeOffIsBetweenTheRowsThatAreShown) {
  SampleCampaign sample = sample_with_front({1, 1.1, 1.2, 1.3, 9, 24, 25}, "cl");
  sample.view.status.set_reason("converged");
  const Alternatives front = alternatives_of(sample.view, 3);
  EXPECT_EQ(front.heading, "Front: 7 designs");
  EXPECT_THAT(cells_in_column(front.table, 1), testing::ElementsAre("drag", "1", "9", "25"));
  EXPECT_THAT(cells_in_column(front.table, 2), testing::ElementsAre("cl", "100", "300", "500"));
  EXPECT_THAT(cells_in_column(front.table, 3), testing::ElementsAre("trade-off", "", "25", "12.5"));
  EXPECT_THAT(front.remarks,
              testing::ElementsAre(testing::HasSubstr("cl rises for each unit by which drag rises"),
                                   testing::HasSubstr("These 3 are spread")));
}

TEST(Alternatives, AFrontThatHasNotConvergedHasNoTradeOffs) {
  SampleCampaign sample = sample_with_front({1, 9, 25}, "cl");
  sample.view.status.set_reason("budget");
  const Alternatives front = alternatives_of(sample.view, 3);
  EXPECT_THAT(front.table.front(), testing::Not(testing::Contains("trade-off")));
  EXPECT_THAT(front.remarks,
              testing::ElementsAre(testing::HasSubstr("may lie far from the true front")));
}

TEST(Alternatives, DesignsThatAreNearlyTheSameGetOneRow) {
  const SampleCampaign sample = sample_with_front({1, 1.01, 9, 9.01, 24.99, 25}, "cl");
  EXPECT_THAT(cells_in_column(alternatives_of(sample.view, 15).table, 1),
              testing::ElementsAre("drag", "1", testing::AnyOf("9", "9.01"), "25"));
}

TEST(Alternatives, ADesignThatLiesBehindItsNeighboursGoesFirst) {
  SampleCampaign sample = sample_with_front({1, 9, 9.0001, 25}, "cl");
  sample.view.front[1].set_second_objective(250);
  EXPECT_THAT(cells_in_column(alternatives_of(sample.view, 3).table, 1),
              testing::ElementsAre("drag", "1", "9.0001", "25"));
}

TEST(Alternatives, AFrontOfOneDesignHasNoTradeOff) {
  const SampleCampaign sample = sample_with_front({4}, "cl");
  EXPECT_THAT(alternatives_of(sample.view, 3).remarks,
              testing::ElementsAre(testing::HasSubstr("no trade-off")));
  EXPECT_THAT(report_page(sample.view, {}, sample.evaluations),
              testing::HasSubstr(R"(class="dots front")"));
}

TEST(Alternatives, ALongFormulaGetsALabelThatIsExplained) {
  const Alternatives front =
      alternatives_of(sample_with_front({1, 4}, "cl / (1 + cm^2) + 0.001 * x").view, 3);
  EXPECT_EQ(front.table.front().at(2), "objective 2");
  EXPECT_THAT(front.introduction.front(),
              testing::HasSubstr("maximize cl / (1 + cm^2) + 0.001 * x (objective 2)"));
}

TEST(Alternatives, FiguresOfTheFirstObjectiveAloneSaySo) {
  v1::Insight insight;
  insight.set_expected_gain(0);
  v1::ActiveLimit& active = *insight.add_active();
  active.set_name("size");
  active.set_multiplier(-2);
  EXPECT_THAT(
      summary_page(sample_with_front({1, 4}, "cl").view, insight, {.width = 120}),
      testing::AllOf(testing::HasSubstr("Best design in drag: evaluation 1"),
                     testing::HasSubstr("would gain in drag, at this end of the front"),
                     testing::HasSubstr("no further gain in drag nearby. That says nothing")));
}

TEST(Alternatives, AnOptimumThatHasNotConvergedIsNotClaimed) {
  SampleCampaign sample(23, "wing");
  sample.view.optima = {{sample.view.status.best(), true}, {sample.evaluations.front(), true}};
  const auto doubts = testing::Contains(testing::HasSubstr("not shown to be an optimum"));
  EXPECT_THAT(alternatives_of(sample.view, 3).remarks, testing::Not(doubts));
  sample.view.optima.back().is_converged = false;
  const Alternatives optima = alternatives_of(sample.view, 3);
  EXPECT_THAT(cells_in_column(optima.table, 2), testing::ElementsAre("converged", "yes", "no"));
  EXPECT_EQ(optima.heading, "Possible optima: 2 (1 converged), best first");
  EXPECT_THAT(optima.remarks, doubts);
  EXPECT_THAT(optima.remarks, testing::Contains(testing::HasSubstr("better optimum may exist")));
}

TEST(Figures, OfDiscreteVariablesNeverPassForAnotherValue) {
  const Variable count{.integer = true};
  EXPECT_EQ(variable_figure(count, 123456789), "123456789");
  EXPECT_EQ(variable_figure(count, 2.000000001), "2.000000001");
  EXPECT_EQ(variable_figure(count, 2.123456789), "2.123457");
  const Variable gauge{.values = {1.23456789, 2}};
  EXPECT_EQ(variable_figure(gauge, 1.23456789), "1.23456789");
  EXPECT_EQ(variable_figure(gauge, 2), "2");
}

}  // namespace
}  // namespace sextant
