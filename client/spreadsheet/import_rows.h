// Takes the rows of results or measurements out of a file, with the reader that outputs have too.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/spreadsheet/import_header.h"
#include "common/table/titles.h"

namespace sextant {

struct ImportRow {
  /// Where it begins and ends, from 1. A cell in quotes may have line ends.
  std::size_t line = 0;
  std::size_t last_line = 0;
  /// One for each heading, in the order of the first table's.
  std::vector<std::string> cells;
};

/// What a line that holds no result is.
enum class LeftOutAs : std::uint8_t { kSummary, kOtherTable, kText, kUnfinished };

struct ImportRows {
  ImportHeader header;
  char separator = ',';
  /// At least one.
  std::vector<ImportRow> rows;
  /// By line.
  std::map<std::size_t, LeftOutAs> left_out;
  /// On rows that were kept.
  std::vector<std::string> warnings;

  /// Both of those, for the user to check.
  [[nodiscard]] std::vector<std::string> notes() const;
};

/// What the keys `table`, `separator` and `totals` say.
struct TableKeys {
  TableChoice table;
  std::optional<char> separator;
  std::optional<bool> keeps_totals;
};

/// Throws ImportError for a row that is damaged, or that may belong to another table, and if the
/// keys do not say which of several tables is meant.
[[nodiscard]] ImportRows read_import_rows(std::string_view text, const ImportNames& sought,
                                          const TableKeys& keys);

}  // namespace sextant
