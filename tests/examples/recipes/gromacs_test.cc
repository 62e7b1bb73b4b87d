#include <gmock/gmock.h>

#include "tests/examples/recipes/recipe.h"

namespace sextant {
namespace {

class GromacsRecipe : public LongRecipe {
 protected:
  GromacsRecipe()
      : LongRecipe("GROMACS", "tests/examples/recipes/gromacs", "temperature.start = 300",
                   "potential") {}

  void expect_its_own_mean() {
    sandbox.must("cp /usr/share/gromacs/top/spc216.gro water.gro");
    const double potential = outputs().at("potential");
    EXPECT_NEAR(potential,
                number_from("gmx analyze -f energy.xvg -b 0.09 | awk '/^SS1/ { print $2 }'"), 0.01);
  }
};

TEST_F(GromacsRecipe, LongGivesTheMeanThatItComputesItself) {
  expect_its_own_mean();
}

TEST_F(GromacsRecipe, LongGivesTheMeanAcrossACheckpoint) {
  // Step 60 of 90 lies within the half that counts.
  edit("recipe.toml", "gmx mdrun -nt 1", "gmx mdrun -nt 1 -nsteps 60 && gmx mdrun -nt 1 -cpi");
  expect_its_own_mean();
  EXPECT_EQ(number_from("grep -c 'continuing from step 60' stderr.log"), 1);
}

}  // namespace
}  // namespace sextant
