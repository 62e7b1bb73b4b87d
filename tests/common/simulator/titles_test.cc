// Which tables count as one: their titles, later runs and restarts.
#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

using testing::AllOf;

std::string displacements(const std::string& set, const std::string& time,
                          const std::string& value) {
  return "\n displacements (vx,vy,vz) for set " + set + " and time " + time + "\n\n 7 0.1 0.2 " +
         value + "\n";
}

TEST(Titles, MayDifferInATimeButNotInAName) {
  const std::string keys = "column = 4, table = 'displacements'";
  const std::string first = displacements("TIP1", "0.5E+00", "-1.4");
  EXPECT_THAT(located(keys, first + displacements("TIP1", "0.1E+01", "-2.8")), has_drag(-2.8));
  const std::string sets = first + displacements("TIP2", "0.5E+00", "-2.8");
  for (const char* take : {", take = 'last'", ", take = 'max'"}) {
    EXPECT_THAT(located(keys + take, sets),
                AllOf(fails_with("set TIP1"), fails_with("set TIP2"),
                      fails_with("table = \"displacements / 1\" gives -1.4")));
  }
  EXPECT_THAT(located("column = 4, table = 'displacements / 1'", sets), has_drag(-1.4));
  EXPECT_THAT(located("column = 4, table = 'displacements / all', take = 'min'", sets),
              has_drag(-2.8));
}

TEST(Titles, OfASectionHoldUntilTheNext) {
  const std::string text = "   S T E P       1\n" + displacements("TIP", "1.0", "-2.8") +
                           "\n   E I G E N V A L U E    N U M B E R     1\n\n stresses\n\n 1 2\n" +
                           displacements("TIP", "1.0", "469.4");
  EXPECT_THAT(located("column = 4, table = 'displacements'", text),
              AllOf(fails_with("STEP 1"), fails_with("EIGENVALUE NUMBER 1")));
  EXPECT_THAT(located("column = 4, table = 'step 1 / displacements'", text), has_drag(-2.8));
}

TEST(Titles, TellTablesWithOneHeadingApart) {
  for (const auto& [first, second] : std::map<std::string, std::string>{{"Inlet", "Outlet"},
                                                                        {"probe 1", "probe 2"},
                                                                        {"x = 0.25", "x = 0.5"},
                                                                        {"# zorka", "# vex"}}) {
    const std::string text = first + "\nn p\n1 5\n2 6\n\n" + second + "\nn p\n1 7\n2 8\n";
    EXPECT_THAT(located("column = 'p'", text), fails_with("their titles are")) << text;
  }
  EXPECT_THAT(located("column = 'p'", "Upper skin\nn p\n1 5\n2 6\nLower skin\nn p\n3 7\n"),
              fails_with("'Upper skin' and 'Lower skin'"));
  EXPECT_THAT(located("column = 2", "node set A\n1 5\n2 6\nnode set B\n1 7\n"),
              fails_with("'node set A' and 'node set B'"));
  EXPECT_THAT(located("column = 'p'", "At step 1\nn p\n1 5\n2 6\n\nAt step 2\nn p\n1 7\n2 8\n"),
              has_drag(8));
}

TEST(Titles, AreFoundBetweenMarksAndAboveACaption) {
  for (const char* text :
       {"*** Wing ***\nn p\n1 5\n\n*** Tail ***\nn p\n1 7\n",
        "Surface 1\n\nStrip forces\nn p\n1 5\n\nSurface 2\n\nStrip forces\nn p\n2 7\n"}) {
    EXPECT_THAT(located("column = 'p'", text), fails_with("their titles are")) << text;
    EXPECT_THAT(located("column = 'p', table = 1", text), has_drag(5)) << text;
  }
  const std::string steps =
      "Step 1\nmoves\nn p\n1 2\n\nforces\nn p\n1 30\n\nStep 2\nmoves\nn p\n1 4\n\nforces\nn p\n1 "
      "50\n";
  EXPECT_THAT(located("column = 'p', table = 'step 1 / forces'", steps), has_drag(30));
}

TEST(Titles, WithOneTimeHoldTwoResults) {
  const std::string text = displacements("TIP", "1.0", "-2.8") + displacements("TIP", "1.0", "0.0");
  EXPECT_THAT(located("column = 4", text), fails_with("both are for the time"));
}

