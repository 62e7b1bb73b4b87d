#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

using testing::AllOf;

/// The column `Cd` is the second, and its last value is 0.5.
void expect_read_by_name_and_number(const std::vector<std::string>& tables) {
  for (const std::string& table : tables) {
    EXPECT_THAT(located("column = 'Cd'", table), has_drag(0.5)) << table;
    EXPECT_THAT(located("column = 2", table), has_drag(0.5)) << table;
  }
}

TEST(Columns, AreFoundByHeadingOrNumberInAnyKindOfTable) {
  for (const char* table :
       {"t,Cd\n1,0.7\n2,0.5\n", "Run 7\n\nt;Cd\ns;-\n1;0,7\n2;0,5\n;\n",
        "# t\tCd\n1\t0.7\n# restart\n2\t0.5\n", "\"t\",\"cd\",\n\"2\",\"0,5\",\n",
        "  t  Cd\n --- ---\n  1  0.7\n saving\n  2  5.0D-01\n mean 0.6\n"}) {
    EXPECT_THAT(located("column = 'Cd'", table), has_drag(0.5)) << table;
    EXPECT_THAT(located("column = 2", table), has_drag(0.5)) << table;
  }
  EXPECT_THAT(located("column = 'CD', take = 'max'", "case,Cd,CD\nup,9,2\ndown,9,1\n"),
              has_drag(2));
  EXPECT_THAT(located("column = 'Cd'", "n t Cd\n99 1 0.7\n** 2 0.5\n** step 3\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "Cd by time\nt Cd\n1 0.7\nt Cd\n2 0.5\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "t Cd\n1 0.5\n\nx y z\n7 8 9\n"), has_drag(0.5));
}

TEST(Columns, WhoseCellsMayHaveSlippedAreRefused) {
  EXPECT_THAT(located("column = 'b'", "a b c\n1 2 3\n1.0-2.0 3.0\n"), fails_with("2 cells"));
  EXPECT_THAT(located("column = 'b'", "a b\n1 2\nbest 3 4\n"), fails_with("3 cells"));
  EXPECT_THAT(located("column = 'b'", "a b c\n1 2 3\n4 diverged\n"), fails_with("2 cells"));
  EXPECT_THAT(located("column = 'b'", "a b\n1 2\nb saved\n3 4\n"), fails_with("second table"));
  EXPECT_THAT(located("column = 'b'", "a,b\n1,5,2,5\n"), fails_with("4 cells"));
  EXPECT_THAT(located("column = 'b'", "a,b\n1,2\n3,\n"), fails_with("empty"));
  EXPECT_THAT(located("column = 'b'", "a b\n1 2\nc d\n3 4\n"), fails_with("second table"));
  EXPECT_THAT(located("column = 'b'", "b,b\n1,2\n"), fails_with("two columns"));
  EXPECT_THAT(located("column = 'b'", "a b\n"), fails_with("no row under the heading"));
}

TEST(Columns, HaveOneSeparatorWhateverTheirCellsHold) {
  EXPECT_THAT(located("column = 4", "iter\tcase\tCd\tCl\n1\trun A\t0.03\t0.5\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 3", "iter\tCd\tForce\tM\n1\t\t100\t7\n2\t\t200\t8\n"),
              has_drag(200));
  EXPECT_THAT(
      located("column = 3, take = 'max'", "iter,case,Force\n1,coarse; no flap,900\n2,fine,200\n"),
      has_drag(900));
  EXPECT_THAT(located("column = 3, take = 'max'", "1,coarse; no flap,900\n2,fine,200\n"),
              has_drag(900));
  EXPECT_THAT(located("column = 4", "1\trun 2\t0.03\t0.5\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 4", "iter  case  Cd  Cl\n1  run A  0.03  0.5\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 3", "1\t\t100\t7\n2\t0.3\t200\t8\n"), has_drag(200));
  expect_read_by_name_and_number(
      {"t\t\tCd\n1\t\t0.7\n2\t\t0.5\n", "\tt\tCd\n\t1\t0.5\n", "t\tCd\n1\t0.7\n2\t\t0.5\n",
       "| t | Cd |\n|---|---|\n| 1 | 0.5 |\n", "t Cd\n1,5 0,7\n2,5 0,5\n",
       "case Cd\nup 0.7\ndown 0.5\n", "case,Cd,note\n\"a\nb\",0.7,x\nc,0.5,\"1,2\n3,4,5\n\"\n"});
}

