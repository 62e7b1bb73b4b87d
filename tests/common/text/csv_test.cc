#include "common/text/csv.h"

#include <gmock/gmock.h>

namespace sextant {
namespace {

TEST(Csv, QuotedCellsHoldDelimitersQuotesAndLines) {
  std::string_view text = "a, \"b,\"\"c\"\"\nd\" ,\nnext";
  std::size_t line = 0;
  EXPECT_THAT(take_csv_row(text, ',', line).cells, testing::ElementsAre("a", "b,\"c\"\nd", ""));
  EXPECT_EQ(take_csv_row(text, ',', line).line, 3);
  EXPECT_THAT(split_cells("  1 \t 2  ", kBlanks), testing::ElementsAre("1", "2"));
}

TEST(Csv, ExportedTextIsNoFormula) {
  EXPECT_EQ(csv_text_cell("node1"), "node1");
  EXPECT_EQ(csv_text_cell("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text_cell(" @SUM(A1)"), "' @SUM(A1)");
  EXPECT_EQ(csv_text_cell("-2,\"x\""), "\"'-2,\"\"x\"\"\"");
  EXPECT_EQ(csv_text_cell("a;=1"), "\"a;=1\"");
}

}  // namespace
}  // namespace sextant
