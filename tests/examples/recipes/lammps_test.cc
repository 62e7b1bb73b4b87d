#include <gmock/gmock.h>

#include "tests/examples/recipes/recipe.h"

namespace sextant {
namespace {

using testing::HasSubstr;

class LammpsRecipe : public LongRecipe {
 protected:
  LammpsRecipe()
      : LongRecipe("LAMMPS", "tests/examples/recipes/lammps", "density.start = 0.8442",
                   "pressure") {}

  void expect_its_own_mean(const std::string& file) {
    const double pressure = outputs().at("pressure");
    EXPECT_NEAR(pressure, number_from("awk 'END { print $2 }' " + file), 1e-6);
  }
};

TEST_F(LammpsRecipe, LongGivesTheMeanThatItComputesItself) {
  expect_its_own_mean("mean.txt");
}

TEST_F(LammpsRecipe, LongFailsIfTheLastRunIsInTheStyleMulti) {
  append("in.melt.tmpl", "thermo_style multi\nrun 50\n");
  EXPECT_THAT(failure(), HasSubstr("a later run"));
}

TEST_F(LammpsRecipe, LongFailsIfTheLastRunDies) {
  append("in.melt.tmpl", "timestep 0.1\nrun 100\n");
  EXPECT_THAT(failure(), testing::AnyOf(HasSubstr("status 1"), HasSubstr("Lost atoms")));
  EXPECT_EQ(number_from("grep -c '^ERROR: Lost atoms' log.lammps"), 1);
}

TEST_F(LammpsRecipe, LongFailsIfTheLastRunGoesOnWithoutItsAtoms) {
  append("in.melt.tmpl", "thermo_modify lost warn\ntimestep 0.1\nrun 100\n");
  EXPECT_THAT(failure(), HasSubstr("Lost atoms"));
  EXPECT_EQ(number_from("grep -c '^Total wall time' log.lammps"), 1);
}

TEST_F(LammpsRecipe, LongGivesTheRunThatARestartAppendsToTheLog) {
  append("in.melt.tmpl", "write_restart melt.restart\n");
  edit("recipe.toml", R"(in.melt")",
       "in.melt && lmp -in in.again -log none\"\nfiles = ['in.again']");
  expect_its_own_mean("again.txt");
  EXPECT_EQ(number_from("grep -c '^Loop time' log.lammps"), 3);
}

}  // namespace
}  // namespace sextant
