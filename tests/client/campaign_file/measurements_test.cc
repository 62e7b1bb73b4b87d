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
