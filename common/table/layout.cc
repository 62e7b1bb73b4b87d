#include "common/table/layout.h"

#include <algorithm>
#include <array>
#include <set>

#include "common/table/headings.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Semicolons come before commas, which are decimal commas in such a table.
constexpr std::array kSeparators = {';', ',', '|', '\t', kBlanks};

bool may_separate(char separator, std::string_view line, const LayoutHints& hints) {
  if (hints.separator) return separator == *hints.separator;
  return separator == kBlanks || trim(line).find(separator) != std::string_view::npos ||
         (separator == '\t' && line.find(separator) != std::string_view::npos);
}

bool has_tab_inside(const Cell& cell) {
  return !cell.is_quoted && cell.text.find('\t') != std::string_view::npos;
}

Layout with_headings(char separator, std::vector<std::string> headings) {
  const std::size_t width = headings.size();
  return {separator, width, width, std::move(headings)};
}

/// One heading for each cell of the row, if the names are as many as its cells or its fields.
std::optional<Layout> fitted(const HeadingNames& names, const Cells& row, char separator) {
  if (names.empty()) return std::nullopt;
  if (row.filled() <= names.size() && names.size() <= row.size())
    return with_headings(separator, names);
  if (row.filled() == 0 || row[row.filled() - 1].field + 1 != names.size()) return std::nullopt;
  std::vector<std::size_t> widths(names.size());
  for (std::size_t i = 0; i < row.filled(); ++i) ++widths[row[i].field];
  HeadingNames spread;
  for (std::size_t field = 0; field < names.size(); ++field) {
    // A vector has one name for all its numbers, or a name for each, as in "(Fx Fy Fz)".
    HeadingNames parts =
        names[field].starts_with('(') ? split_at(names[field], kBlanks) : HeadingNames();
    if (widths[field] == 1 || parts.size() != widths[field])
      parts.assign(widths[field], names[field]);
    spread.insert(spread.end(), parts.begin(), parts.end());
  }
  return with_headings(separator, std::move(spread));
}

std::optional<Layout> fitted_between_blanks(std::string_view heading, const Cells& row,
                                            char separator, const LayoutHints& hints) {
  if (row.filled() == 0) return std::nullopt;
  const std::size_t fields = row[row.filled() - 1].field + 1;
  for (const HeadingNames& names : ways_to_split(heading, hints.heading, {row.filled(), fields})) {
    if (auto layout = fitted(names, row, separator)) return layout;
  }
  return std::nullopt;
}

std::optional<Layout> layout_with(char separator, std::string_view heading, std::string_view line,
                                  const LayoutHints& hints) {
  Cells row(line, separator);
  if (separator == kBlanks) {
    // "a,b" above "1,5,2,5" is a table with a damaged row, and no table of one column.
    const auto is_in_both = [&](char each) {
      return heading.find(each) != std::string_view::npos &&
             line.find(each) != std::string_view::npos;
    };
    if (row.size() == 1 && !hints.separator && (is_in_both(',') || is_in_both(';')))
      return std::nullopt;
    if (auto layout = fitted_between_blanks(heading, row, separator, hints)) return layout;
    row.join_words();
    return fitted_between_blanks(heading, row, separator, hints);
  }
  const HeadingNames names = split_at(heading, separator);
  const bool has_separator = names.size() > 1 && heading.find('\t') == std::string_view::npos;
  if (!has_separator && std::ranges::any_of(row, has_tab_inside)) return std::nullopt;
  const bool is_named = !hints.heading.empty() && mentions_heading(heading, hints.heading);
  // Where the heading has a separator, it is that table's.
  if (names.size() > 1 || hints.separator || (is_named && separator != '\t' && row.filled() == 1)) {
    if (auto layout = fitted(names, row, separator)) return layout;
  }
  // Headings between blanks may stand above tabs, unless those only indent the row. NumPy's savetxt
  // also writes them above commas.
  const auto is_number = [](const Cell& cell) { return cell.kind == CellKind::kNumber; };
  const bool may_have_blanks =
      separator == '\t' ? row[0].kind != CellKind::kEmpty
                        : is_named && names.size() == 1 && std::ranges::all_of(row, is_number);
  return may_have_blanks ? fitted_between_blanks(heading, row, separator, hints) : std::nullopt;
}

