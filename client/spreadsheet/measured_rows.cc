#include "client/spreadsheet/measured_rows.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/table/headings.h"
#include "common/table/line_kinds.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

/// Such as `s, 10^3 Pa`, or `1, N` with 1 for a ratio.
bool is_row_of_units(const ImportRow& row, const ImportHeader& header) {
  static const RE2 kUnit(R"([\[(].*[\])]|-|(?:10\^-?\d+\s*)?[\pL°%][^\d\s]*(?:\^?-?\d)?)");
  bool has_unit = false;
  for (const auto& [key, column] : header.columns) {
    const std::string& cell = row.cells[column];
    if (is_not_measured(cell) || cell == "1") continue;
    if (!RE2::FullMatch(cell, kUnit)) return false;
    has_unit = true;
  }
  return has_unit;
}

class MeasuredRowFinder {
 public:
  MeasuredRowFinder(std::string_view text, const ImportNames& sought, const TableKeys& keys)
      : text_(text), found_(read_import_rows(text, sought, keys)), takes_all_(keys.table.is_all) {}

  ImportRows find() && {
    const std::size_t top = found_.rows.front().line;
    if (is_row_of_units(found_.rows.front(), found_.header)) {
      found_.left_out[top] = LeftOutAs::kText;
      found_.rows.erase(found_.rows.begin());
    }
    if (found_.rows.empty()) throw ImportError(top, "there are no measurements below the headings");
    first_ = found_.rows.front().line;
    last_ = found_.rows.back().line;
    has_labels_ = std::ranges::all_of(found_.rows, [](const ImportRow& row) {
      return !row.cells[0].empty() && !looks_like_number(row.cells[0]);
    });
    std::vector<ImportRow> gaps;
    auto next = found_.rows.begin();
    std::size_t covered = 0;
    for_each_line_in(text_, [&](const TextLine& line) {
      if (next != found_.rows.end() && line.number == next->line) covered = (next++)->last_line;
      if (line.number <= covered || !is_gap(line)) return;
      gaps.push_back({line.number, line.number, split_at(line.text, found_.separator)});
      gaps.back().cells.resize(found_.header.headings.size());
    });
    for (ImportRow& gap : gaps) {
      found_.left_out.erase(gap.line);
      found_.rows.push_back(std::move(gap));
    }
    std::ranges::sort(found_.rows, {}, &ImportRow::line);
    return std::move(found_);
  }

 private:
  /// For a line that is no row of numbers.
  [[nodiscard]] bool is_gap(const TextLine& line) const {
    const bool is_inside = first_ < line.number && line.number < last_;
    const std::string_view text = trim(line.text);
    if (text.empty() && is_inside && found_.header.headings.size() == 1) {
      throw ImportError(
          line.number,
          "it is empty; write NaN for a value that was not measured, or remove the line");
    }
    const auto cause = found_.left_out.find(line.number);
    // Headings and whatever stands above them are not listed as left out.
    const bool is_text = cause != found_.left_out.end() && cause->second == LeftOutAs::kText;
    if (text.empty() || (!is_inside && !is_text) || (is_comment(text) && !is_not_measured(text)))
      return false;
    const std::vector<std::string> cells = split_at(line.text, found_.separator);
    const bool has_label =
        has_labels_ && !cells.empty() && line.text.find(found_.separator) != std::string_view::npos;
    const auto values = std::span(cells).subspan(has_label ? 1 : 0);
    const bool has_text =
        std::ranges::any_of(cells, [](const std::string& each) { return !each.empty(); });
    if (std::ranges::all_of(values, is_not_measured)) return is_inside || has_text;
    if (!is_inside || takes_all_ || is_remark(text) || is_rule(text) ||
        cause == found_.left_out.end() || cause->second == LeftOutAs::kSummary)
      return false;
    throw ImportError(
        line.number,
        fmt::format("{} stands between the measurements, and may begin another table; give each "
                    "experiment a file of its own, or add table = \"all\" if it is a remark",
                    in_quotes(text)));
  }

  std::string_view text_;
  ImportRows found_;
  bool takes_all_;
  /// The lines of the first and the last row of numbers.
  std::size_t first_ = 0;
  std::size_t last_ = 0;
  /// Whether the first column names the rows.
  bool has_labels_ = false;
};

}  // namespace

bool is_not_measured(std::string_view cell) {
  static const RE2 kNoValue(R"((?i)\s*(?:nan|na|#?n/a|#nv)?\s*)");
  return RE2::FullMatch(cell, kNoValue);
}

ImportRows read_measured_rows(std::string_view text, const ImportNames& sought,
                              const TableKeys& keys) {
  return MeasuredRowFinder(text, sought, keys).find();
}

}  // namespace sextant
