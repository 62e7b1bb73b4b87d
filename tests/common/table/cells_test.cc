#include "common/table/cells.h"

#include <gmock/gmock.h>

#include "common/table/records.h"

namespace sextant {
namespace {

using testing::ElementsAre;

std::vector<std::string> texts_of(std::string_view line, char separator) {
  std::vector<std::string> texts;
  for (const Cell& cell : Cells(line, separator)) texts.push_back(cell.unquoted());
  return texts;
}

TEST(Cells, InQuotesHoldSeparatorsQuotesAndLines) {
  EXPECT_THAT(texts_of("a, \"b,\"\"c\"\"\nd\" ,", ','), ElementsAre("a", "b,\"c\"\nd", ""));
  EXPECT_THAT(texts_of("  1 \t \"a b\"  ", kBlanks), ElementsAre("1", "a b"));
}

TEST(Cells, AreSetApartByBracketsOnlyAroundNumbers) {
  EXPECT_THAT(texts_of("1 ((2 3)(4)) [5, 6] mag(U) (1/s)", kBlanks),
              ElementsAre("1", "2", "3", "4", "5", "6", "mag(U)", "(1/s)"));
  EXPECT_THAT(texts_of("1\t\t(2 3)\t(4)", '\t'), ElementsAre("1", "", "2", "3", "(4)"));
}

TEST(Records, SpanLinesOnlyInsideAQuotedCell) {
  std::vector<std::pair<std::size_t, std::string>> records;
  RecordJoiner joiner([&](const TextLine& line) { records.emplace_back(line.number, line.text); });
  for_each_line_in("1,\"a\n\nb\",\"c\nd\"\n2,\"stray\n3,\"e\"\n4,\"open\n5\n",
                   [&](const TextLine& line) { joiner.add(line); });
  joiner.flush();
  using testing::Pair;
  EXPECT_THAT(records, ElementsAre(Pair(1, "1,\"a\n\nb\",\"c\nd\""), Pair(5, "2,\"stray"),
                                   Pair(6, "3,\"e\""), Pair(7, "4,\"open"), Pair(8, "5")));
}

TEST(Cells, OfOneVectorAreNotJoinedAsWords) {
  Cells cells("(1 a b c)  run A", kBlanks);
  cells.join_words();
  ASSERT_EQ(cells.size(), 5);
  EXPECT_EQ(cells[4].text, "run A");
  EXPECT_EQ(cells[4].field, 1);
}

}  // namespace
}  // namespace sextant
