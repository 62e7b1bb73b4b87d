#include "common/table/row_pattern.h"

#include <re2/re2.h>

#include <algorithm>

#include "common/table/line_kinds.h"
#include "common/table/summaries.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// So few lines of text, such as a warning, need not end a table.
constexpr std::size_t kLinesOfRemark = 3;
/// So many end it, unless a whole row follows. It is more than a page's header or a warning has.
constexpr std::size_t kLinesOfPage = 12;

/// Such as "N/A" in a table of one column, or "fine,failed" in one whose rows have labels.
bool has_no_values(const Cells& cells, bool has_labels) {
  const std::size_t labels = has_labels && cells.size() > 1 ? 1 : 0;
  const auto is_void = [](const Cell& cell) {
    return cell.kind == CellKind::kNoValue || cell.kind == CellKind::kEmpty;
  };
  return cells.filled() > 0 &&
         std::all_of(cells.begin() + static_cast<std::ptrdiff_t>(labels), cells.end(), is_void);
}

/// Whether what comes before the first separator is like "98.4% CPU" or "2 atoms were lost".
bool is_sentence(std::string_view line, char separator) {
  const Cells words(trim(line).substr(0, trim(line).find(separator)), kBlanks);
  const std::size_t plain_words = words.size() - words.numbers();
  return plain_words > 1 || (plain_words == 1 && words[0].kind == CellKind::kNumberWithText);
}

/// Whether so many numbers are followed by words alone. With fewer than three, it may be a
/// sentence.
bool ends_in_remark(const Cells& cells, std::size_t width) {
  const auto end = cells.begin() + static_cast<std::ptrdiff_t>(width);
  return width > 2 && cells.numbers() == width &&
         std::all_of(cells.begin(), end,
                     [](const Cell& cell) { return cell.kind == CellKind::kNumber; });
}

/// Such as "12.34567.890" or "1.500*******". A date has two points too, but is shorter.
bool has_inseparable_numbers(const Cell& cell) {
  static const RE2 kTouching(R"(^[-+]?\d*\.\d{2,}(?:[eE][-+])?\d{2,}\.\d{2}|\d\*{3}|\*{3}[-.\d])");
  return !cell.is_quoted && RE2::PartialMatch(cell.text, kTouching) && cell.text.size() > 10;
}

}  // namespace

RowFit RowPattern::fit(const TextLine& line, Gap gap, Cells& cells) const {
  const std::string_view text = trim(line.text);
  // Most lines of a log are prose, and splitting them would take most of the time.
  if (rows_ > 0 && !is_delimited() && is_prose(text, layout_.width + 1) && !has_labels() &&
      std::ranges::none_of(columns_, &Column::has_text))
    return RowFit::kText;
  RowFit fit = split(line.text, gap, cells);
  const bool has_width = fit == RowFit::kRow;
  if (cells.numbers() == 0) return fit_without_numbers(text, has_width, gap, cells);
  if (is_setting(cells)) return RowFit::kText;
  if (!has_width || !is_row(text, cells)) {
    const bool is_misplaced = fit == RowFit::kMisplaced && gap.titles == 0 &&
                              gap.text_lines <= kLinesOfRemark && !is_remark(text) &&
                              (cells.numbers() == cells.size() || goes_on_with(cells, kUsualStep));
    if (!is_misplaced && !is_damaged_row(line, has_width, gap, cells)) return RowFit::kText;
    if (has_width) fit = has_new_label(cells) ? RowFit::kLabelled : RowFit::kWords;
  }
  if (line.is_too_long) return RowFit::kTooLong;
  if (cells.has_open_quote()) return RowFit::kOpenQuote;
  if (!line.has_line_end && cells.size() < layout_.least_width) return RowFit::kCutShort;
  // In a later row, they show in its width.
  if (rows_ == 0 && !is_delimited() && std::ranges::any_of(cells, has_inseparable_numbers))
    return RowFit::kTouching;
  return fit == RowFit::kRow ? fit_of_end(line, cells) : fit;
}

RowFit RowPattern::fit_without_numbers(std::string_view text, bool has_width, Gap gap,
                                       const Cells& cells) const {
  if (rows_ == 0 || !gap.is_none()) return RowFit::kText;
  // As pandas prints in place of the rows that it leaves out.
  if (is_rule(text))
    return text.starts_with("..") && cells.size() > 1 ? RowFit::kWords : RowFit::kText;
  return has_width && cells.size() >= layout_.least_width && has_no_values(cells, has_labels())
             ? RowFit::kRow
             : RowFit::kText;
}

