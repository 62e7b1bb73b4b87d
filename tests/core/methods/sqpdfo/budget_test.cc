// What the default method hands over when a short budget ends, and when `worthwhile` stops it.
#include <gmock/gmock.h>

#include <functional>

#include "core/src/model/parameters.h"
#include "sextant/driver.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::HasSubstr;

constexpr int kPanels = 8;
constexpr int kWidth = kPanels + 1;

/// The thickness at which a panel just buckles.
double least_thickness(int panel) {
  return std::cbrt(panel);
}

/// Each panel's load goes as 1/t^3, and a little of its neighbour's is shed onto it. `written`
/// makes a constraint of the load over the limit, which is 1 when all have their least thickness.
Scenario panels(const std::function<std::string(const std::string&)>& written) {
  std::string mass = "0";
  std::vector<std::string> limits;
  for (int i = 1; i <= kPanels; ++i) {
    const auto load = [](int k) { return std::to_string(k) + "/x" + std::to_string(k) + "^3"; };
    mass += " + x" + std::to_string(i);
    limits.push_back(written("(0.9*" + load(i) + " + 0.1*" + load(1 + i % kPanels) + ")"));
  }
  return {mass, std::vector(kPanels, from(4, 0.2, 10)), limits};
}

Scenario panels() {
  return panels([](const std::string& ratio) { return "250*" + ratio + " <= 250"; });
}

double least_mass() {
  double mass = 0.0;
  for (int i = 1; i <= kPanels; ++i) mass += least_thickness(i);
  return mass;
}

double excess_of(const Summary& summary) {
  return summary.feasible ? best_in(summary).responses.objective / least_mass() - 1.0 : kInfinity;
}

MinimizeOptions rounds(int count, int width = kWidth) {
  return {.max_evaluations = count * width, .batch = width, .max_rounds = count};
}

std::ptrdiff_t count_of(const Summary& summary, Purpose purpose) {
  return std::ranges::count(summary.evaluations, purpose,
                            [](const Evaluation& each) { return each.provenance.purpose; });
}

TEST(ShortBudget, FiveRoundsGiveAGoodFeasibleDesignHoweverTheLimitsAreWritten) {
  for (const char* form : {"250*R <= 250", "R - 1 <= 0", "1 - R >= 0", "250*R - 250 <= 0",
                           "1/R >= 1", "1/R - 1 >= 0", "300 + R <= 301"}) {
    const Scenario scenario = panels([&](const std::string& ratio) {
      std::string text = form;
      return text.replace(text.find('R'), 1, ratio);
    });
    EXPECT_LT(excess_of(scenario.solve({}, rounds(5))), 0.03) << form;
  }
}

TEST(ShortBudget, AnyWidthDoesWellOnFiveGradientsWorthOfDesigns) {
  for (const int width : {1, 2, 5, 3 * kWidth})
    EXPECT_LT(excess_of(panels().solve({}, rounds(std::max(5, 45 / width), width))), 0.03) << width;
}

TEST(ShortBudget, ItsPlanAndThePowersEachPay) {
  // It follows no power exactly, so the models err.
  const Scenario wavy = panels(
      [](const std::string& ratio) { return ratio + " + 0.05*sin(3*" + ratio + " - 3) <= 1"; });
  const double excess = excess_of(wavy.solve({}, rounds(3)));
  EXPECT_LT(excess, 0.1);
  for (const Parameters& off : {Parameters{.powers = false}, Parameters{.last_designs = 0}})
    EXPECT_GT(excess_of(wavy.solve({.parameters = std::make_shared<Parameters>(off)}, rounds(3))),
              excess);
}

TEST(ShortBudget, AGoodDesignIsInHandWithoutWarning) {
  for (const int width : {1, kWidth}) {
    Summary summary = panels().solve({}, {.batch = width});
    summary.evaluations.resize(std::min<std::size_t>(summary.evaluations.size(), 5UL * kWidth));
    const Summary so_far =
        panels().solve({}, {.max_evaluations = 0, .earlier = summary.evaluations});
    EXPECT_LT(excess_of(so_far), 0.05) << width;
  }
}

TEST(ShortBudget, RaisedItGoesOnToTheOptimum) {
  const Scenario scenario = panels();
  Driver driver(scenario.problem, {}, {.max_rounds = 3});
  const auto run = [&] {
    while (!driver.stop()) {
      for (const Candidate& each : driver.ask(kWidth))
        driver.tell(each.id, scenario.simulate(each.point));
    }
  };
  run();
  driver.set_max_rounds(30);
  driver.resume();
  run();
  EXPECT_EQ(driver.stop()->reason, StopReason::kConverged);
  EXPECT_NEAR(driver.evaluations().at(*driver.evaluations().best()).responses.objective,
              least_mass(), 1e-3 * least_mass());
  EXPECT_LE(driver.evaluations().totals().rounds, scenario.solve({}, {.batch = kWidth}).rounds + 3);
}

