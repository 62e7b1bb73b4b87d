// The data files of fits.
#include <gmock/gmock.h>

#include "client/campaign_file/campaign_file.h"
#include "tests/harness/mangling.h"
#include "tests/harness/scratch_folder.h"

namespace sextant {
namespace {

constexpr std::string_view kAtAbscissae = "column = 'Force'\nx = 'Time'\nsimulated_x = 't'\n";

v1::Measurements measurements_in(const std::string& data, std::string_view keys = kAtAbscissae) {
  ScratchFolder folder;
  folder.write("test.csv", data);
  folder.write("fit.toml",
               "[variables]\nk = 1\n[simulation]\ncommand = 'true'\n"
               "[fit.force]\ndata = 'test.csv'\n" +
                   std::string(keys));
  return read_campaign_file(folder.path() / "fit.toml").spec.fit(0).measurements();
}

std::string refusal_of_data(const std::string& data, std::string_view keys = kAtAbscissae) {
  try {
    std::ignore = measurements_in(data, keys);
  } catch (const CampaignFileError& error) {
    return error.what();
  }
  return "no refusal";
}

TEST(DataFiles, AreReadAsPeopleSaveThem) {
  const std::vector<std::string> files = {
      "Time,Force\n0,1.5\n0.5,-20\n",
      "Force and time of specimen 3\n\nTime;Force;Remark\ns;kN;\n0;1,5;ok\n0,5;-20;\n",
      "# time force\n0 1.5\n0.5 -2.0E+01\n",
      "FORCE [kN]\tTime (s)\n1.5\t0\n\t0.25\n-20\t0.5",
      "Time,Force\n0,1.5\n0.2,NaN\n,\n0.5,-20\nMean,-9.25\n",
      "\"Time\",\"Force\"\n\"0\",\"1,5\"\n\"0,5\",\"-20\"\n",
      "Time,Force\n1,10^3 N\n0,1.5\n# paused\n0.5,-20\n",
      "Specimen,Time,Force\nA,0,1.5\nB,0.5,-20\nStd dev,0.3,15\nMax,0.5,1.5\n",
      as_utf16(with_crlf("Time\tForce\n0\t1.5\n0.5\t-20\n"))};
  for (const std::string& file : files) {
    const v1::Measurements read = measurements_in(file);
    EXPECT_THAT(read.x(), testing::ElementsAre(0, 0.5)) << file;
    EXPECT_THAT(read.values(), testing::ElementsAre(1.5, -20)) << file;
  }
}

TEST(DataFiles, KeepThePlaceOfAnEmptyCellIfThereAreNoAbscissae) {
  const v1::Measurements read =
      measurements_in("Time,Force,Error\n0,1,0.1\n1,,\n2,3,0.2\n", "sigma = 'Error'");
  EXPECT_THAT(read.values(), testing::ElementsAre(1, testing::IsNan(), 3));
  EXPECT_EQ(read.sigma(2), 0.2);
  EXPECT_THAT(read.notes(), testing::ElementsAre(testing::HasSubstr("not measured: row 3")));
}

TEST(DataFiles, KeepThePlaceOfARowWithoutAnyNumber) {
  for (const char* file :
       {"Name,Force\nA,1\nB,\nC,3,\n", "Force\n1,0\nNaN\n3,0\n", "Time,Force\n0,1\n,\n2,3\n,\n"})
    EXPECT_THAT(measurements_in(file, "").values(), testing::ElementsAre(1, testing::IsNan(), 3))
        << file;
  EXPECT_THAT(refusal_of_data("Force\n1\n\n3\n", ""), testing::HasSubstr("row 3: it is empty"));
}

TEST(DataFiles, AreRefusedWhereOtherNumbersMayBeMeant) {
  using testing::HasSubstr;
  EXPECT_THAT(refusal_of_data("Time,Force\n0,1\n\nTemperature\n0,20\n"), HasSubstr("row 4"));
  EXPECT_THAT(refusal_of_data("Time,Force (N)\n0,1\nTime,Force (kN)\n1,2\n"), HasSubstr("row 3"));
  EXPECT_THAT(refusal_of_data("Time,Force,Note\n0,1,pipe\n1,2,\"\n2,3,\"\n"),
              HasSubstr("row 3: a quote"));
  EXPECT_THAT(refusal_of_data("Time,V (85 C)\n0,1\n", "column = 'V (25 C)'"),
              HasSubstr("no row has the heading"));
}

TEST(DataFiles, AreRefusedWithTheRowAndTheCause) {
  using testing::ContainsRegex;
  EXPECT_THAT(refusal_of_data("Time,Force\n0,1\n1,#DIV/0!\n"),
              ContainsRegex("fit.toml:6: .*test.csv, row 3: .*'Force'"));
  EXPECT_THAT(refusal_of_data("Time,Force\n0,1\n,2\n"), ContainsRegex("row 3: .*'Time'.*empty"));
  EXPECT_THAT(refusal_of_data("Time,Forse\n0,1\n"), ContainsRegex("row 1: .*column = 'Forse'"));
  EXPECT_THAT(refusal_of_data("0,1\n1,2\n"), ContainsRegex("row of headings"));
  EXPECT_THAT(refusal_of_data("Force,Error\n1,0\n", "sigma = 'Error'"),
              ContainsRegex("row 2: .*not above 0"));
  EXPECT_THAT(refusal_of_data("Force\n1\n", "sigma = -1"), ContainsRegex("sigma"));
  EXPECT_THAT(refusal_of_data("Time,Force\n0,1\n", "x = 'Time'"),
              ContainsRegex("`simulated_x` is missing"));
  EXPECT_THAT(refusal_of_data("Force\n1\n2\n", "[outputs]\nforce = { column = 2 }"),
              ContainsRegex("take = \"all\""));
}

TEST(DataFiles, OfInstrumentsHaveSettingsAboveAndBelowTheTable) {
  std::string text = "EXPLAIN\nOCV\tTABLE\n\tPt\tT\tVf\n\t#\ts\tV\n";
  for (int i = 0; i < 400; ++i) text += "\t" + std::to_string(i) + "\t1\t-0.3\n";
  text +=
      "EOC\tQUANT\t-0.32\tOpen Circuit (V)\nZ\tTABLE\n\tPt\tTime\tForce\n\t0\t0\t1.5\n\t1\t1\t2.5\n"
      "MODEL\tIQUANT\t5\tPstat Model\n";
  EXPECT_THAT(measurements_in(text).values(), testing::ElementsAre(1.5, 2.5));
  EXPECT_EQ(measurements_in(text, "column = 'Vf'").values_size(), 400);
  EXPECT_THAT(measurements_in("\"  Time (s)   Force   Range\"\n0, 1.5, 3\n").values(),
              testing::ElementsAre(1.5));
}

TEST(DataFiles, HaveColumnsByNumber) {
  const std::string keys = "column = 3\nx = 1\nsimulated_x = 't'\n";
  for (const char* file :
       {"Exposure (us): 200\n>>Begin<<\n4\t0\t1.5\n5\t0\t2.5\n6\t0\t3\n>>End<<\n",
        "0,2,0,1\n3\nThe data\n4,0,1.5\n5,0,2.5\n6,0,3\n", "t a b\n4 0 1.5\n5 0 2.5\n6 0 3\n"}) {
    const v1::Measurements read = measurements_in(file, keys);
    EXPECT_THAT(read.x(), testing::ElementsAre(4, 5, 6)) << file;
    EXPECT_THAT(read.values(), testing::ElementsAre(1.5, 2.5, 3)) << file;
  }
  EXPECT_THAT(measurements_in("t,Force\n4,1.5\n", "column = 'Force'\nx = 1\nsimulated_x = 't'").x(),
              testing::ElementsAre(4));
  EXPECT_THAT(refusal_of_data("1 2\n", keys), testing::HasSubstr("so many columns"));
  EXPECT_THAT(refusal_of_data("1 2\n", "column = 0"), testing::HasSubstr("number from 1"));
}

TEST(DataFiles, GiveOnlyTheRowsThatTheKeysChoose) {
  const std::string text =
      "Species,Dose,Time,Force\nA,1.0,0,1\nB,1.0,0,2\nA,2.0,1,3\nA,1.0,2,4\nA,1.0,3,broken\n";
  const auto values = [&](const std::string& keys) {
    return measurements_in(text, std::string(kAtAbscissae) + keys).values();
  };
  EXPECT_THAT(values("x_max = 2\nwhere = { species = 'A' }"), testing::ElementsAre(1, 3, 4));
  EXPECT_THAT(values("x_max = 2\nwhere = { Species = 'A', Dose = 1 }"), testing::ElementsAre(1, 4));
  EXPECT_THAT(values("x_min = 1\nx_max = 1"), testing::ElementsAre(3));
  const auto refusal = [&](const std::string& keys) {
    return refusal_of_data(text, std::string(kAtAbscissae) + keys);
  };
  EXPECT_THAT(refusal("where = { Species = 'C' }"), testing::HasSubstr("no row has 'C'"));
  EXPECT_THAT(refusal("where = { Spezies = 'A' }"), testing::HasSubstr("did you mean 'Species'"));
  EXPECT_THAT(refusal("x_min = 7"), testing::HasSubstr("widen them"));
  EXPECT_THAT(refusal_of_data(text, "x_max = 1"), testing::HasSubstr("it is for `x`"));
}

TEST(DataFiles, HaveTheHeadingOfWhereAboveUnitsAlsoIfColumnsAreNumbers) {
  for (const char* text :
       {"Specimen;u;F\n;mm;N\nA;0;1\nB;0;2\nA;1;3\n",
        "Specimen test\n\nSpecimen,u,F\nname,mm,N\nA,0,1\nB,0,2\nA,1,3\n",
        "Specimen  u   F\n-         mm  N\nA         0   1\nB         0   2\nA         1   3\n"}) {
    EXPECT_THAT(measurements_in(text, "column = 3\nwhere = { specimen = 'A' }").values(),
                testing::ElementsAre(1, 3))
        << text;
  }
  EXPECT_THAT(refusal_of_data("Specimen,F\nA,1\n", "column = 2\nwhere = { Spezimen = 'A' }"),
              testing::HasSubstr("did you mean 'Specimen'"));
}

TEST(DataFiles, WithSeveralTablesNeedTheKey) {
  const std::string text = "Cold\nTime,Force\n0,1\n1,2\n\nHot\nTime,Force\n0,3\n1,4\n";
  const auto values = [&](const std::string& keys) {
    return measurements_in(text, std::string(kAtAbscissae) + keys).values();
  };
  EXPECT_THAT(refusal_of_data(text), testing::HasSubstr("table = 2"));
  EXPECT_THAT(values("table = 1"), testing::ElementsAre(1, 2));
  EXPECT_THAT(values("table = 'hot'"), testing::ElementsAre(3, 4));
  EXPECT_THAT(values("table = 'all'"), testing::ElementsAre(1, 2, 3, 4));
}

TEST(DataFiles, KeepRowsThatAreOnlyLabelledAsSummaries) {
  EXPECT_EQ(measurements_in("What,Force,Time\nfree,0.7,0\ntotal,1,0\nfree,0.4,9\ntotal,0.9,9\n")
                .values_size(),
            4);
  EXPECT_EQ(measurements_in("What,Force\nmin,1\nnominal,2\nlimit,3\n", "").values_size(), 3);
  const std::string last = "Case,Force\nlight,1\nheavy,2\nmax,5\n";
  EXPECT_THAT(refusal_of_data(last, ""), testing::HasSubstr("totals = \"keep\""));
  EXPECT_EQ(measurements_in(last, "totals = 'keep'").values_size(), 3);
  EXPECT_EQ(measurements_in(last, "totals = 'skip'").values_size(), 2);
}

TEST(DataFiles, LeaveOutAnInstrumentsMarkers) {
  for (const std::string marker : {"9.9E+37", "-9.91E37", "-9999", "1e30", "3.4028235e38"}) {
    const v1::Measurements read = measurements_in("Time,Force\n0,2\n1," + marker + "\n2,4\n");
    EXPECT_THAT(read.values(), testing::ElementsAre(2, 4)) << marker;
    EXPECT_THAT(read.notes(), testing::ElementsAre(testing::HasSubstr("no value: row 3")));
  }
  EXPECT_EQ(measurements_in("Time,Force\n0,9000\n1,9999\n2,2.5e25\n").values_size(), 3);
}

TEST(DataFiles, MayHaveClockTimesAsAbscissae) {
  const auto seconds = [](const std::string& first, const std::string& second) {
    return measurements_in("Time,Force\n" + first + ",1\n" + second + ",2\n").x();
  };
  EXPECT_THAT(seconds("14:05:30", "14:07:00.5"), testing::ElementsAre(0, 90.5));
  EXPECT_THAT(seconds("23:59", "00:01"), testing::ElementsAre(0, 120));
  EXPECT_THAT(seconds("11:59:00 AM", "12:01:00 PM"), testing::ElementsAre(0, 120));
  EXPECT_THAT(seconds("2024-02-28 12:00", "2024-03-01T12:00:00"), testing::ElementsAre(0, 172'800));
  EXPECT_THAT(seconds("0:00:10", "0:00:20"), testing::ElementsAre(10, 20));
  EXPECT_THAT(refusal_of_data("Time,Force\n00:10,1\n"), testing::HasSubstr("write all three"));
  EXPECT_THAT(refusal_of_data("Time,Force\n1/2/2024 10:00,1\n1/3/2024 10:00,2\n"),
              testing::HasSubstr("ambiguous"));
}

TEST(DataFiles, WithAnAmbiguousDecimalMarkNeedTheKey) {
  const std::string data = "Time;Force\n0;1.250\n";
  EXPECT_THAT(refusal_of_data(data), testing::HasSubstr("decimal = \"comma\""));
  EXPECT_EQ(measurements_in(data, "decimal = 'comma'").values(0), 1250);
}

}  // namespace
}  // namespace sextant
