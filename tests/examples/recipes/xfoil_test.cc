#include <gmock/gmock.h>

#include "tests/examples/recipes/recipe.h"

namespace sextant {
namespace {

using testing::HasSubstr;

class XfoilRecipe : public Recipe {
 protected:
  XfoilRecipe()
      : Recipe("XFOIL", "examples/airfoil",
               "t1.start = 0.15\nt2.start = 0.15\nt3.start = 0.15\nt4.start = 0.15\n"
               "c1.start = 0.05\nc2.start = 0.05\nc3.start = 0.05",
               "drag") {}

  void expect_the_last_drag_shown() {
    const double drag = outputs().at("drag");
    EXPECT_DOUBLE_EQ(drag,
                     number_from("awk '/ CD = / { drag = $6 } END { print drag }' stdout.log"));
  }

  double rows_of_polar() {
    return number_from(
        "awk 'below { ++rows } /------/ { below = 1 } END { print rows }' polar.txt");
  }
};

TEST_F(XfoilRecipe, GivesTheDragThatItShows) {
  expect_the_last_drag_shown();
}

TEST_F(XfoilRecipe, GivesTheLastOfSeveralAngles) {
  edit("analyse.xfoil", "CL 0.7", "ALFA 0\nALFA 4\nALFA 2");
  expect_the_last_drag_shown();
  EXPECT_EQ(rows_of_polar(), 3);
}

TEST_F(XfoilRecipe, FailsIfOneAngleDoesNotConverge) {
  edit("analyse.xfoil", "CL 0.7", "ALFA 0\nITER 1\nALFA 8");
  EXPECT_THAT(failure(), HasSubstr("Convergence failed"));
  // That of the first angle, which would pass for the last.
  EXPECT_EQ(rows_of_polar(), 1);
}

}  // namespace
}  // namespace sextant
