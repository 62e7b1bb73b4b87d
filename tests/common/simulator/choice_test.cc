#include "common/spec/spec_version.h"
#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

TEST(Mean, IsOfAllValuesOrOfTheLastOnes) {
  const std::string lines = "drag = 9\ndrag = 7\ndrag = 2\ndrag = 1\ndrag = 6\n";
  EXPECT_THAT(located("take = 'mean'", lines), has_drag(5));
  EXPECT_THAT(located("take = 'mean', last = 3", lines), has_drag(3));
  EXPECT_THAT(located("take = 'mean', last = 100", lines), has_drag(5));
  EXPECT_THAT(located("take = 'mean', last = '40%'", lines), has_drag(3.5));
  EXPECT_THAT(located("take = 'mean', last = '0.1%'", lines), has_drag(6));
  EXPECT_THAT(located("take = 'max', last = 4", lines), has_drag(7));
  EXPECT_THAT(located("take = 'first', last = '50%'", lines), has_drag(2));
  EXPECT_THAT(located(R"(pattern = '= (\S+)', take = 'mean', last = 2)", lines), has_drag(3.5));
  EXPECT_THAT(located("json = 'a', take = 'mean', last = 2", R"({"a": [9, 1, 2]})"), has_drag(1.5));
}

TEST(Mean, HidesNoValueThatFailed) {
  EXPECT_THAT(located("take = 'mean'", "drag = 1\ndrag = NaN\ndrag = 1\n"), fails_with("line 2"));
  EXPECT_THAT(located("take = 'mean'", "drag = 1\ndrag = 1e30\ndrag = 1\n"),
              fails_with("line 2 is 1e+30"));
  EXPECT_THAT(located("take = 'mean', last = 1", "drag = NaN\ndrag = 1\n"), has_drag(1));
}

TEST(KeysOfAnOutput, AreRefusedWithTheirCure) {
  const std::map<std::string, std::string> mistakes = {
      {"last = 0", "from 1 to"},
      {"last = '120%'", "such as \"20%\""},
      {"last = '200'", "without quotes"},
      {"table = 2", "it is for a `column`"},
      {"separator = 'tab'", "it is for a `column`"},
      {"empty = 'skip'", "it is for a `column`"},
      {"totals = 'skip'", "it is for a `column`"},
      {"column = 1, table = ' '", "\"last\""}};
  for (const auto& [keys, cure] : mistakes) {
    EXPECT_THAT([&] { located(keys, ""); },
                testing::ThrowsMessage<CampaignFileError>(testing::HasSubstr(cure)));
  }
}

TEST(KeysOfAnOutput, ThatAnOlderWorkerWouldIgnoreNeedANewerOne) {
  const auto version = [](const std::string& keys) {
    return version_needed_by(
        spec_from_toml(drag_campaign("[outputs]\ndrag = { column = 2, " + keys + " }")));
  };
  EXPECT_EQ(version("table = 'last'"), 1);
  for (const char* keys : {"empty = 'skip'", "totals = 'skip'", "table = 'forces / last'"})
    EXPECT_EQ(version(keys), 4) << keys;
}

}  // namespace
}  // namespace sextant