TEST(Columns, HaveHeadingsAsProgramsWriteThem) {
  expect_read_by_name_and_number(
      {"#t Cd\n1 0.5\n", "% t, Cd\n1 0.5\n", "# Columns: t Cd\n1 0.5\n", "Time (s) Cd [-]\n1 0.5\n",
       "Time step    Cd\n1 0.5\n", "VARIABLES = \"t\", \"Cd\"\n1 0.5\n",
       "(\"Time Step\" \"Cd\")\n1 0.5\n", "#! FIELDS t Cd\n1 0.5\n", "t Cd\n[1, 0.5]\n",
       "t,Cd\n(1,0.5)\n", "# t Cd\n1,0.5\n", "n,Cd\na\tb,0.5\n", "t,Cd\n1,0.7\nCase A\n2,0.5\n",
       "@ xaxis label \"t\"\n@ yaxis label \"Cd\"\n1 0.5\n",
       "case,Cd,n\nup,0.7,1\nNote: slow,0.5,2\n", "t (Cd Cl)\n1 ( 0.5 2 )\n"});
  EXPECT_THAT(located("column = 'Total Energy'", "Step Total Energy Temp\n1 0.5 300\n"),
              has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "t Cd(f)\n1 0.5\n"), fails_with("did you mean 'Cd(f)'"));
}

TEST(Columns, PassOverWhatIsNoRow) {
  expect_read_by_name_and_number(
      {"t Cd Cl\n1 0.7 2\nWARNING: Cd 3\n2 0.5 2\n", "t Cd Cl\n1 0.7 2\nCd was limited\n2 0.5 2\n",
       "t Cd Cl\n10 0.7 2\n20 0.5 2\n12 warnings issued\n",
       "t Cd Cl\n1 0.7 2\n2 0.5 2\n98.4% CPU use\n", "t Cd Cl\n1 0.7 2\n2 0.5 2\n0 SUBCASE 1\n",
       "t Cd\n1 0.7\n2 0.5\nElapsed 12.5\n", "case Cd\nup 0.7\ndown 0.5\nElapsed 12.5\n",
       "t,Cd\n1,0.7\n2 atoms were lost, 3\n2,0.5\n", "t Cd\n1 0.7\n\x1B[32m2 0.5\x1B[0m\n",
       "t Cd\n1 0.7\n\"unclosed\n2 0.5\nend\"\n",
       "t Cd\n1 0.7\n2 0.6\nGoing back to step 1\n2 0.5\n"});
  EXPECT_THAT(
      located("column = 'Cd', take = 'max'", "t Cd\n1 0.7\n\nsweep r1 r2\n1 9 9\n2 8 8\n2 0.5\n"),
      has_drag(0.7));
  EXPECT_THAT(located("column = 'Cd'", "t Cd\n1 0.7\nsweep r1 r2\n1 9 9\n2 0.5\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "t Cd\n1 0.7\n2 0.5\nt Cl\n2 8\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "t Cl Cd\n1 8 0.7\nt Cd\n2 0.5\n"), has_drag(0.5));
}

TEST(Columns, NeverFallBackFromARowWithoutAValue) {
  for (const char* table :
       {"t Cd\n1 0.7\n2 N/A\n", "t Cd\n1 0.7\n2 diverged\n", "t Cd\n1 0.7\n2 the solver gave up\n",
        "Cd\n0.7\nfailed\n", "case,Cd\nup,0.7\ndown,failed\n",
        "case,Cd\nup,0.7\ndown, no flap,0.5\n", "t,Cd,Cl\n1,0.7,2\nexact,0.5,2\n",
        "t Cd\n1 0.7\n\n2\n", "t Cd\n1 0.7\nt Cl Cd\n2 0.5\n"}) {
    EXPECT_THAT(located("column = 'Cd'", table), fails_with("in out.dat, line ")) << table;
  }
  const std::string long_row = "t Cd\n1 0.7\n2 0.5" + std::string(5 << 20, ' ') + "\n";
  EXPECT_THAT(located("column = 'Cd'", long_row), fails_with("longer than the limit of 4 MiB"));
}

