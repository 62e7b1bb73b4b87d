#include "common/table/layout.h"

#include <algorithm>
#include <array>
#include <ranges>
#include <set>
#include <utility>

#include "common/table/headings.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Semicolons come before commas, which are decimal commas in such a table.
constexpr std::array kSeparators = {';', ',', '|', '\t', kBlanks};

/// That of a comment, with the blanks after it.
constexpr std::size_t kWidestMark = 4;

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

/// R writes no heading above its row names, and pandas none above its numbers from 0.
std::optional<Layout> fitted_beside_row_names(std::string_view heading, const Cells& row,
                                              char separator) {
  HeadingNames names = split_at(heading, separator);
  if (names.empty() || names.size() + 1 != row.size()) return std::nullopt;
  const auto values = std::ranges::subrange(row.begin() + 1, row.end());
  const auto has_point = [](const Cell& cell) { return cell.text.find('.') != std::string::npos; };
  // The surplus cell of "up,0,7" may come from a decimal comma.
  const bool is_word =
      (row[0].kind == CellKind::kWord || row[0].text == "1:") && names.size() > 1 &&
      std::ranges::count(values, CellKind::kNumber, &Cell::kind) == std::ssize(names) &&
      (separator != ',' || std::ranges::any_of(values, has_point));
  const bool is_from_0 = separator == kBlanks && row[0].text == "0" && row.span(0).begin == 0 &&
                         heading.find_first_not_of(' ') == 1;
  if (!is_word && !is_from_0 && !(row[0].is_quoted && trim(heading).starts_with('"')))
    return std::nullopt;
  names.insert(names.begin(), "");
  return with_headings(separator, std::move(names));
}

std::optional<Layout> layout_between_blanks(std::string_view heading, bool is_comment,
                                            std::string_view line, const LayoutHints& hints) {
  const Cells whole(line, kBlanks);
  // "a,b" above "1,5,2,5" is a table with a damaged row, and no table of one column.
  const auto is_in_both = [&](char each) {
    return heading.find(each) != std::string_view::npos &&
           line.find(each) != std::string_view::npos;
  };
  const bool is_delimited =
      whole.size() == 1 || whole[0].text.ends_with(',') || whole[0].text.ends_with(';');
  if (is_delimited && !hints.separator && (is_in_both(',') || is_in_both(';'))) return std::nullopt;
  Cells row = whole;
  row.split_touching_numbers();
  Cells joined = row;
  joined.join_words();
  // A label with a blank is one cell.
  if (row.begin_with_label() && align_heading(heading, joined) && joined.numbers() == row.numbers())
    row = joined;
  std::optional<AlignedHeading> aligned = align_heading(heading, row);
  for (const Cells* cells : {&std::as_const(row), &whole, &std::as_const(joined)}) {
    std::optional<Layout> layout = fitted_between_blanks(heading, *cells, kBlanks, hints);
    if (!layout) continue;
    // Position leaves a cell without a name where counting would shift the names onto it. But a
    // comment's mark alone may push the names one narrow column to the right.
    const bool is_pushed_by_mark = aligned && is_comment && row.size() > 1 && row[0].has_number() &&
                                   aligned->names[0].empty() && row.span(1).begin <= kWidestMark;
    const bool is_shifted = aligned && aligned->is_certain && cells == &row &&
                            std::ranges::count(aligned->names, "") > 0 && !is_pushed_by_mark;
    // With a number that has no name and a name that has no number, either may be right. Rows that
    // are measured by the names' places then fail.
    if (is_shifted && row[0].has_number() && !row.may_begin_with_carriage_control() &&
        aligned->names[0].empty() &&
        std::ranges::equal(layout->headings, std::views::drop(aligned->names, 1))) {
      layout->alignment.assign(aligned->alignment.begin() + 1, aligned->alignment.end());
      return layout;
    }
    if (is_shifted) break;
    layout->alignment = alignment_of(*cells);
    // Empty cells such as "" may follow the last heading, and are no columns.
    if (layout->alignment.size() > layout->width) layout->alignment.resize(layout->width);
    return layout;
  }
  if (!aligned) return is_comment ? std::nullopt : fitted_beside_row_names(heading, row, kBlanks);
  const std::size_t reached = columns_of(row, aligned->alignment).back().value_or(0) + 1;
  return Layout{kBlanks, aligned->names.size(), reached, std::move(aligned->names),
                std::move(aligned->alignment)};
}