RowFit RowPattern::split(std::string_view line, Gap gap, Cells& cells) const {
  if (!is_delimited()) return split_at_blanks(line, gap, cells);
  const auto has_width = [&] {
    return cells.filled() <= layout_.width && cells.size() >= layout_.least_width;
  };
  cells.split(line, layout_.separator);
  if (has_width()) return RowFit::kRow;
  if (layout_.separator == '\t' && rows_ > 0 && std::ranges::none_of(columns_, &Column::has_text)) {
    // Tabs that line numbers up are one more or less as the numbers get shorter or longer.
    cells.split(line, kBlanks);
    if (has_width() && cells.numbers() == cells.size()) return RowFit::kRow;
    cells.split(line, layout_.separator);
  }
  // CSV leaves out the empty cells at a row's end. Below text, a short line may be anything.
  const bool is_short_row = cells.size() < layout_.width && cells.size() > 1 &&
                            gap.text_lines == 0 && layout_.allows_short_rows &&
                            (allows_labels_ || cells.are_mostly_numbers());
  return is_short_row ? RowFit::kRow : RowFit::kWrongWidth;
}

RowFit RowPattern::split_at_blanks(std::string_view line, Gap gap, Cells& cells) const {
  cells.split(line, kBlanks);
  if (cells.size() != layout_.width) cells.split_touching_numbers();
  if (cells.size() > layout_.width &&
      (rows_ == 0 || std::ranges::any_of(columns_, &Column::has_text))) {
    Cells joined = cells;
    joined.join_words();
    if (joined.size() == layout_.width) cells = std::move(joined);
  }
  // A remark may follow a whole row, as "converged" does the last.
  if (cells.size() > layout_.width && rows_ > 0 && index_.goes_on_to(cells[0], kUsualStep) &&
      ends_in_remark(cells, layout_.width))
    cells.keep_first(layout_.width);
  const bool has_width = cells.size() == layout_.width;
  if (layout_.alignment.empty()) return has_width ? RowFit::kRow : RowFit::kWrongWidth;
  std::size_t in_place = 0;
  while (has_width && in_place < cells.size() &&
         cells.span(in_place).overlaps(layout_.alignment[in_place]))
    ++in_place;
  return in_place == layout_.width ? RowFit::kRow : place(has_width, gap, cells);
}

RowFit RowPattern::place(bool has_width, Gap gap, Cells& cells) const {
  const std::vector<std::optional<std::size_t>> columns = columns_of(cells, layout_.alignment);
  const auto astray =
      static_cast<std::size_t>(std::ranges::count(columns, std::optional<std::size_t>()));
  const bool has_control = !columns.front() && cells.may_begin_with_carriage_control() &&
                           cells.span(0).end < layout_.alignment.front().begin;
  // Below a rule or a remark, a line without an index may hold totals.
  const bool is_in_table =
      gap.text_lines == 0 || columns[has_control ? 1 : 0] <= layout_.index_column();
  if (astray == (has_control ? 1 : 0) && is_in_table && columns.back()) {
    // A short row may have lost a cell from its middle, unless a gap shows that all are in place.
    const std::size_t reached = columns.back().value_or(0) + 1;
    if (reached >= layout_.least_width || reached > cells.size() - astray) {
      cells.move_to(columns);
      return RowFit::kRow;
    }
  }
  if (!has_width) return RowFit::kWrongWidth;
  // One cell has no column, at either end, and so the others are each one place off.
  const bool is_shifted =
      astray == 1 && (columns[1] == 0 || columns[cells.size() - 2] == cells.size() - 1);
  return is_shifted && (!has_equal_gaps(cells) || cells.span(0).end < layout_.alignment[0].begin)
             ? RowFit::kMisplaced
             : RowFit::kRow;
}

std::size_t RowPattern::stray_words(const Cells& cells) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < cells.size() && rows_ > 0; ++i) {
    // A unit may follow a result. It does not follow an index, as in "98.4% CPU use".
    const bool is_text = i > 0 || !has_labels() ? cells[i].kind == CellKind::kWord : false;
    const bool is_for_numbers =
        i >= columns_.size() || (columns_[i].has_numbers && !columns_[i].has_text);
    const bool has_unit = i == 0 && cells[i].kind == CellKind::kNumberWithText;
    count += (is_text || has_unit) && is_for_numbers ? 1 : 0;
  }
  return count;
}

