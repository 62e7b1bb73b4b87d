#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/examples/recipes/recipe.h"

namespace sextant {
namespace {

using testing::HasSubstr;

class CalculixRecipe : public Recipe {
 protected:
  static constexpr const char* kDeck = "bracket.inp.tmpl";
  static constexpr const char* kFrequencyStep = "*STEP\n*FREQUENCY\n2\n";
  static constexpr const char* kBucklingStep = "*STEP\n*BUCKLE\n2\n*CLOAD, OP=NEW\n121, 1, -1000\n";
  static constexpr const char* kHalfLoadStep = "*STEP\n*STATIC\n*CLOAD\n121, 3, 2500\n";
  static constexpr const char* kPrints = "*NODE PRINT, NSET=TIP\nU\n*EL PRINT, ELSET=BEAM\nS\n";
  static constexpr const char* kNoPrints = "*NODE PRINT, NSET=TIP\n*EL PRINT, ELSET=BEAM\n";
  static constexpr const char* kModeShapeMark = "E I G E N V A L U E";

  CalculixRecipe()
      : Recipe("CalculiX", "examples/bracket",
               "h1.start = 90\nh2.start = 90\nh3.start = 90\nh4.start = 90\nh5.start = 90",
               "deflection + stress") {
    edit(kDeck, "210000, 0\n", "210000, 0\n*DENSITY\n7.85e-9\n");
  }

  void add_step(const std::string& step, const std::string& prints = "") {
    append(kDeck, step + prints + "*END STEP\n");
  }

  void use_two_sets() {
    edit(kDeck, "*NSET, NSET=TIP\n121", "*NSET, NSET=TIP1\n121\n*NSET, NSET=TIP2\n117");
    edit(kDeck, "*NODE PRINT, NSET=TIP\n", "*NODE PRINT, NSET=TIP1\nU\n*NODE PRINT, NSET=TIP2\n");
  }

  /// Expects the deflection that beam theory gives under this load, and the largest stress of the
  /// first step, which is the static one of 5000 N.
  void expect_static_results(double load = 5000) {
    const Json read = outputs();
    const double inertia = 40 * std::pow(90, 3) / 12;
    const double deflection = load * std::pow(1000, 3) / (3 * 210'000 * inertia);
    EXPECT_NEAR(read.at("deflection").get<double>(), deflection, 0.01 * deflection);
    EXPECT_DOUBLE_EQ(read.at("stress").get<double>(), largest_stress_at(1));
  }

  /// From the first table of stresses at that time.
  double largest_stress_at(int time) {
    return number_from(fmt::format(
        "awk '/ for set / {{ on = /stresses/ && $NF == {} && !seen++; next }}"
        " on && NF >= 8 && $3 + 0 > most {{ most = $3 + 0; text = $3 }} END {{ print text }}'"
        " bracket.dat",
        time));
  }
};

TEST_F(CalculixRecipe, AgreesWithBeamTheory) {
  expect_static_results();
}

TEST_F(CalculixRecipe, GivesTheLastOfSeveralIncrements) {
  edit(kDeck, "*STEP\n*STATIC\n", "*STEP, NLGEOM\n*STATIC, DIRECT\n0.25, 1\n");
  expect_static_results();
  EXPECT_EQ(number_from("grep -c displacements bracket.dat"), 4);
}

TEST_F(CalculixRecipe, GivesTheLastDeflectionAndTheLargestStressOfTwoStaticSteps) {
  add_step(kHalfLoadStep);
  expect_static_results(2500);
}

TEST_F(CalculixRecipe, FailsIfAFrequencyStepPrintsItsModes) {
  add_step(kFrequencyStep);
  EXPECT_THAT(failure(), HasSubstr(kModeShapeMark));
}

TEST_F(CalculixRecipe, FailsIfABucklingStepPrintsItsModes) {
  add_step(kBucklingStep);
  EXPECT_THAT(failure(), HasSubstr(kModeShapeMark));
}

TEST_F(CalculixRecipe, FailsIfOneModeIsAllThatIsPrinted) {
  edit(kDeck, kPrints, "");
  add_step("*STEP\n*FREQUENCY\n1\n", kPrints);
  EXPECT_THAT(failure(), HasSubstr(kModeShapeMark));
}

TEST_F(CalculixRecipe, TellsModesFromTheStaticStepAlsoWithoutFailIf) {
  edit("recipe.toml", "fail_if", "# fail_if");
  add_step(kFrequencyStep);
  EXPECT_THAT(failure(), HasSubstr("EIGENVALUE NUMBER 1"));
  // Before its modes, this prints the displacements under its own load, with the same title.
  edit(kDeck, kFrequencyStep, kBucklingStep);
  EXPECT_THAT(failure(),
              testing::AllOf(HasSubstr("both are for the time"),
                             HasSubstr(R"(table = "displacements / 1" gives 3.279408)")));
}

TEST_F(CalculixRecipe, GivesTheStaticStepIfLaterStepsPrintNoModes) {
  add_step(kFrequencyStep, kNoPrints);
  add_step(kBucklingStep, kNoPrints);
  expect_static_results();
  EXPECT_EQ(number_from("grep -c -e 'V A L U E   O U T' -e 'B U C K L I N G' bracket.dat"), 2);
}

TEST_F(CalculixRecipe, FailsOnTwoSetsAndNamesBoth) {
  use_two_sets();
  EXPECT_THAT(failure(), testing::AllOf(HasSubstr("set TIP1"), HasSubstr("set TIP2")));
}

TEST_F(CalculixRecipe, GivesTheSetThatItIsTold) {
  use_two_sets();
  edit("recipe.toml", R"("displacements")", R"("displacements (vx,vy,vz) for set TIP1")");
  expect_static_results();
}

TEST_F(CalculixRecipe, FailsIfItDivergesAfterSomeIncrements) {
  // The load is above that at which this material collapses.
  edit(kDeck, "*DENSITY", "*PLASTIC\n50, 0\n*DENSITY");
  edit(kDeck, "*STATIC\n", "*STATIC\n0.25, 1, 0.2\n");
  EXPECT_THAT(failure(), HasSubstr("201"));
  EXPECT_GE(number_from("grep -c displacements bracket.dat"), 1);
}

TEST_F(CalculixRecipe, GivesTheStepAfterARestart) {
  edit(kDeck, "*END STEP", "*RESTART, WRITE\n*END STEP");
  sandbox.write("again.inp",
                fmt::format("*RESTART, READ\n{}{}*END STEP\n", kHalfLoadStep, kPrints));
  edit("recipe.toml", R"("ccx -i bracket")",
       "'ccx -i bracket && mv bracket.dat first.dat && mv bracket.rout bracket.rin &&"
       " mv again.inp bracket.inp && ccx -i bracket'\nfiles = ['again.inp']");
  const Json read = outputs();
  EXPECT_NEAR(read.at("deflection").get<double>(),
              number_from("awk '$1 == 121 { print $4 }' first.dat") / 2, 1e-5);
  EXPECT_DOUBLE_EQ(read.at("stress").get<double>(), largest_stress_at(2));
}

}  // namespace
}  // namespace sextant