std::optional<Layout> layout_with(char separator, std::string_view heading, std::string_view line,
                                  const LayoutHints& hints) {
  const Cells row(line, separator);
  const HeadingNames names = split_at(heading, separator);
  const bool has_separator = names.size() > 1 && heading.find('\t') == std::string_view::npos;
  if (!has_separator && std::ranges::any_of(row, has_tab_inside)) return std::nullopt;
  const bool is_named = !hints.heading.empty() && mentions_heading(heading, hints.heading);
  // Where the heading has a separator, it is that table's.
  if (names.size() > 1 || hints.separator || (is_named && separator != '\t' && row.filled() == 1)) {
    if (auto layout = fitted(names, row, separator)) {
      layout->allows_short_rows = true;
      return layout;
    }
  }
  // Headings between blanks may stand above tabs, unless those only indent the row. NumPy's savetxt
  // also writes them above commas, and some instruments do so within one pair of quotes.
  const auto is_number = [](const Cell& cell) { return cell.kind == CellKind::kNumber; };
  if (separator == '\t')
    return row[0].kind == CellKind::kEmpty ? std::nullopt
                                           : fitted_between_blanks(heading, row, separator, hints);
  if (!is_named || names.size() != 1 || !std::ranges::all_of(row, is_number)) return std::nullopt;
  return fitted_between_blanks(names[0], row, separator, hints);
}

/// For a row that has fewer cells than its heading, as CSV leaves out empty ones, or one more.
std::optional<Layout> layout_of_other_width(char separator, std::string_view heading,
                                            std::string_view line) {
  const Cells row(line, separator);
  HeadingNames names = split_at(heading, separator);
  if (names.size() <= row.size()) return fitted_beside_row_names(heading, row, separator);
  // Tabs also line columns up, so a row with fewer of them shows little.
  if (row.numbers() == 0 || (separator == '\t' && std::ranges::count(names, "") > 0))
    return std::nullopt;
  return Layout{separator,        names.size(), row.size(),
                std::move(names), {},           /*allows_short_rows=*/true};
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

std::size_t Layout::index_column() const {
  const auto named = std::ranges::find_if_not(headings, &std::string::empty);
  return named == headings.end() ? 0 : static_cast<std::size_t>(named - headings.begin());
}

std::optional<Layout> layout_under(std::string_view heading, bool is_comment, std::string_view row,
                                   const LayoutHints& hints) {
  std::optional<Layout> found;
  std::optional<Layout> of_other_width;
  for (const char separator : kSeparators) {
    if (!may_separate(separator, row, hints)) continue;
    std::optional<Layout> layout = separator == kBlanks
                                       ? layout_between_blanks(heading, is_comment, row, hints)
                                       : layout_with(separator, heading, row, hints);
    if (layout) {
      found = std::move(layout);
      // Tabs with no heading between them may only be there to line the columns up.
      if (separator != '\t' || std::ranges::count(found->headings, "") == 0) break;
    } else if (separator != kBlanks && !of_other_width && !found) {
      of_other_width = layout_of_other_width(separator, heading, row);
    }
  }
  // Split at blanks, a heading with commas and a short row could fit by chance.
  const auto has_words = [](const Cell& cell) {
    return cell.kind == CellKind::kWord && cell.text.find(' ') != std::string::npos;
  };
  const bool is_by_chance =
      found && found->separator == kBlanks && of_other_width && of_other_width->width > 2 &&
      (of_other_width->separator != '\t' || std::ranges::any_of(Cells(row, '\t'), has_words));
  return found && !is_by_chance ? found : of_other_width;
}

Layout layout_of_row(std::string_view row, const LayoutHints& hints) {
  Layout best;
  std::optional<std::ptrdiff_t> best_merit;
  // In "1,5<TAB>2,5" the commas are decimal ones, so tabs come first here.
  for (const char separator : {'\t', ';', ',', '|', kBlanks}) {
    if (!may_separate(separator, row, hints)) continue;
    if (separator == '\t' && !hints.separator && is_aligned_by_tabs(row)) continue;
    Cells cells(row, separator);
    if (separator == kBlanks) cells.split_touching_numbers();
    const std::ptrdiff_t merit = merit_of(cells, separator);
    if (best_merit && merit <= *best_merit) continue;
    best = {.separator = separator, .width = cells.size(), .least_width = cells.filled()};
    if (separator == kBlanks) best.alignment = alignment_of(cells);
    best_merit = merit;
    // Blanks would find the 2 of "run 2" too, so they count only if this leaves numbers joined.
    if (merit > 0 && std::cmp_equal(merit, cells.numbers())) break;
  }
  return best;
}

Layout layout_of_heading(std::string_view heading, const LayoutHints& hints) {
  const auto separates = [&](char separator) { return may_separate(separator, heading, hints); };
  const char separator = *std::ranges::find_if(kSeparators, separates);
  Layout layout = with_headings(separator, separator == kBlanks
                                               ? ways_to_split(heading, hints.heading, {}).front()
                                               : split_at(heading, separator));
  layout.allows_short_rows = separator != kBlanks;
  return layout;
}

}  // namespace sextant