bool RowPattern::has_new_label(const Cells& cells) const {
  return cells.begin_with_label() && !has_labels();
}

/// Such a line names its own numbers, unless they make a whole row.
bool RowPattern::has_new_colon(const Cells& cells) const {
  return cells[0].text.ends_with(':') && !has_colons_;
}

std::size_t RowPattern::columns_of_numbers() const {
  return static_cast<std::size_t>(std::ranges::count(columns_, false, &Column::has_text));
}

bool RowPattern::is_setting(const Cells& cells) const {
  return cells.begin_with_label() && rows_ > 0 && !columns_[0].has_text && allows_labels_ &&
         stray_words(cells) >= cells.numbers();
}

const Cell& RowPattern::index_in(const Cells& cells) const {
  return cells[std::min(layout_.index_column(), cells.size() - 1)];
}

bool RowPattern::goes_on_with(const Cells& cells, double steps) const {
  if (cells.size() > layout_.width + 1) return false;
  return index_.goes_on_to(index_in(cells), steps) || index_.goes_on_to(cells[0], steps) ||
         (cells.size() > 1 && (cells.size() == layout_.width + 1 || cells.begin_with_label()) &&
          index_.goes_on_to(cells[1], kUsualStep));
}

bool RowPattern::is_row(std::string_view text, const Cells& cells) const {
  if (std::ranges::all_of(cells, [](const Cell& cell) { return cell.kind == CellKind::kNumber; }))
    return true;
  if (has_new_label(cells)) return false;
  const std::size_t strays = stray_words(cells);
  // In a CSV, a label may be any text.
  if (is_delimited() && layout_.width > 2 && columns_[0].has_text && strays == 0) return true;
  if ((rows_ > 0 && has_new_colon(cells)) || is_remark(text)) return false;
  if (strays == 0) return true;
  // A word fails its own column. Between blanks, it may also have pushed the others along.
  return is_delimited() &&
         (cells[0].kind != CellKind::kNumberWithText || !is_sentence(text, layout_.separator));
}

bool RowPattern::is_damaged_row(const TextLine& line, bool has_width, Gap gap,
                                const Cells& cells) const {
  const std::string_view text = trim(line.text);
  if (gap.titles > 0 || (gap.text_lines > kLinesOfPage && !is_delimited()) ||
      (is_rule(text) && !gap.is_none()))
    return false;
  const bool is_numbers = cells.are_mostly_numbers();
  // Most lines of a log are prose.
  if (!is_numbers && cells.begin_with_label() && !has_labels() && cells.size() != layout_.width &&
      cells.size() != layout_.width + 1)
    return false;
  if (is_remark(text)) return false;
  if (!cells.begin_with_label()) return is_damaged_numbered_row(text, gap, cells);
  return !is_summary_label(cells[0].text) && is_damaged_labelled_row(line, has_width, gap, cells);
}

bool RowPattern::is_damaged_labelled_row(const TextLine& line, bool has_width, Gap gap,
                                         const Cells& cells) const {
  const bool is_numbers = cells.are_mostly_numbers();
  const bool is_statement = has_new_colon(cells);
  // A whole row behind a tag.
  if (cells.size() == layout_.width + 1 &&
      cells.numbers() + (is_statement ? 0 : 1) >= columns_of_numbers() &&
      goes_on_with(cells, kUsualStep))
    return true;
  if (has_labels()) return is_damaged_among_labels(line, has_width, gap, cells);
  if (is_numbers && goes_on_with(cells, kUsualStep) && cells.numbers() + 1 >= layout_.width)
    return !gap.begins_paragraph() || cells.numbers() == layout_.width;
  // Two cells are too few to tell a row from "Elapsed 12.5".
  const bool is_whole =
      is_numbers || (is_delimited() && has_width && layout_.width > 2 && stray_words(cells) <= 1);
  return gap.is_none() && is_whole && (has_width || cells.filled() >= layout_.width) &&
         (!is_statement || (!index_.is_known() && cells.numbers() == layout_.width));
}

bool RowPattern::is_damaged_among_labels(const TextLine& line, bool has_width, Gap gap,
                                         const Cells& cells) const {
  if (gap.begins_paragraph() && !is_delimited()) return false;
  if (cells.are_mostly_numbers()) return !has_new_colon(cells) || has_width;
  if (has_new_colon(cells)) return false;
  const bool is_sentence = has_sentence_marks(trim(line.text));
  if (has_width) return gap.is_none() && !is_sentence;
  // Its label may have a blank.
  const bool ends_as_row = cells.numbers() >= columns_of_numbers() &&
                           cells[cells.size() - 1].has_number() && !is_sentence;
  if (gap.is_none() && (is_delimited() || ends_as_row)) return true;
  return !is_delimited() && stray_words(cells) == 0 && (!line.has_line_end || cells.numbers() > 1);
}

