// Outputs that are lists.
#include <fmt/ranges.h>

#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

Results list_results(const std::string& entry, const WrittenFiles& files) {
  return results_of(spec_from_toml("[variables]\nx = 1\n[objective]\nminimize = 'sum(u)'\n"
                                   "[simulation]\ncommand = 'true'\n[outputs]\nu = {" +
                                   entry + "}"),
                    files);
}

MATCHER(has_one_two_three, "") {
  return arg.failure.empty() && arg.lists.at("u") == std::vector<double>{1, -2.5, 3e4};
}

TEST(PrintedLists, AreReadAsProgramsPrintThem) {
  for (const char* text :
       {"u = [1, -2.5, 3e4]\n", "u=[1,-2.5,3.0D+04,] N", "u = [ 1.  -2.5\n  3.e+04]\nv = 2\n",
        "u = [np.float64(1.0), np.float64(-2.5), np.float64(30000.0)]\n",
        "u = [0]\nu = [\n1,\n-2.5,\n3e4\n]\r\n"})
    EXPECT_THAT(list_results("", {{"stdout", text}}), has_one_two_three()) << text;
}

TEST(PrintedLists, FailWhereAValueIsInDoubt) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"u = [1, 2]\nu = [1, 2", "cut off"},
      {"u = [1, 2\nv = [3]\n", "cut off"},
      {"u = [1. 2. ... 9.]\n", "left out"},
      {"u = [1,5 2,5]\n", "ambiguous"},
      {"u = [1, nan]\n", "at [1]"},
      {"u = [1,, 2]\n", "empty"},
      {"u = [[1, 2], [3]]\n", "several"},
      {"u = [1,\nwarning: slow\n2]\n", "at [1]"},
      {"u = [1, 1e30]\n", "stands for a failure"}};
  for (const auto& [text, words] : cases)
    EXPECT_THAT(list_results("", {{"stdout", text}}), fails_with(words)) << text;
}

TEST(JsonArrays, AreLists) {
  EXPECT_THAT(list_results("", {{"results.json", R"({"u": [1, -2.5, 3e4]})"}}),
              has_one_two_three());
  EXPECT_THAT(list_results("", {{"results.json", R"({"u": [1, NaN]})"}}), fails_with("at [1]"));
  EXPECT_THAT(list_results("json = 'a[*].b'",
                           {{"results.json", R"({"a": [{"b": 1}, {"b": -2.5}, {"b": 3e4}]})"}}),
              has_one_two_three());
  // No formula needs a list of `drag`.
  EXPECT_THAT(from_entry("json = 'a'", {{"results.json", R"({"a": [1, 2]})"}}), has_drag(2));
}

TEST(TakeAll, KeepsTheValuesOfAColumnAPatternOrALine) {
  const std::string table = "t u\n0 7\n1 1\nwarning: slow\n2 -2.5\n3 3e4\n";
  EXPECT_THAT(list_results("column = 'u', take = 'all', last = 3", {{"stdout", table}}),
              has_one_two_three());
  EXPECT_THAT(list_results(R"(pattern = '^[1-3] (\S+)', take = 'all')", {{"stdout", table}}),
              has_one_two_three());
  EXPECT_THAT(list_results("take = 'all'", {{"stdout", "u = 1\nu = [-2.5, 3e4]\n"}}),
              has_one_two_three());
  EXPECT_THAT(list_results("column = 'u', take = 'all'", {{"stdout", "t u\n0 1\n1 nan\n2 3\n"}}),
              fails_with("line 3"));
}

TEST(TakeAll, DoesNotJoinTheTablesOfTwoRunsUnasked) {
  const WrittenFiles files = {{"stdout", "t u\n0 5\n1 6\nDone\nt u\n0 1\n1 -2.5\n2 3e4\n"}};
  EXPECT_THAT(list_results("column = 'u', take = 'all'", files), fails_with(R"(table = "last")"));
  EXPECT_THAT(list_results("column = 'u', take = 'all', table = 'last'", files),
              has_one_two_three());
}

TEST(SpareLists, AreStoredUnlessTheyAreLong) {
  const std::string field = fmt::format("[{}]", fmt::join(std::vector(20'000, 1), ","));
  const Results results =
      list_results("", {{"stdout", "few = [1, 2]\nmany = " + field + "\nu = " + field}});
  EXPECT_THAT(results.lists, testing::ElementsAre(testing::Key("few"), testing::Key("u")));
}

}  // namespace
}  // namespace sextant
