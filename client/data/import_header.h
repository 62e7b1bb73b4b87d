// Finds the row of headings in a table of earlier results, and each name's column.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/csv.h"

namespace sextant {

class ImportError : public std::invalid_argument {
 public:
  ImportError(std::size_t row, const std::string& cause)
      : std::invalid_argument("row " + std::to_string(row) + ": " + cause) {}
};

/// The heading that the user has given for a variable or an output.
using GivenHeadings = std::map<std::string, std::string>;

struct ImportHeader {
  char delimiter = ',';
  CsvRow row;
  /// The column of each name that was sought.
  std::map<std::string, std::size_t> columns;
  /// What follows the header, and the number of lines before that.
  std::string_view body;
  std::size_t lines_before_body = 0;

  /// A further column, in any letter case, that belongs to none of the names.
  [[nodiscard]] std::optional<std::size_t> spare_column(std::string_view heading) const;
};

/// A heading matches a name exactly, or else but for letter case, or else but for a unit in
/// brackets and the marks between words. Throws ImportError unless each name has just one column.
[[nodiscard]] ImportHeader find_header(std::string_view text, const std::vector<std::string>& names,
                                       const GivenHeadings& given);

}  // namespace sextant
