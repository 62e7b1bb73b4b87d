#include <gmock/gmock.h>

#include "tests/examples/recipes/recipe.h"

namespace sextant {
namespace {

using testing::HasSubstr;

class OpenFoamRecipe : public LongRecipe {
 protected:
  OpenFoamRecipe()
      : LongRecipe("OpenFOAM", "examples/bearing", "step.start = 72\nheight.start = 1.9", "load") {}

  void never_converge() { edit("system/fvSolution", "p 1e-8; U 1e-8;", "p 0; U 0;"); }
};

TEST_F(OpenFoamRecipe, LongGivesTheForceInItsLog) {
  const double load = outputs().at("load");
  EXPECT_NEAR(load,
              number_from("awk '/Sum of forces/ { getline; y = $4 } END { print y }' stdout.log"),
              1e-5);
}

TEST_F(OpenFoamRecipe, LongMeanLeavesOutWhatARestartFromAnEarlierTimeReplaces) {
  edit("system/controlDict", "endTime        2000", "endTime 40");
  edit("system/controlDict", "writeInterval  2000", "writeInterval 10");
  // The second run has other forces than the first, and ends before it did.
  edit("recipe.toml", "simpleFoam",
       "simpleFoam && sed -i 's/^startTime .*/startTime 20;/; s/^endTime .*/endTime 30;/;"
       " s/U 0.95/U 0.5/' system/controlDict system/fvSolution && simpleFoam");
  edit("recipe.toml", R"("total_y")", R"("total_y", take = "mean")");
  const double load = outputs().at("load");
  EXPECT_NEAR(load, number_from(R"(awk '/^Time = / { t = $3 } /Sum of forces/ { getline; y[t] = $4 }
      END { for (i = 1; i <= 30; ++i) sum += y[i]; printf "%.12g", sum / 30 }' stdout.log)"),
              1e-5);
  EXPECT_EQ(number_from("cat postProcessing/forces/*/force.dat | grep -c '^25 '"), 2);
}

TEST_F(OpenFoamRecipe, LongFailsWithoutConvergenceAsTheBearingDoes) {
  never_converge();
  for (const char* campaign : {"recipe.toml", "bearing.toml"})
    EXPECT_THAT(failure(campaign), HasSubstr("Time = 2000")) << campaign;
}

// Debian has OpenFOAM.com's version, so sed adds the unit that OpenFOAM.org's prints.
TEST_F(OpenFoamRecipe, LongFailsWithoutConvergenceAlsoIfTimesHaveAUnit) {
  never_converge();
  for (const char* campaign : {"recipe.toml", "bearing.toml"}) {
    edit(campaign, "simpleFoam", "simpleFoam | sed 's/^Time = .*/&s/'");
    EXPECT_THAT(failure(campaign), HasSubstr("Time = 2000s")) << campaign;
  }
}

TEST_F(OpenFoamRecipe, LongFailsIfItDiverges) {
  edit("system/fvSolution", "consistent yes", "consistent no");
  edit("system/fvSolution", "U 0.95", "U 5");
  EXPECT_THAT(failure(), testing::ContainsRegex("136|FPE|Time = 2000"));
  EXPECT_GT(number_from("tail -n 2 postProcessing/forces/0/force.dat | awk 'NR == 1 { print $3 }'"
                        " | tr -d -"),
            1e20);
}

// No OpenFOAM.org is run. The file is written here, in the layout of its source, forcesBase.C.
TEST_F(OpenFoamRecipe, LongReadsTheLayoutOfOpenFoamOrg) {
  sandbox.write("forces.dat",
                "# Forces\n# CofR : (0 0 0)\n"
                "# Time        forces(pressure viscous)\tmoments(pressure viscous)\n"
                "1             \t((1.5 20.5 0) (3.5 0.5 0)) ((4 5 6) (7 8 9))\n"
                "2             \t((1.25 30.5 0) (3.25 0.25 0)) ((4 5 6) (7 8 9))\n");
  sandbox.write("recipe.toml", R"([variables]
x.start = 1
[objective]
minimize = "pressure + viscous"
[simulation]
command = "mkdir -p postProcessing/forces/0 && cp forces.dat postProcessing/forces/0"
files = ["forces.dat"]
[outputs]
)" + printed_block(1));
  const Json read = outputs();
  EXPECT_EQ(read.at("pressure"), 30.5);
  EXPECT_EQ(read.at("viscous"), 0.25);
}

}  // namespace
}  // namespace sextant
