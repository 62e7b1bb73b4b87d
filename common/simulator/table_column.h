// Finds an output's column in one table, and reads its cell in each row.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/simulator/reading.h"
#include "common/table/table_reader.h"

namespace sextant {
namespace v1 {
class OutputSpec;
}

/// How a heading is looked for.
enum class HeadingMatch : std::uint8_t {
  kExact,
  /// See columns_like().
  kLoose,
  /// By position, in all lines of a heading that takes several.
  kStacked,
};

class TableColumn {
 public:
  /// None if the table of this first row lacks the column. The output must outlive it.
  [[nodiscard]] static std::optional<TableColumn> find(const TableRow& first,
                                                       const v1::OutputSpec& output,
                                                       HeadingMatch match);

  /// From 0.
  [[nodiscard]] std::size_t index() const { return columns_.front(); }
  /// Empty if it has none.
  [[nodiscard]] const std::string& heading() const { return heading_; }
  /// "column 5 (Pyy)"
  [[nodiscard]] std::string in_words() const;

  /// False if the row's width or its empty cells leave open which cell is this column's.
  [[nodiscard]] bool is_in_place(const TableRow& row) const;
  /// Sets the reading's number, and its place in the row. False if a key passes over the row.
  bool read(const TableRow& row, Reading& reading) const;

 private:
  explicit TableColumn(const v1::OutputSpec& output) : output_(&output) {}

  /// Why the row gives no value, whatever its cell holds. Empty if it may give one.
  [[nodiscard]] std::string objection_to(const TableRow& row) const;

  const v1::OutputSpec* output_;
  /// Several if the heading stands twice.
  std::vector<std::size_t> columns_;
  std::string heading_;
  /// Another name in the heading's next or previous line, above the same column.
  std::string other_heading_;
};

}  // namespace sextant
