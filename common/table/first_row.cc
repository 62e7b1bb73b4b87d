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
  const bool is_clear = cells.are_mostly_numbers() && &heading == &row.above.lines().front();
  return !cells.begin_with_label() || is_clear || row.query.takes_labelled_lines;
}

}  // namespace

std::optional<TextTable> FirstRow::under(const LineAbove& heading) const {
  const std::string_view names = trim(heading.text);
  if (!heading.is_sought &&
      (is_message(names) || has_sentence_marks(names) || is_spaced_title(names)))
    return std::nullopt;
  std::optional<Layout> layout = layout_under(heading.text, text, query.hints);
  if (!layout || std::ranges::any_of(layout->headings, is_function_word)) return std::nullopt;
  Cells cells(text, layout->separator);
  if (!layout->has_width_of(cells)) cells.join_words();
  if (cells.numbers() == 0) return std::nullopt;
  if (cells.begin_with_label() && layout->separator == kBlanks && is_timing(trim(text)))
    return std::nullopt;
  if (!heading.is_sought && !is_likely_table(*this, heading, *layout, cells)) return std::nullopt;
  return TextTable{.layout = std::move(*layout),
                   .heading = std::string(names),
                   .heading_place = heading.place,
                   .is_heading_a_comment = heading.is_comment,
                   .title = above.spaced_title()};
}

std::optional<TextTable> FirstRow::under_any_heading() const {
  std::optional<TextTable> nearest;
  for (const LineAbove& line : above.lines()) {
    nearest = under(line);
    if (nearest) break;
  }
  const std::optional<LineAbove>& sought = above.sought();
  // After the first table, a mention far above is no heading.
  const bool is_sought_near = sought && (!follows_table || above.has(trim(sought->text)));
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
  if (follows_table && (!above.lines().front().is_sought || has_sentence_marks(sought->text)))
    return std::nullopt;
  Layout layout = layout_of_heading(sought->text, query.hints);
  if (std::ranges::any_of(layout.headings, is_function_word)) return std::nullopt;
  const auto has_numbers_between = [&](char separator) {
    const Cells cells(text, separator);
    if (cells.begin_with_label() && has_sentence_marks(trim(text))) return false;
    return query.hints.separator ? cells.numbers() > 0 : has_enough_numbers(cells, separator);
  };
  if (!has_numbers_between(layout_of_row(text, query.hints).separator) &&
      !has_numbers_between(layout.separator)) {
    return std::nullopt;
  }
  return TextTable{.layout = std::move(layout),
                   .heading = std::string(trim(sought->text)),
                   .heading_place = sought->place,
                   .title = above.spaced_title()};
}

std::optional<TextTable> FirstRow::without_heading() const {
  if ((query.is_sought && !follows_table) || text.find('=') != std::string_view::npos)
    return std::nullopt;
  Layout layout = layout_of_row(text, query.hints);
  const Cells cells(text, layout.separator);
  if (cells.filled() < query.least_width || !has_enough_numbers(cells, layout.separator) ||
      begins_as_sentence(cells)) {
    return std::nullopt;
  }
  const bool is_plain_label =
      layout.separator != kBlanks && cells[0].text.find(' ') == std::string_view::npos;
  if (cells.begin_with_label() && !is_plain_label && !query.takes_labelled_lines)
    return std::nullopt;
  return TextTable{.layout = std::move(layout), .title = above.nearest_title()};
}

}  // namespace sextant
