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

TEST(DataFiles, WithAnAmbiguousDecimalMarkNeedTheKey) {
  const std::string data = "Time;Force\n0;1.250\n";
  EXPECT_THAT(refusal_of_data(data), testing::HasSubstr("decimal = \"comma\""));
  EXPECT_EQ(measurements_in(data, "decimal = 'comma'").values(0), 1250);
}

}  // namespace
}  // namespace sextant