/// For a line that begins with a number, as a timing or a page's header may too.
bool RowPattern::is_damaged_numbered_row(std::string_view text, Gap gap, const Cells& cells) const {
  const std::size_t strays = stray_words(cells);
  // Asterisks before words mark a remark, and are no count that has outgrown its field.
  if (strays > 0 && cells[0].text.starts_with('*')) return false;
  const bool has_unit = cells[0].kind == CellKind::kNumberWithText && strays > 0;
  if (is_delimited()) {
    const bool has_ended = layout_.headings.empty() && gap.text_lines > 0 && rows_ == 1;
    return !has_ended && (!has_unit || !is_sentence(text, layout_.separator));
  }
  // By itself, a 0 or a 1 moved a line printer's paper.
  if ((text == "0" || text == "1") && !layout_.alignment.empty() &&
      !goes_on_with(cells, kUsualStep))
    return false;

  if (cells.are_mostly_numbers()) {
    const bool is_near = gap.text_lines <= kLinesOfRemark && !index_.is_known() &&
                         cells.size() + 1 >= layout_.width && cells.size() <= layout_.width + 1;
    return !gap.begins_paragraph() || is_near || goes_on_with(cells, kLongStep);
  }
  if (strays == 0 && index_.goes_on_to(cells[0], kUsualStep) && gap.text_lines <= kLinesOfRemark)
    return true;
  // A row that breaks off in words begins with its index, which a table with labels has none of.
  if (gap.begins_paragraph() || index_.goes_back_to(cells[0]) ||
      (rows_ > 0 && !columns_[layout_.index_column()].has_numbers) ||
      (rows_ > 0 && has_labels() && !allows_labels_ && cells.size() != layout_.width))
    return false;
  return strays <= 1 || (gap.is_none() && !has_unit);
}

/// A file whose writer was stopped, or whose disk is full, can end in the middle of a number.
RowFit RowPattern::fit_of_end(const TextLine& line, const Cells& cells) const {
  if (cells.has_open_bracket()) return RowFit::kCutShort;
  const Cell& last = cells[cells.size() - 1];
  if (line.has_line_end || last.text.end() != line.text.end() || !last.has_number())
    return RowFit::kRow;
  const Truncation truncation = last_column_.truncation_of(last.text);
  if (truncation == Truncation::kNone) return RowFit::kRow;
  return truncation == Truncation::kCertain ? RowFit::kCutShort : RowFit::kMayBeCutShort;
}

void RowPattern::add(const Cells& row) {
  for (std::size_t i = 0; i < std::min(row.size(), layout_.width); ++i) {
    if (row[i].kind == CellKind::kEmpty) continue;
    Column& column = columns_[i];
    column.has_numbers = column.has_numbers || row[i].has_number();
    column.has_text = column.has_text || row[i].kind == CellKind::kWord ||
                      row[i].kind == CellKind::kNumberWithText;
    if (layout_.alignment.empty()) continue;
    Span& span = layout_.alignment[i];
    const bool was_in_place = span.overlaps(row.span(i));
    span = {std::min(span.begin, row.span(i).begin), std::max(span.end, row.span(i).end)};
    const bool runs_into_another =
        (i > 0 && span.overlaps(layout_.alignment[i - 1])) ||
        (i + 1 < layout_.width && span.overlaps(layout_.alignment[i + 1]));
    if (!was_in_place || runs_into_another) layout_.alignment.clear();
  }
  ++rows_;
  keeps_labels_ = keeps_labels_ ||
                  (row.begin_with_label() && row.size() > 2 && 2 * row.numbers() >= row.size());
  has_labels_ = keeps_labels_ || row.begin_with_label();
  // Between blanks, a line of prose looks too much like a row with a label.
  allows_labels_ = allows_labels_ || (row.begin_with_label() && is_delimited());
  has_colons_ = has_colons_ || row[0].text.ends_with(':');
  if (index_in(row).kind != CellKind::kEmpty) index_.add(index_in(row));
  if (const Cell& last = row[row.size() - 1]; last.has_number()) last_column_.add(last.text);
}

}  // namespace sextant
