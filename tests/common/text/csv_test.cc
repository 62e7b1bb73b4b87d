#include "common/text/csv.h"

#include <gmock/gmock.h>

namespace sextant {
namespace {

TEST(Csv, ExportedTextIsNoFormula) {
  EXPECT_EQ(csv_text_cell("node1"), "node1");
  EXPECT_EQ(csv_text_cell("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text_cell(" @SUM(A1)"), "' @SUM(A1)");
  EXPECT_EQ(csv_text_cell("-2,\"x\""), "\"'-2,\"\"x\"\"\"");
  EXPECT_EQ(csv_text_cell("a;=1"), "\"a;=1\"");
}

}  // namespace
}  // namespace sextant
