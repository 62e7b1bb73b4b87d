// Takes the rows of results out of a file that is to be imported.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "client/spreadsheet/import_header.h"

namespace sextant {

struct ImportRow {
  /// Where it begins, from 1.
  std::size_t line = 0;
  /// One for each heading, in the order of the first table's.
  std::vector<std::string> cells;
};

struct ImportRows {
  ImportHeader header;
  char separator = ',';
  /// At least one.
  std::vector<ImportRow> rows;
  /// Which lines were left out, and why.
  std::vector<std::string> notes;
};

/// Throws ImportError for a row that is damaged, or that may belong to another table.
[[nodiscard]] ImportRows read_import_rows(std::string_view text, const ImportNames& sought);

}  // namespace sextant
