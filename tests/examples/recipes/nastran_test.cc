// No Nastran is run. A script of that name hands over wing.f06, which was written for these tests
// in the layout of MSC and NX Nastran, with made-up numbers. MYSTRAN is the real program.
#include <gmock/gmock.h>

#include "tests/examples/recipes/recipe.h"

namespace sextant {
namespace {

using testing::HasSubstr;

class NastranRecipe : public Recipe {
 protected:
  NastranRecipe()
      : Recipe("Nastran", "tests/examples/recipes/nastran", "thickness.start = 2",
               "deflection + stress") {
    sandbox.write("bin/nastran", "#!/bin/sh\ncp \"$SANDBOX/wing.f06\" .\n");
    sandbox.set_variable("SANDBOX", sandbox.path());
    sandbox.set_variable("PATH", sandbox.must(R"(printf %s "$SANDBOX/bin:$PATH")"));
  }

  void add_other_elements() {
    append("recipe.toml", printed_block(1));
    edit("recipe.toml", "deflection + stress", "bar_a + bar_b + solid + rod_32");
  }

  /// From conda-forge. The recipe then has the keys that the manual gives for it.
  void use_mystran() {
    sandbox.must(R"(micromamba create -y -q -p "$PWD/conda" -c conda-forge mystran &&
                    ln -s ../conda/bin/mystran bin/)");
    edit("recipe.toml", printed_block(0), printed_block(2));
  }
};

TEST_F(NastranRecipe, GivesTheLargestOfAllPagesAndSubcases) {
  const Json read = outputs();
  EXPECT_EQ(read.at("deflection"), 4.5);
  EXPECT_EQ(read.at("stress"), 260);
}

TEST_F(NastranRecipe, GivesTheSubcaseThatItIsTold) {
  edit("recipe.toml", R"("displacement)", R"("subcase 1 / displacement)");
  edit("recipe.toml", R"("stresses)", R"("subcase 1 / stresses)");
  const Json read = outputs();
  EXPECT_EQ(read.at("deflection"), 2.25);
  // On the table's second page.
  EXPECT_EQ(read.at("stress"), 130);
}

TEST_F(NastranRecipe, ReadsBarsSolidsAndRods) {
  add_other_elements();
  const Json read = outputs();
  EXPECT_EQ(read.at("bar_a"), 71);
  EXPECT_EQ(read.at("bar_b"), 83);
  EXPECT_EQ(read.at("solid"), 410);
  EXPECT_EQ(read.at("rod_32"), -52);
}

TEST_F(NastranRecipe, ReadsARodOnAHalfFilledLine) {
  add_other_elements();
  edit("recipe.toml", "}32 ", "}33 ");
  EXPECT_EQ(outputs().at("rod_32"), -64);
}

TEST_F(NastranRecipe, FailsOnAFatalMessageBelowResults) {
  append("wing.f06", " *** USER FATAL MESSAGE 9050 (SEKRRS)\n");
  EXPECT_THAT(failure(), HasSubstr("USER FATAL MESSAGE"));
  edit("wing.f06", "USER FATAL", "SYSTEM FATAL");
  EXPECT_THAT(failure(), HasSubstr("SYSTEM FATAL MESSAGE"));
}

TEST_F(NastranRecipe, LongMystranAgreesWithBeamTheoryAndFailsOnAnError) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  if (sandbox.run("command -v micromamba").status != 0) GTEST_SKIP() << "needs micromamba";
  use_mystran();
  const Json read = outputs();
  // The second subcase has 20 N on a strip of 100 by 10 by 2 mm, in ten elements.
  const double inertia = 10.0 * 2 * 2 * 2 / 12;
  const double deflection = 20 * 1e6 / (3 * 210'000 * inertia);
  EXPECT_NEAR(read.at("deflection").get<double>(), deflection, 0.01 * deflection);
  // The first element's centre is 95 mm from the load.
  const double stress = 20 * 95 / inertia;
  EXPECT_NEAR(read.at("stress").get<double>(), stress, 0.01 * stress);

  edit("wing.bdf.tmpl", "MAT1,1", "MAT1,2");
  EXPECT_THAT(failure(), HasSubstr("*ERROR"));
}

}  // namespace
}  // namespace sextant