TEST(Columns, TakeNoLastLineThatIsCutShort) {
  for (const char* table :
       {"t Cd\n1 0.0410\n2 0.03", "t Cd\n1 4.1e-02\n2 3.5", "t Cd\n1 0.0412\n2 0.0355\n3 0.03",
        "t Cd Cl\n1 0.7 2\n2 0.5", "t (Cd Cl)\n1 (0.7 2)\n2 (0.5 2"}) {
    EXPECT_THAT(located("column = 'Cd'", table), fails_with("cut short")) << table;
  }
  EXPECT_THAT(located("column = 'Cd'", "t Cd\n1 0.75\n2 0.65\n3 0.5"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd'", "t Cd\n1 0.0410\n2 0.5\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd', take = 'first'", "t Cd\n1 0.50\n2 0."), has_drag(0.5));
}

TEST(TwoReadings, OfColumnsWithOneHeadingAreSettledByTheNumber) {
  EXPECT_THAT(located("column = 'Cd'", "t,Cd,Cd\n1,0.7,0.5\n"),
              AllOf(fails_with("line 2"), fails_with("'0.7' and '0.5'"),
                    fails_with("column = 2 or column = 3")));
  EXPECT_THAT(located("column = 'force'", "t force\n1 (4 5 6)\n"),
              fails_with("column = 2 or column = 3"));
}

TEST(TwoReadings, OfANumberInDifferentTablesAreSettledByTheTable) {
  const std::string text = "Drag\nt Cd\n1 0.5\n\nPlaces\nx y z\n7 8 9\n";
  EXPECT_THAT(located("column = 2", text),
              AllOf(fails_with("table = 1 gives 0.5 (out.dat, line 3)"),
                    fails_with("table = 2 gives 8 (out.dat, line 7)")));
  EXPECT_THAT(located("column = 2, table = 1", text), has_drag(0.5));
  EXPECT_THAT(located("column = 2, table = 'last'", text), has_drag(8));
  EXPECT_THAT(located("column = 2, table = 'drag'", text), has_drag(0.5));
  EXPECT_THAT(located("column = 3", text), has_drag(9));
  EXPECT_THAT(located("column = 2, table = 3", text), fails_with("only 2 tables"));
  EXPECT_THAT(located("column = 2, table = 'Lift'", text), fails_with("below the title 'Lift'"));
}

TEST(TwoReadings, OfARemarkOrAHeadingAreSettledByTheTable) {
  const std::string text = "t Cd\n1 0.7\nnew mesh\n2 0.5\n";
  EXPECT_THAT(located("column = 'Cd'", text),
              AllOf(fails_with("table = 1 gives 0.7 (out.dat, line 2)"),
                    fails_with("table = \"all\" gives 0.5 (out.dat, line 4)")));
  EXPECT_THAT(located("column = 'Cd', table = 'all'", text), has_drag(0.5));
  EXPECT_THAT(located("column = 'Cd', take = 'max'", text), has_drag(0.7));
}

TEST(TwoReadings, OfAMeanOverTwoRunsAreSettledByTheTable) {
  const std::string text = "Step Cd\n0 9\n10 7\nLoop time of 1 s\n\nStep Cd\n10 1\n20 3\n";
  EXPECT_THAT(located("column = 'Cd', take = 'mean'", text),
              AllOf(fails_with("table = \"all\" gives 5"), fails_with("table = \"last\" gives 2")));
  EXPECT_THAT(located("column = 'Cd', take = 'mean', table = 'last'", text), has_drag(2));
  EXPECT_THAT(located("column = 'Cd', take = 'mean', table = 'all'", text), has_drag(5));
  EXPECT_THAT(located("column = 'Cd', take = 'mean', last = 2", text), has_drag(2));
  EXPECT_THAT(located("column = 'Cd', take = 'max'", text), has_drag(9));
  EXPECT_THAT(located("column = 'Cd', take = 'max'", "t Cd\n0 9\nt Cl Cd\n0 2 1\n"),
              fails_with("2 runs"));
}

TEST(TwoReadings, OfOneHeadingUnderTwoTitlesAreSettledByTheTitle) {
  const std::string text =
      "0   SUBCASE 1\n  D I S P L A C E M E N T   V E C T O R\n\n POINT ID.   TYPE   T1\n 1  G  "
      "0.5\n"
      "0   SUBCASE 1\n  F O R C E S   O F   S I N G L E - P O I N T\n\n POINT ID.   TYPE   T1\n 2  "
      "G  900.\n"
      "0   SUBCASE 2\n  D I S P L A C E M E N T   V E C T O R\n\n POINT ID.   TYPE   T1\n 1  G  "
      "0.7\n";
  EXPECT_THAT(located("column = 'T1', take = 'max'", text), fails_with("table = 2 gives 900"));
  EXPECT_THAT(located("column = 'T1', take = 'max', table = 'displacement vector'", text),
              has_drag(0.7));
  EXPECT_THAT(located("column = 'T1', table = 'SUBCASE 2'", text), has_drag(0.7));
}

TEST(TwoReadings, OfTablesWithoutHeadingsAreSettledByTheTitle) {
  const std::string text =
      " displacements (vx,vy,vz) for set TIP and time 0.5E+00\n\n 7 0.1 0.2 0.3\n\n"
      " forces (fx,fy,fz) for set ROOT and time 0.5E+00\n\n 9 10. 20. 30.\n\n"
      " displacements (vx,vy,vz) for set TIP and time 0.1E+01\n\n 7 0.2 0.4 0.6\n\n"
      " forces (fx,fy,fz) for set ROOT and time 0.1E+01\n\n 9 20. 40. 60.\n";
  EXPECT_THAT(located("column = 3", text), fails_with("4 tables"));
  EXPECT_THAT(located("column = 3, table = 'displacements'", text), has_drag(0.4));
  EXPECT_THAT(located("column = 2", "0 1\n1 2\n&\n0 5\n1 6\n&\n"), fails_with("table = 2 gives 6"));
}

TEST(TwoReadings, OfTwoTabsAreSettledByTheSeparator) {
  const std::string text = "1\t\t100\t7\n2\t\t200\t8\n";
  EXPECT_THAT(located("column = 3", text), AllOf(fails_with("separator = \"tab\" gives 200"),
                                                 fails_with("separator = \"blanks\" gives 8")));
  EXPECT_THAT(located("column = 3, separator = 'tab'", text), has_drag(200));
  EXPECT_THAT(located("column = 3, separator = 'blanks'", text), has_drag(8));
  EXPECT_THAT(located("column = 3", "1\t\t100\t\t7\n"), has_drag(7));
}

TEST(TwoReadings, OfACommaAreSettledByTheSeparator) {
  EXPECT_THAT(located("column = 1", "0,75\n-0,5\n"),
              fails_with("separator = \"semicolon\" gives -0.5"));
  EXPECT_THAT(located("column = 1, separator = 'semicolon'", "0,75\n-0,5\n"), has_drag(-0.5));
  EXPECT_THAT(located("column = 1", "7,125;ok\n0,5;ok\n"), has_drag(0.5));
  EXPECT_THAT(located("column = 2", "1,75\n2,5\n"), has_drag(5));
}

TEST(Columns, TakeNoNumbersThatTheTextAboveThemNames) {
  EXPECT_THAT(located("column = 3",
                      "Step T Cd\n1 300 0.5\n  Energy initial, next, final =\n -6.7 -6.8 -6.9\n"),
              has_drag(0.5));
  EXPECT_THAT(
      located(
          "column = 'Cd', take = 'min'",
          "Step T Cd\n1 300 0.7\n2 300 0.6\nSHAKE stats (type/ave/delta)\n1 0.9 1e-6\n3 300 0.5\n"),
      fails_with("second table"));
}

TEST(Columns, LetNoTotalIntoAMaximum) {
  const std::string text = "part,mass\nwing,2\ntail,1\nTotal,3\n";
  EXPECT_THAT(located("column = 'mass'", text), has_drag(3));
  EXPECT_THAT(located("column = 'mass', take = 'max'", text), fails_with("may sum up"));
}

TEST(Columns, EndAtAnotherTitle) {
  const std::string entry = "column = 'Cd', table = 'Case A'";
  EXPECT_THAT(located(entry, "Case A\nt Cd\n1 0.5\n\nCase B\nt Cd\n1 9\n"), has_drag(0.5));
  EXPECT_THAT(located(entry, "Case A\nt Cd\n1 0.5\n\nCase B\nt Cd\n2 9\n"),
              fails_with("second table"));
  EXPECT_THAT(located(entry, "Case A\nt Cd\n1 0.7\n\nt Cd\n2 0.5\n"), has_drag(0.5));
}

TEST(Columns, EndBeforeAClosingRemark) {
  for (const char* table : {"Cd\n0.7\nsaved\n0.5\nmean 0.6\n", "Cd\n0,7;\n0,5;\n",
                            "t\tCd\n1\t0.7\nCase A\n2\t0.5\n3 warnings\n",
                            "case Cd Cl\nup 0.7 1\ndown 0.5 2\n12 cells\nTotal 5"}) {
    EXPECT_THAT(located("column = 'Cd'", table), has_drag(0.5)) << table;
  }
  EXPECT_THAT(located("column = 'Cd'", "Cd\n0.997798\n0.209478\n117.345"), has_drag(117.345));
}

TEST(AMissingColumn, NamesWhatTheFileHas) {
  EXPECT_THAT(located("column = 'Pres'", "x y\n1 2\n\nStep Press\n1 2\n"),
              fails_with("did you mean 'Press', in out.dat, line 5"));
  EXPECT_THAT(located("column = 'Cd'", "Step Press\n1 2\n"),
              fails_with("the headings Step and Press"));
  EXPECT_THAT(located("column = 5", "1 2 3\n"), fails_with("line 1, has 3 columns"));
  EXPECT_THAT(located("column = 1", "no numbers\n"), fails_with("no table was found"));
}

}  // namespace
}  // namespace sextant
