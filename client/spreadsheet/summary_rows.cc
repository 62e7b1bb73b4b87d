#include "client/spreadsheet/summary_rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "common/table/summaries.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// The column of its first cell.
std::size_t label_column(const ImportRow& row) {
  const auto label = std::ranges::find_if_not(row.cells, &std::string::empty);
  return label == row.cells.end() ? 0 : static_cast<std::size_t>(label - row.cells.begin());
}

const std::string& label_of(const ImportRow& row) {
  return row.cells[label_column(row)];
}

bool has_summary_label(const ImportRow& row) {
  return is_summary_label(label_of(row));
}

/// Whether the row's value in some column follows from those above it, which are not all equal.
bool sums_up_some_column(const ImportRow& row, std::span<const ImportRow* const> above,
                         const ImportHeader& header) {
  return std::ranges::any_of(header.columns, [&](const auto& named) {
    std::vector<double> values;
    for (const ImportRow* each : above) {
      if (const auto value = read_cell_number(each->cells[named.second]).value)
        values.push_back(*value);
    }
    const std::optional<double> value = read_cell_number(row.cells[named.second]).value;
    return value && std::ranges::adjacent_find(values, std::not_equal_to()) != values.end() &&
           sums_up(label_of(row), *value, values);
  });
}

/// Whether it lacks a cell that a result needs, or has its label where the other rows have none.
bool cannot_be_result(const ImportRow& row, const ImportRow& ordinary, const ImportHeader& header) {
  const std::string& beside = ordinary.cells[label_column(row)];
  return beside.empty() || looks_like_number(beside) ||
         std::ranges::any_of(header.columns,
                             [&](const auto& named) { return row.cells[named.second].empty(); });
}

/// Such as "Checksum,4711": a word where the rows above have a number that is needed.
void leave_out_closing_text(ImportRows& found) {
  const auto is_first_column = [](const auto& named) { return named.second == 0; };
  if (std::ranges::none_of(found.header.columns, is_first_column)) return;
  while (found.rows.size() > 1 && looks_like_number(found.rows.front().cells[0])) {
    const std::string& label = found.rows.back().cells[0];
    if (label.empty() || looks_like_number(label) || !is_ascii_letter(label[0]) ||
        label.size() < 4 || std::ranges::any_of(label, is_digit) ||
        std::ranges::count_if(found.rows.back().cells, looks_like_number) > 1 ||
        is_summary_label(label))
      return;
    found.left_out[found.rows.back().line] = LeftOutAs::kText;
    found.rows.pop_back();
  }
}

[[noreturn]] void refuse_possible_summary(const ImportRow& row, bool is_for_fit) {
  throw ImportError(
      row.line, fmt::format("{} may sum up the rows above it, but its numbers do not show that; {}",
                            in_quotes(label_of(row)),
                            is_for_fit ? R"(say which with totals = "skip" or totals = "keep")"
                                       : "remove the row, or give it another label"));
}

}  // namespace

void leave_out_summaries(ImportRows& found, bool is_for_fit, std::optional<bool> keeps_totals) {
  leave_out_closing_text(found);
  std::vector<const ImportRow*> ordinary;
  std::map<std::string, int> uses;
  for (const ImportRow& row : found.rows) {
    if (has_summary_label(row)) {
      ++uses[label_of(row)];
    } else {
      ordinary.push_back(&row);
    }
  }
  if (uses.empty() || keeps_totals == true) return;
  const bool has_abscissae = is_for_fit && found.header.columns.contains("x");
  // The ordinary rows above this one, and those of them above the last summary.
  std::size_t above = 0;
  std::size_t summed = 0;
  std::size_t block = 0;
  std::vector<std::string> kept;
  for (const ImportRow& row : found.rows) {
    if (!has_summary_label(row)) {
      block = summed;
      ++above;
      continue;
    }
    summed = above;
    const auto rows = std::span(ordinary).first(above);
    const bool ends_table = above > 0 && above == ordinary.size() && uses.at(label_of(row)) == 1;
    // A total that is given at each abscissa was measured, even if it is the sum of its parts.
    if (keeps_totals == false ||
        (!ordinary.empty() && cannot_be_result(row, *ordinary.back(), found.header)) ||
        ((ends_table || !has_abscissae) &&
         (sums_up_some_column(row, rows.subspan(block), found.header) ||
          (above == ordinary.size() && sums_up_some_column(row, rows, found.header))))) {
      found.left_out[row.line] = LeftOutAs::kSummary;
    } else if (ends_table) {
      refuse_possible_summary(row, is_for_fit);
    } else {
      kept.push_back(std::to_string(row.line));
    }
  }
  if (!kept.empty())
    found.warnings.push_back("kept, although labelled as a summary is: row " + listed(kept));
  const std::size_t first = found.rows.front().line;
  std::erase_if(found.rows,
                [&](const ImportRow& row) { return found.left_out.contains(row.line); });
  if (found.rows.empty()) throw ImportError(first, "there are only summaries below the headings");
}

}  // namespace sextant
