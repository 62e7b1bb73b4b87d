// A line above the limit gives the right value, or a failure that names the limit.

#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

constexpr const char* kNamesTheLimit = "longer than 4 MiB";

std::string mebibytes_of(std::string_view piece, std::size_t count) {
  std::string text;
  while (text.size() < count << 20U) text += piece;
  return text;
}

TEST(LongLines, CutNoPrintedList) {
  const std::string values = mebibytes_of("1000000,", 5);
  for (const std::string& list : {"[" + values + "9\n]", "[" + values + "9]\n]",
                                  "[1,\n" + values + "9\n]", "[" + values + "9]"})
    EXPECT_THAT(results_of("", {{"stdout", "drag = " + list + "\n"}}), fails_with(kNamesTheLimit));
  const std::string below = "drag = [" + mebibytes_of("1000000,", 3) + "9\n]\n";
  EXPECT_EQ(results_of("", {{"stdout", below}}).lists.at("drag").back(), 9);
}

TEST(LongLines, LetNoEarlierValueCount) {
  const std::string log = "drag = 1\ndrag = 2 " + mebibytes_of(".", 5) + "\n";
  EXPECT_THAT(results_of("", {{"stdout", log}}), fails_with(kNamesTheLimit));
  EXPECT_THAT(located("take = 'max'", log), fails_with(kNamesTheLimit));
  EXPECT_THAT(results_of("", {{"stdout", log + "drag = 3\n"}}), has_drag(3));
}

TEST(LongLines, CutNoValueOfADriver) {
  const std::string blanks(5 << 20, ' ');
  const std::string nomad = "protocol = 'nomad'";
  const std::string dakota = "protocol = 'dakota'";
  EXPECT_THAT(results_of(nomad, {{"stdout", "1" + blanks + "2\n"}}), fails_with(kNamesTheLimit));
  EXPECT_THAT(results_of(dakota, {{"results.out", blanks + "1\n2\n"}}), fails_with(kNamesTheLimit));
  EXPECT_THAT(results_of(nomad, {{"stdout", "1\n" + blanks + "2\n"}}), has_drag(1));
  EXPECT_THAT(results_of(dakota, {{"results.out", "1\n[ 0" + blanks + "]\n"}}), has_drag(1));
}

TEST(LongLines, AreMatchedWholeUpToTheLimit) {
  const std::string log = mebibytes_of("step\n", 1) + "Cd: " + mebibytes_of("1 ", 3) + "7 end\n" +
                          mebibytes_of("\n", 2);
  EXPECT_THAT(located(R"(pattern = '^Cd:.* (\d+)')", log), has_drag(7));
  EXPECT_THAT(results_of("fail_if = ['^Cd.*end$']", {{"stdout", "drag = 1\n" + log}}),
              fails_with("fail_if matched"));
}

TEST(LongLines, FailAPatternThatMayNeedAllOfOne) {
  const std::string log = "Cd: 2 end\nCd: " + mebibytes_of("11 ", 9) + "7 end\n";
  for (const std::string pattern : {R"(^Cd:.* (\d+))", R"(^Cd:.*? (\d+) end)",
                                    R"(Cd: (?:(\d+) )+end)", R"(Cd:[^e(]{2,}(\d) end)"}) {
    EXPECT_THAT(located("pattern = '" + pattern + "'", log),
                fails_with("out.dat, line 2 is longer than 4 MiB"))
        << pattern;
  }
  EXPECT_THAT(results_of("fail_if = ['^Cd.*7 end']", {{"stdout", "drag = 1\n" + log}}),
              fails_with(kNamesTheLimit));
}

TEST(LongLines, DoNotStopAPatternThatNeedsLittleOfThem) {
  const std::string log = "Cd: 2 " + mebibytes_of("11 ", 9) + "7 end\nCl is 3\ndrag = 1\n";
  EXPECT_THAT(located(R"(pattern = '(\d+) end$')", log), has_drag(7));
  EXPECT_THAT(located(R"(pattern = 'Cd:.*?(\d+)')", "Cd: 2 " + mebibytes_of("a", 9)), has_drag(2));
  EXPECT_THAT(located(R"(pattern = '^Cl.* (\S+)')", log), has_drag(3));
  EXPECT_THAT(results_of("fail_if = ['ERROR.*mesh']", {{"stdout", log}}), has_drag(1));
}

}  // namespace
}  // namespace sextant
