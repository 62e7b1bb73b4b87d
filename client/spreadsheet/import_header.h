// Finds the row of headings in a table of earlier results or of measurements, and each name's
// column.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "common/table/headings.h"

namespace sextant {

class ImportError : public std::invalid_argument {
 public:
  ImportError(std::size_t row, const std::string& cause)
      : std::invalid_argument("row " + std::to_string(row) + ": " + cause) {}
};

/// The variables and outputs that an import needs, or the keys of a fit that name columns.
struct ImportNames {
  std::vector<std::string> names;
  /// The heading that the user has given for some of them.
  std::map<std::string, std::string> given_headings;
  /// The heading that an export gives to some of them. It is preferred to the name itself.
  std::map<std::string, std::string> exported_headings;
  /// The column, from 1, that the user has given for others.
  std::map<std::string, std::size_t> given_numbers;
  /// One that a fit's `where` names. If all columns are numbers, it tells the headings from units.
  std::string further_heading;
  /// Decides which cure an error names.
  bool is_for_fit = false;

  [[nodiscard]] bool needs_headings() const { return given_numbers.size() < names.size(); }
};

/// The line that has the most of the names, when it is split at that separator.
struct HeaderLine {
  std::string text;
  std::size_t number = 0;
  char separator = ',';
  HeadingNames names;
};

struct ImportHeader {
  std::vector<std::string> headings;
  /// The column of each name that was sought.
  std::map<std::string, std::size_t> columns;
  /// For a list with a column for each element, headed NAME[0], NAME[1] and so on: all of those.
  std::map<std::string, std::vector<std::size_t>> element_columns;

  /// A further column, in any letter case, that belongs to none of the names.
  [[nodiscard]] std::optional<std::size_t> spare_column(std::string_view heading) const;
};

struct ListElement {
  std::string name;
  std::size_t index = 0;
};

/// For "stress[3]", which a label or a unit may follow.
[[nodiscard]] std::optional<ListElement> element_in_heading(const std::string& heading);

// Each name takes the heading that fits it in the most exact Spelling.

/// One of the given headings, and one with a blank if there is any. See LayoutHints.
[[nodiscard]] std::string known_heading(const ImportNames& sought);

/// Throws ImportError if no line has any of the names.
[[nodiscard]] HeaderLine find_header_line(std::string_view text, const ImportNames& sought);

/// Those of the names that have a column, in their order.
[[nodiscard]] std::vector<std::string> names_with_columns(const HeaderLine& line,
                                                          const ImportNames& sought);

[[nodiscard]] bool has_all_names(const HeadingNames& headings, const ImportNames& sought);
/// The same, for a line that is yet to be split.
[[nodiscard]] bool has_all_names(std::string_view line, char separator, const ImportNames& sought);

/// Throws ImportError, which names that line, unless each name has just one column.
[[nodiscard]] ImportHeader match_headings(std::vector<std::string> headings, std::size_t line,
                                          const ImportNames& sought);

}  // namespace sextant