TEST(Titles, OfLoadCasesMayDifferForAnExtreme) {
  const std::string text = "Load case: gust\nn p\n1 9\n2 6\n\nLoad case: landing\nn p\n1 7\n2 8\n";
  EXPECT_THAT(located("column = 'p', take = 'max'", text), has_drag(9));
  EXPECT_THAT(located("column = 'p'", text), fails_with("their titles are"));
}

TEST(ALaterRun, InAnotherFormOrWithoutRowsIsAFailure) {
  const std::string table =
      "Step Temp Press\n0 1.4 -5.0\n100 0.7 0.2\nLoop time of 0.2\n\nrun 50\n";
  const std::string multi =
      "---- Step 150 ---- CPU = 0.1 (sec) ----\nTotEng = -4.6 Temp = 0.8\nPress = 0.9\n";
  for (const char* keys :
       {"column = 'Press', table = 'last'", "column = 3, table = 'last'", "column = 'Press'"})
    EXPECT_THAT(located(keys, table + multi + multi), fails_with("a later run")) << keys;
  EXPECT_THAT(located("column = 'Press', table = 1", table + multi + multi), has_drag(0.2));
  EXPECT_THAT(
      located("column = 'Press', table = 'last'", table + "Step Temp Press\nERROR: Lost atoms\n"),
      fails_with("a later run"));
  EXPECT_THAT(located("column = 'Press', table = 'last'", table + "mean Press = -2.4\n"),
              has_drag(0.2));
}

TEST(ARunOfNoSteps, IsARunOfItsOwn) {
  const std::string first = "Step Press\n0 9\nLoop time of 0\n\n";
  EXPECT_THAT(located("column = 'Press', table = 'last', take = 'mean'",
                      first + "Step Press\n0 9\n10 5\n\nStep Press\n10 5\n20 1\n"),
              has_drag(3));
  EXPECT_THAT(located("column = 'Press', take = 'mean'", first + "Step Press\n0 5\n"), has_drag(7));
}

TEST(ARestart, ReplacesTheRowsFromItsFirstTimeOn) {
  const std::string entry = "file = '*/c.dat', column = 'Cd', take = ";
  const WrittenFiles restarted = {{"0/c.dat", "# Time Cd\n1 1\n2 2\n3 90\n4 90\n"},
                                  {"2/c.dat", "# Time Cd\n3 3\n4 4\n5 90\n"},
                                  {"4/c.dat", "# Time Cd\n5 5\n"}};
  EXPECT_THAT(from_entry(entry + "'mean'", restarted), has_drag(3));
  EXPECT_THAT(from_entry(entry + "'max'", restarted), has_drag(5));
  EXPECT_THAT(from_entry(entry + "'max', table = 'all'", restarted), has_drag(90));
  // Two runs from the start, with different steps, and two lists of nodes.
  EXPECT_THAT(from_entry(entry + "'max'", {{"1/c.dat", "# Time Cd\n1 1\n2 9\n"},
                                           {"2/c.dat", "# Time Cd\n2 3\n4 4\n"}}),
              has_drag(9));
  EXPECT_THAT(from_entry(entry + "'max'", {{"1/c.dat", "# Node Cd\n1 1\n5 9\n"},
                                           {"2/c.dat", "# Node Cd\n4 3\n5 4\n"}}),
              has_drag(9));
}

TEST(Totals, CountOrNotAsTheKeySays) {
  const std::string text = "part,mass\nwing,2\ntail,1\nTotal,3\n";
  EXPECT_THAT(located("column = 'mass', take = 'mean'", text), fails_with("totals = \"skip\""));
  EXPECT_THAT(located("column = 'mass', totals = 'skip'", text), has_drag(1));
  EXPECT_THAT(located("column = 'mass', totals = 'keep', take = 'mean'", text), has_drag(2));
  EXPECT_THAT(located("column = 'g', take = 'max'", "case,g\nnominal,1\nmin,0.8\nmax,1.2\n"),
              has_drag(1.2));
}

TEST(AnOverload, OfAnInstrumentIsNoResult) {
  EXPECT_THAT(located("column = 'V'", "t,V\n1,9.9E+37\n"), fails_with("stands for a failure"));
}

}  // namespace
}  // namespace sextant
