#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "tests/examples/recipes/recipe.h"

namespace sextant {
namespace {

using testing::HasSubstr;

class NgspiceRecipe : public Recipe {
 protected:
  static constexpr const char* kCircuit = "divider.cir.tmpl";

  NgspiceRecipe()
      : Recipe("ngspice", "tests/examples/recipes/ngspice", "resistance.start = 1000",
               "least_gain") {}

  static double corner(double resistance) { return 1 / (2 * std::numbers::pi * resistance * 1e-6); }

  /// The least gain is that at the highest frequency, 1 kHz.
  void expect_gain_with(double resistance) {
    EXPECT_NEAR(outputs().at("least_gain").get<double>(),
                -10 * std::log10(1 + std::pow(1000 / corner(resistance), 2)), 1e-3);
  }

  void add_commands(const std::string& commands) { edit(kCircuit, "quit", commands + "\nquit"); }
};

TEST_F(NgspiceRecipe, AgreesWithCircuitTheory) {
  expect_gain_with(1000);
  EXPECT_NEAR(outputs().at("corner").get<double>(), corner(1000), 0.1);
}

TEST_F(NgspiceRecipe, PassesOverAnalysesThatPrintOtherColumns) {
  add_commands("op\nprint v(out)\ntran 10u 1m\nprint v(out)\ndc V1 -100 0 10\nprint v(out)");
  expect_gain_with(1000);
}

TEST_F(NgspiceRecipe, FailsIfAnotherKindOfAnalysisPrintsTheColumn) {
  add_commands("dc V1 0.001 1 0.1\nprint vdb(out)");
  EXPECT_THAT(failure(), testing::AllOf(HasSubstr("AC Analysis"), HasSubstr("DC transfer")));
}

TEST_F(NgspiceRecipe, TakesTwoSweepsTogetherUnlessOneIsPicked) {
  add_commands("alter R1 2000\nac lin 200 5 1k\nprint vdb(out)");
  expect_gain_with(2000);
  edit("recipe.toml", "take =", "table = 1, take =");
  expect_gain_with(1000);
}

TEST_F(NgspiceRecipe, FailsIfAMeasurementDoes) {
  add_commands("meas ac never when vdb(out)=10");
  EXPECT_THAT(failure(), HasSubstr("failed!"));
}

TEST_F(NgspiceRecipe, FailsIfAnAnalysisBeforeTheLastDoesNotConverge) {
  // From 0.5 ms on, no voltage satisfies this source.
  edit(kCircuit, ".control\n",
       "B1 x 0 V = time > 0.5m ? (v(x) > 0.5 ? 0 : 1) : 0\nR2 x 0 1\n.control\ntran 10u 1m\n");
  EXPECT_THAT(failure(), HasSubstr("aborted"));
}

}  // namespace
}  // namespace sextant
