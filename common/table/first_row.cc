#include "common/table/first_row.h"

#include <algorithm>
#include <utility>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

bool are_units(const std::vector<std::string>& names) {
  const auto is_in_brackets = [](const std::string& name) {
    return name.empty() || name.starts_with('(') || name.starts_with('[');
  };
  return std::ranges::count(names, "-") > 0 || std::ranges::all_of(names, is_in_brackets);
}

/// Such as "[s] [1]", where 1 is the unit of a ratio.
bool are_units_with_ratio(const Cells& cells) {
  return cells.numbers() < cells.size() && std::ranges::all_of(cells, [](const Cell& cell) {
           return cell.has_number() ? without_brackets(cell.text) == "1"
                                    : cell.text.starts_with('[') || cell.text.starts_with('(');
         });
}

/// For a line that the user has not named as a heading.
bool are_headings(const std::vector<std::string>& names) {
  const bool are_all_same =
      names.size() > 1 && std::ranges::count(names, names[0]) == std::ssize(names);
  return !are_units(names) && !are_all_same &&
         std::ranges::none_of(names, [](const std::string& name) {
           return looks_like_number(name) && !name.starts_with("1/");
         });
}

/// Prose has numbers too, but not in most of its words.
bool has_enough_numbers(const Cells& cells, char separator) {
  const auto is_plain = [](const Cell& cell) {
    return cell.kind == CellKind::kNumber ||
           (cell.has_number() && std::ranges::count(cell.text, ' ') < 2);
  };
  const auto numbers = static_cast<std::size_t>(std::ranges::count_if(cells, is_plain));
  const auto empty =
      static_cast<std::size_t>(std::ranges::count(cells, CellKind::kEmpty, &Cell::kind));
  return numbers > 0 && 2 * numbers + (separator == kBlanks ? 0 : 1) > cells.size() - empty;
}

/// Such as CalculiX's title "stresses (elem,sxx,syy) for set BEAM and time 0.5".
bool is_phrase(std::string_view line) {
  return line.find_first_of(";\t") == std::string_view::npos &&
         line.find(") ") != std::string_view::npos &&
         std::ranges::count_if(split_words(line), is_function_word) > 1;
}

bool is_set_in_columns(std::string_view line) {
  return line.find("   ") != std::string_view::npos && Cells(line, kBlanks).size() > 2;
}

/// Such as "2 atoms were lost, 3" or "** step 3".
bool begins_as_sentence(const Cells& cells) {
  if (cells[0].text.starts_with('*')) return cells.numbers() < cells.filled();
  return cells[0].kind == CellKind::kNumberWithText && std::ranges::count(cells[0].text, ' ') > 1;
}

/// A line of words above a line of numbers is often prose, unless the user has named a heading in
/// it.
bool is_likely_table(const FirstRow& row, const LineAbove& heading, const Layout& layout,
                     const Cells& cells) {
  if (layout.width < row.query.least_width || !are_headings(layout.headings)) return false;
  if (layout.separator != kBlanks) return true;
  if (cells[0].kind == CellKind::kNumberWithText && !cells.are_mostly_numbers()) return false;
  const char alone = layout_of_row(row.text, row.query.hints).separator;
  if ((alone != kBlanks && alone != '\t') || 2 * cells.numbers() < cells.filled()) return false;
  const bool is_clear = cells.are_mostly_numbers() && &heading == &row.above.nearest().front();
  return !cells.begin_with_label() || is_clear || row.query.takes_labelled_lines;
}

}  // namespace