/// The cells that are one number each, less those in which a number runs into another cell.
std::ptrdiff_t merit_of(const Cells& cells, char separator) {
  const auto is_one_number = [&](const Cell& cell) {
    if (cell.kind != CellKind::kNumber)
      return cell.text.find_first_of(";,|\t") == std::string_view::npos &&
             read_number(cell.text).value;
    const auto commas = std::ranges::count(cell.text, ',');
    // Between semicolons, "1,250" is one number, although it does not show which.
    return commas == 0 || (is_digit(cell.text.back()) && ((commas == 1 && separator == ';') ||
                                                          read_cell_number(cell.text).value));
  };
  std::ptrdiff_t merit = 0;
  for (const Cell& cell : cells) {
    if (cell.has_number()) merit += is_one_number(cell) ? 1 : -1;
  }
  return merit;
}

/// Whether runs of tabs line the cells up, rather than stand for empty cells. They do if all runs
/// are equally long, or if all cells are equally far apart on the screen.
bool is_aligned_by_tabs(std::string_view line) {
  constexpr std::size_t kTabWidth = 8;
  std::set<std::size_t> runs;
  std::set<std::size_t> distances;
  std::size_t run = 0;
  std::size_t distance = 0;
  for (const char character : trim(line)) {
    if (character == '\t') {
      ++run;
      distance += kTabWidth - distance % kTabWidth;
      continue;
    }
    if (run > 0) {
      runs.insert(std::exchange(run, 0));
      distances.insert(std::exchange(distance, 0));
    }
    ++distance;
  }
  const bool has_runs = line.starts_with('\t') || (!runs.empty() && *runs.rbegin() > 1);
  return has_runs && (runs.size() <= 1 || distances.size() == 1);
}

}  // namespace

std::optional<Layout> layout_under(std::string_view heading, std::string_view row,
                                   const LayoutHints& hints) {
  std::optional<Layout> found;
  for (const char separator : kSeparators) {
    if (!may_separate(separator, row, hints)) continue;
    std::optional<Layout> layout = layout_with(separator, heading, row, hints);
    if (!layout) continue;
    found = std::move(layout);
    // Tabs with no heading between them may only be there to line the columns up.
    if (separator != '\t' || std::ranges::count(found->headings, "") == 0) break;
  }
  return found;
}

Layout layout_of_row(std::string_view row, const LayoutHints& hints) {
  Layout best;
  std::optional<std::ptrdiff_t> best_merit;
  // In "1,5<TAB>2,5" the commas are decimal ones, so tabs come first here.
  for (const char separator : {'\t', ';', ',', '|', kBlanks}) {
    if (!may_separate(separator, row, hints)) continue;
    if (separator == '\t' && !hints.separator && is_aligned_by_tabs(row)) continue;
    const Cells cells(row, separator);
    const std::ptrdiff_t merit = merit_of(cells, separator);
    if (best_merit && merit <= *best_merit) continue;
    best = {.separator = separator, .width = cells.size(), .least_width = cells.filled()};
    best_merit = merit;
    // Blanks would find the 2 of "run 2" too, so they count only if this leaves numbers joined.
    if (merit > 0 && std::cmp_equal(merit, cells.numbers())) break;
  }
  return best;
}

Layout layout_of_heading(std::string_view heading, const LayoutHints& hints) {
  const auto separates = [&](char separator) { return may_separate(separator, heading, hints); };
  const char separator = *std::ranges::find_if(kSeparators, separates);
  return with_headings(separator, split_at(heading, separator));
}

}  // namespace sextant