TEST(ShortBudget, WholeNumbersAndFailuresStillLeaveAGoodDesign) {
  Scenario counted = panels();
  counted.problem.variables[kPanels - 1] = {
      .name = "x8", .start = 4, .lower = 1, .upper = 10, .integer = true};
  EXPECT_LT(excess_of(counted.solve({}, rounds(8))), 0.1);
  const Scenario failing = panels().fail_where([](const Point& x) { return jitter(x) > 0.8; });
  const Summary summary = failing.solve({}, rounds(8));
  EXPECT_GT(failures_in(summary), 0);
  EXPECT_LT(excess_of(summary), 0.03);
}

TEST(ShortBudget, NoiseIsMeasuredEarlyAndTheAnswerTrulyKeepsItsLimits) {
  const Scenario clean = panels();
  const Summary summary = panels()
                              .distort([](const Point& x, std::optional<Responses>& responses) {
                                int stream = 0;
                                for (double& each : responses->constraints)
                                  each *= 1.0 + 1e-3 * jitter(x, ++stream);
                              })
                              .solve({}, rounds(10));
  EXPECT_LT(excess_of(summary), 0.03);
  EXPECT_THAT(clean.simulate(best_in(summary).point)->constraints,
              ::testing::Each(::testing::Le(250.025)));
  EXPECT_EQ(count_of(clean.solve({}, rounds(5)), Purpose::kNoiseTest), 1);
  EXPECT_EQ(count_of(clean.solve({}, {.batch = kWidth}), Purpose::kNoiseTest), 0);
}

TEST(ShortBudget, BoundsNextToThePolesOfThePowersDoNoHarm) {
  const Scenario beam("x1 + x2 + x3", std::vector(3, from(1, 1e-9)),
                      {"81/x1^3 + 16/x2^3 + 1/x3^3 - 6 <= 0"});
  const Summary summary = beam.solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  EXPECT_NEAR(best_in(summary).responses.objective, 6, 1e-3);
}

TEST(ShortBudget, AStencilThatFillsTheFirstRoundAndFailsIsFollowedByTwoFarDesigns) {
  const Scenario broken("log(-1 - x1^2)", std::vector(11, from(1)));
  const Summary summary = broken.solve({}, {.batch = 12});
  EXPECT_EQ(summary.stop.reason, StopReason::kSimulationFailing);
  EXPECT_EQ(count_of(summary, Purpose::kInitialSample), 12);
  EXPECT_EQ(count_of(summary, Purpose::kExploration), 2);
}

TEST(Worthwhile, StopsSoonerAndLeavesNoMoreThanThat) {
  const Scenario flat("10 + (x1 - 1)^4 + (x2 - x1)^4 + (x3 - x2)^4",
                      {from(-1.2), from(1), from(3)});
  const std::size_t in_full = flat.solve().evaluations.size();
  for (const Worthwhile worthwhile : {Worthwhile{0.01, true}, Worthwhile{0.1, false}}) {
    const Summary summary = flat.solve({.worthwhile = worthwhile});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
    EXPECT_THAT(summary.stop.explanation, HasSubstr("worthwhile"));
    EXPECT_LT(summary.evaluations.size(), in_full);
    EXPECT_LT(best_in(summary).responses.objective, 10.1);
  }
}

TEST(Worthwhile, IsNoReasonToStopUnlessItIsSet) {
  // At this cusp, the models' steps seem to lose a little.
  const Scenario cusp("(x1 - 2)^2 + x2^2", {from(0, 0), from(0, 0)}, {"(1 - x1)^3 - x2 >= 0"});
  EXPECT_THAT(cusp.solve().stop.explanation, ::testing::Not(HasSubstr("worthwhile")));
}

TEST(Worthwhile, ASlightSlopeThatLeadsFarIsFollowed) {
  const Summary summary = Scenario("100 - 0.01*x1 + x2^2", {from(1, 0, 1000), from(1)})
                              .solve({.worthwhile = Worthwhile{0.01, true}});
  EXPECT_LT(best_in(summary).responses.objective, 90 * 1.01);
}

}  // namespace
}  // namespace sextant::testing
