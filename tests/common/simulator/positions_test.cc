// Rows that do not have one cell under each name: they are read by position, or they fail.
#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

TEST(Positions, DecideWhereRowsHaveATagWithoutAHeading) {
  const std::string text =
      "       N       E             dE        d eps     ncg    rms(c)\n"
      "DAV:   1     0.42543E+02   0.425E+02  -0.38E+03   112\n"
      "RMM:   2    -0.10816E+02  -0.533E+02  -0.50E+02   136   0.5E+00\n"
      "DAV:   3    -0.10826E+02  -0.100E-01  -0.10E-03   120\n"
      "   1 F= -.10826351E+02 E0= -.10826000E+02  d E =-.302333E-02\n";
  EXPECT_THAT(located("column = 'E'", text), has_drag(-10.826));
  EXPECT_THAT(located("column = 3", text), has_drag(-10.826));
  EXPECT_THAT(located("column = 'ncg', take = 'max'", text), has_drag(136));
  EXPECT_THAT(located("column = 'd eps', take = 'min'", text), has_drag(-380));
  EXPECT_THAT(located("column = 'rms(c)'", text), fails_with("empty = \"skip\""));
  EXPECT_THAT(located("column = 'rms(c)', empty = 'skip'", text), has_drag(0.5));
}

TEST(Positions, DecideWhereAShortIndexStandsBesideItsHeadingAndBeforeACellWithoutOne) {
  const std::string text =
      "  ID              Normal     Shear     Mises    Error\n"
      "     1  CENTER   1.1E+02   2.1E+01   3.1E+02\n"
      "     2  CENTER   1.2E+02   2.2E+01   3.2E+02\n";
  EXPECT_THAT(located("column = 'Mises'", text), has_drag(320));
  EXPECT_THAT(located("column = 'ID'", text), has_drag(2));
}

TEST(Positions, OfAnotherTableAreNeverReadUnderAHeadingWithoutRows) {
  const std::string heading =
      "  Step     Energy     Gmax    Time\n  ---- ---------- -------- -------\n";
  const std::string other =
      "\n  Type    I     J     K    Value\n"
      "    1     3      1.42\n    2     6      1.42\n    3     4     5   0.0\n    4     5     6   "
      "0.0\n";
  EXPECT_THAT(located("column = 'Gmax'", heading + "@    3  -382.3082  0.00001     9.9\n"),
              has_drag(0.00001));
  EXPECT_THAT(located("column = 'Gmax', take = 'max', table = 'all'",
                      "@ Step     Energy     Gmax    Time\n@    0  -382.3081  0.00075     2.9\n\n" +
                          heading + "@    1  -382.3082  0.00023     5.9\n"),
              has_drag(0.00075));
  EXPECT_THAT(located("column = 'Gmax'", heading + other), fails_with("line"));
}

TEST(Positions, DecideBehindCarriageControlAndInRowsThatGoOn) {
  const std::string text =
      "  ELEMENT    FIBER        STRESSES IN ELEMENT SYSTEM\n"
      "    ID.     DISTANCE      NORMAL-X     NORMAL-Y     VON MISES\n"
      "0       8  -1.2500E-01  -1.5677E+02   1.0149E+04   1.0230E+04\n"
      "            1.2500E-01  -6.6668E+01   1.0435E+04   1.0469E+04\n"
      "0       9  -1.2500E-01   2.0504E+03   9.6833E+03   8.8597E+03\n"
      "            1.2500E-01   2.1428E+03   9.9526E+03   9.0961E+03\n"
      "0\n";
  EXPECT_THAT(located("column = 'NORMAL-X', take = 'first'", text), has_drag(-156.77));
  EXPECT_THAT(located("column = 'VON MISES', take = 'max'", text), has_drag(10469));
  EXPECT_THAT(located("column = 4", text), fails_with("count gives another column"));
  EXPECT_THAT(located("column = 'DISTANCE'", text), fails_with("may belong under 'FIBER'"));
}

TEST(Positions, FindAHeadingThatTakesSeveralLines) {
  const std::string text =
      "              Peak     Total\n"
      "  Area      Runoff    Runoff\n"
      "               CFS        in\n"
      "  --------------------------\n"
      "  north       4.66      1.32\n"
      "  south       6.56      0.79\n";
  EXPECT_THAT(located("column = 'Peak Runoff', take = 'max'", text), has_drag(6.56));
  EXPECT_THAT(located("column = 'total runoff'", text), has_drag(0.79));
}

TEST(Positions, ThatContradictTheCountFailTheRow) {
  const std::string heading = "    Step        Cd        Cl\n      10     0.700     2.000\n";
  for (const char* row : {"0     20     0.500\n", "*     20     0.500\n", "      20     0.500\n"})
    EXPECT_THAT(located("column = 'Cd'", heading + row), fails_with("line 3")) << row;
  EXPECT_THAT(located("column = 'Cl'", heading + "      20               3.000\n"), has_drag(3));
  EXPECT_THAT(located("column = 'Cl'", heading + "0     20     0.500     3.000\n"), has_drag(3));
}

TEST(Positions, DoNotCountInTablesThatAreNotAligned) {
  EXPECT_THAT(located("column = 'E'", "  Step Temp E Press\n         0     1.44    -6.7    5.0\n"),
              has_drag(-6.7));
  EXPECT_THAT(located("column = 'b'", "#  a  b  c  d\n1  2  3  4\n"), has_drag(2));
}