std::optional<TextTable> FirstRow::under(const LineAbove& heading) const {
  const std::string_view names = trim(heading.text);
  if (!heading.is_sought && (is_phrase(names) || is_remark(names) || has_sentence_marks(names) ||
                             !spaced_title_in(names).empty()))
    return std::nullopt;
  std::optional<Layout> layout = layout_under(heading.text, heading.is_comment, text, query.hints);
  if (!layout || std::ranges::any_of(layout->headings, is_function_word)) return std::nullopt;
  Cells cells(text, layout->separator);
  if (layout->separator == kBlanks && cells.size() > layout->width) cells.join_words();
  if (are_units_with_ratio(cells)) return std::nullopt;
  if (cells.numbers() == 0 || (is_rule(trim(text)) && !heading.is_sought)) return std::nullopt;
  if (!heading.is_sought && !is_likely_table(*this, heading, *layout, cells)) return std::nullopt;
  return TextTable{
      .layout = std::move(*layout), .heading = std::string(names), .heading_line = heading};
}

std::optional<TextTable> FirstRow::under_any_heading() const {
  std::optional<TextTable> nearest;
  for (const LineAbove& line : above.nearest()) {
    nearest = under(line);
    // A line above the sought heading is no heading in its place.
    if (nearest || (line.is_sought && is_set_in_columns(trim(line.text)))) break;
  }
  const std::optional<LineAbove>& sought = above.sought();
  // After the first table, a mention far above is no heading.
  const bool is_sought_near =
      sought && (!follows_table || above.find(trim(sought->text)) != nullptr);
  std::optional<TextTable> wanted = is_sought_near ? under(*sought) : std::nullopt;
  // A table may have a heading and no rows, as when its run fails at once.
  const bool is_superseded = wanted && nearest && nearest->heading != wanted->heading &&
                             nearest->layout.begins_as(wanted->layout);
  if (is_superseded) return nearest;
  const bool are_others_wanted = !query.is_sought || follows_table;
  return wanted || !are_others_wanted ? wanted : nearest;
}

std::optional<TextTable> FirstRow::under_heading_that_does_not_fit() const {
  const std::optional<LineAbove>& sought = above.sought();
  if (!sought) return std::nullopt;
  // Prose has the name too, but neither just above a row, nor with its words set in columns.
  const std::string_view names = trim(sought->text);
  const bool is_in_columns = is_set_in_columns(names) && above.find(names) != nullptr;
  if (follows_table &&
      (!(above.nearest().front().is_sought || is_in_columns) || has_sentence_marks(names)))
    return std::nullopt;
  Layout layout = layout_of_heading(sought->text, query.hints);
  if (std::ranges::any_of(layout.headings, is_function_word)) return std::nullopt;
  const auto has_numbers_between = [&](char separator) {
    const Cells cells(text, separator);
    if ((cells.begin_with_label() && has_sentence_marks(trim(text))) || are_units_with_ratio(cells))
      return false;
    // Its label may have a blank.
    if (cells.numbers() > 1 && 2 * cells.numbers() >= cells.size() &&
        above.nearest().front().is_sought)
      return true;
    return query.hints.separator ? cells.numbers() > 0 : has_enough_numbers(cells, separator);
  };
  if (!has_numbers_between(layout_of_row(text, query.hints).separator) &&
      !has_numbers_between(layout.separator)) {
    return std::nullopt;
  }
  return TextTable{.layout = std::move(layout),
                   .heading = std::string(trim(sought->text)),
                   .heading_line = *sought};
}

std::optional<TextTable> FirstRow::without_heading() const {
  if ((query.is_sought && !follows_table) || text.find('=') != std::string_view::npos)
    return std::nullopt;
  Layout layout = layout_of_row(text, query.hints);
  const Cells cells(text, layout.separator);
  if (layout.least_width < query.least_width || is_rule(trim(text)) ||
      !has_enough_numbers(cells, layout.separator) || begins_as_sentence(cells) ||
      are_units_with_ratio(cells)) {
    return std::nullopt;
  }
  const bool is_plain_label =
      layout.separator != kBlanks && cells[0].text.find(' ') == std::string_view::npos;
  if (cells.begin_with_label() && !is_plain_label && !query.takes_labelled_lines)
    return std::nullopt;
  return TextTable{.layout = std::move(layout)};
}

}  // namespace sextant
