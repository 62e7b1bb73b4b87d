// Which elements of a list govern, against analytic values.
#include "sextant/governing_elements.h"

#include <gmock/gmock.h>

#include <cmath>

#include "sextant/optimize.h"

namespace sextant::testing {
namespace {

/// Three bars in tension, with the loads 8, 2 and 0.5, of which the last has a least area.
SimulationResult bars(const Point& area) {
  return {{{"mass", area[0] + 3 * area[1] + area[2]}},
          {{"stress", {8 / area[0], 2 / area[1], 0.5 / area[2]}}}};
}

struct Explained {
  Insight insight;
  std::vector<GoverningList> lists;
};

Explained explain_bars(const std::string& objective, const std::string& requirement,
                       const RawSimulation& simulate = bars) {
  ProblemStatement statement{.objective = objective, .constraints = {{"limit", requirement}}};
  for (const char* name : {"a", "b", "c"}) statement.variables.push_back({name, 6, 1, 10});
  const Formulation formulation(statement, {});
  const std::vector<Evaluation> history =
      optimize(formulation, simulate, {}, {.batch = 4}).evaluations;
  Explained explained{explain(formulation.problem(), {}, history)};
  explained.lists = explain_elements(explained.insight, formulation.problem(), {}, history);
  for (GoverningList& list : explained.lists)
    std::ranges::sort(list.elements, {}, &GoverningElement::source);
  return explained;
}

TEST(GoverningElements, EachHasItsOwnMultiplierAndSlopes) {
  for (const char* requirement : {"stress <= 1.6", "max(stress) <= 1.6", "-1.6 <= stress <= 1.6"}) {
    const std::vector<GoverningList> lists = explain_bars("mass", requirement).lists;
    ASSERT_EQ(lists.size(), 1) << requirement;
    EXPECT_EQ(lists[0].length, 3);
    ASSERT_EQ(lists[0].active, 2) << requirement;
    const auto& [first, second] = std::tie(lists[0].elements[0], lists[0].elements[1]);
    EXPECT_EQ(first.source, (OutputElement{"stress", 0}));
    EXPECT_EQ(second.source, (OutputElement{"stress", 1}));
    // The least mass is 8 / s0 + 6 / s1 + 1, at the areas 5 and 1.25.
    EXPECT_NEAR(first.multiplier.value(), -8 / 2.56, 0.03) << requirement;
    EXPECT_NEAR(second.multiplier.value(), -6 / 2.56, 0.03) << requirement;
    EXPECT_NEAR(first.behaviour.slopes[0], -8 / 25.0, 0.003);
    EXPECT_NEAR(first.behaviour.slopes[1], 0, 0.003);
    EXPECT_NEAR(second.behaviour.slopes[1], -2 / 1.5625, 0.01);
  }
}

TEST(GoverningElements, OneAloneHasTheFiguresOfItsConstraint) {
  const auto [insight, lists] = explain_bars("mass", "stress <= 4");
  ASSERT_EQ(lists.at(0).active, 1);
  EXPECT_EQ(lists[0].elements[0].multiplier, insight.active.at(0).multiplier);
  EXPECT_NEAR(lists[0].elements[0].multiplier.value(), -0.5, 0.01);
}

TEST(GoverningElements, ALimitThatIsNotReachedNamesItsNearestElement) {
  const std::vector<GoverningList> lists = explain_bars("mass", "stress <= 20").lists;
  EXPECT_EQ(lists.at(0).active, 0);
  ASSERT_EQ(lists[0].elements.size(), 1);
  EXPECT_EQ(lists[0].elements[0].source.index, 0);
  EXPECT_FALSE(lists[0].elements[0].multiplier);
}

TEST(GoverningElements, ThoseThatTieForTheObjectiveAreNamed) {
  const std::vector<GoverningList> lists = explain_bars("max(stress)", "mass <= 9.75").lists;
  ASSERT_EQ(lists.size(), 1);
  EXPECT_FALSE(lists[0].constraint);
  ASSERT_EQ(lists[0].active, 2);
  EXPECT_NEAR(lists[0].elements[0].behaviour.slopes[0], -8 / 25.0, 0.01);
}

TEST(GoverningElements, ASumHasNone) {
  EXPECT_TRUE(explain_bars("mass", "sum(stress) <= 4").lists.empty());
}

TEST(GoverningElements, TwinsGetNoMultipliersOfTheirOwn) {
  const auto twins = [](const Point& area) {
    return SimulationResult{bars(area).numbers, {{"stress", {8 / area[0], 8 / area[0]}}}};
  };
  const std::vector<GoverningList> lists = explain_bars("mass", "stress <= 2", twins).lists;
  ASSERT_EQ(lists.at(0).active, 2);
  EXPECT_FALSE(lists[0].elements[0].multiplier || lists[0].elements[1].multiplier);
}

TEST(GoverningElements, OfAListThatChangesItsLengthAreOnlyNamed) {
  const auto remeshed = [](const Point& area) {
    SimulationResult result = bars(area);
    if (area[2] > 3) result.lists["stress"].insert(result.lists["stress"].begin(), 0.0);
    return result;
  };
  const std::vector<GoverningList> lists = explain_bars("mass", "stress <= 1.6", remeshed).lists;
  ASSERT_FALSE(lists.at(0).elements.empty());
  EXPECT_TRUE(lists[0].active < 2 || lists[0].elements[0].behaviour.slopes.empty());
}

}  // namespace
}  // namespace sextant::testing