TEST(Positions, ThatLeaveANumberWithoutANameAndANameWithoutANumberFail) {
  EXPECT_THAT(located("column = 'y'", "          t     y     z\n    1   5.5  10.1\n"),
              fails_with("do not stand"));
}

TEST(ARow, MayEndInARemark) {
  EXPECT_THAT(located("column = 'E'", "n E err\n1 -382.1 2e-5\n2 -382.2 7e-9 criterion met\n"),
              has_drag(-382.2));
}

TEST(ARow, UnderAKnownHeadingIsNeverText) {
  EXPECT_THAT(located("column = 'y'", "t y\n1 5.5\n2 7.5\n\nt y\nrun a 3 9.5\n"),
              fails_with("line 6"));
  EXPECT_THAT(located("column = 'y'", "name t y\ntail 2 7.5\nright wing 3 6.5\n"),
              fails_with("line 3"));
  EXPECT_THAT(located("column = 'y', take = 'max'", "node y\n1 5.5\ntip 19.5\n2 7.5\n"),
              fails_with("line 3"));
  EXPECT_THAT(located("column = 'y', take = 'max'", "n y\n0 5.5\n.. ...\n98 1.5\n"),
              fails_with("line 3"));
  EXPECT_THAT(located("column = 'y', take = 'min'", "t,y\n[s],[1]\n1,5.5\n"), has_drag(5.5));
}

TEST(AHalfFilledRow, IsNotPassedOver) {
  const std::string text =
      "   ID.      FORCE      ID.      FORCE\n"
      "     1  -7.00E+02        2  -4.90E+04\n"
      "     3  -7.14E+04\n";
  EXPECT_THAT(located("column = 2, take = 'min'", text), fails_with("line 3"));
}

TEST(NumbersThatTouch, ArePartedAtTheirSigns) {
  const std::string text =
      " nodal point  x-disp     y-disp      z-disp\n"
      "      101  0.00000E+00 0.00000E+00 0.00000E+00\n"
      "      102-2.00000E-03-3.00000E-03-7.50000E-03\n";
  EXPECT_THAT(located("column = 4", text), has_drag(-0.0075));
  EXPECT_THAT(located("column = 'x-disp'", text), has_drag(-0.002));
  EXPECT_THAT(located("column = 3", "1 12.500-13.250 7.000\n"), has_drag(-13.25));
  EXPECT_THAT(located("column = 2", "0.0-0.5 12\n0.5-1.0 7\n"), has_drag(7));
  EXPECT_THAT(located("column = 2", "1 0.125+003\n"), has_drag(125));
  EXPECT_THAT(located("column = 3", "1 12.500113.250 7.000\n"), fails_with("run into each other"));
}

TEST(ShortRows, OfACsvLackOnlyTheirLastCells) {
  const std::string text = "t,T,gas\n1,26.5\n2,29.0\n3,19.0,8.5E7\n4,20.0\n";
  EXPECT_THAT(located("column = 2, take = 'max'", text), has_drag(29));
  EXPECT_THAT(located("column = 'T', take = 'min'", text), has_drag(19));
  EXPECT_THAT(located("column = 'gas'", text), fails_with("empty = \"skip\""));
  EXPECT_THAT(located("column = 'gas', empty = 'skip', take = 'mean'", text), has_drag(8.5e7));
  EXPECT_THAT(located("column = 'b', empty = 'skip'", "a,b\n1,\n"), fails_with("pass over"));
  EXPECT_THAT(located("column = 'b', empty = 'skip'", "a,b\n1,2\n3,NaN\n"), fails_with("finite"));
}

TEST(RowNames, NeedNoHeading) {
  for (const char* table :
       {"\"t\" \"Cd\"\n\"1\" 0.1 0.7\n\"2\" 0.2 0.5\n", "t\tCd\nup\t0.1\t0.7\ndown\t0.2\t0.5\n",
        "\"t\",\"Cd\"\n\"1\",1,0.5\n", ",t,Cd\n0,0.1,0.7\n1,0.2,0.5\n", " t Cd\n0 0.1 0.5\n",
        "     t    Cd\n0  0.1  0.70\n1  0.2  0.50\n", "    Cd\n0  0.7\n1  0.5\n"}) {
    EXPECT_THAT(located("column = 'Cd'", table), has_drag(0.5)) << table;
  }
  // The last column may as well be the one without a name.
  EXPECT_THAT(located("column = 'Cd'", "t Cd\n1 0.7 9\n2 0.5 8\n"), fails_with("3 cells"));
}

TEST(ALineOfNumbers, IsNeverPassedOverInsideATable) {
  for (const char* line : {"flux 30 0.9 2\n", "flux: 30 0.9 2\n", "flux 0.9 2\n",
                           "zorka plo\n30 0.9\n", "\nzorka plo vex ur\n\n30 0.9\n"}) {
    const std::string text = std::string("t Cd Cl\n10 0.7 2\n20 0.6 2\n") + line + "40 0.5 2\n";
    EXPECT_THAT(located("column = 'Cd', take = 'max'", text), fails_with(", line ")) << line;
    EXPECT_THAT(located("column = 'Cd'", text), has_drag(0.5)) << line;
  }
  EXPECT_THAT(located("column = 3, take = 'max'", "t Cl Cd\n10 2\n20 2 0.5\n"),
              fails_with("line 2"));
}

}  // namespace
}  // namespace sextant
