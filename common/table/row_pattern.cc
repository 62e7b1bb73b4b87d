#include "common/table/row_pattern.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "common/table/line_kinds.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

std::optional<double> plain_value(const Cell& cell) {
  double value = 0.0;
  const auto [end, error] = std::from_chars(cell.text.begin(), cell.text.end(), value);
  if (error != std::errc() || end != cell.text.end()) return std::nullopt;
  return value;
}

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

}  // namespace

void RowIndex::add(const Cell& cell) {
  if (!is_index_) return;
  const std::optional<double> value = plain_value(cell);
  is_index_ = value && (!last_ || *value >= *last_);
  if (!is_index_) return;
  is_whole_ = is_whole_ && cell.text.find('.') == std::string_view::npos;
  if (last_) {
    has_repeats_ = has_repeats_ || *value == *last_;
    rises_ += *value > *last_ ? 1 : 0;
    largest_rise_ = std::max(largest_rise_, *value - *last_);
  }
  last_ = value;
}

bool RowIndex::goes_back_to(const Cell& cell) const {
  const std::optional<double> value = plain_value(cell);
  return is_index_ && last_ && value && (*value < *last_ || (*value == *last_ && !has_repeats_));
}

bool RowIndex::leaps_to(const Cell& cell) const {
  // A solver seldom lengthens its step more than tenfold at once.
  constexpr double kLeap = 10;
  const std::optional<double> value = plain_value(cell);
  return is_index_ && last_ && rises_ > 0 && value && *value - *last_ > kLeap * largest_rise_;
}

bool RowIndex::cannot_be(const Cell& cell) const {
  return is_index_ && is_whole_ && rises_ > 0 && cell.text.find('.') != std::string_view::npos;
}

RowFit RowPattern::fit(const TextLine& line, const Layout& layout, Gap gap, Cells& cells) const {
  split(line.text, layout, cells);
  if (cells.numbers() == 0) {
    const bool is_in_table = rows_ > 0 && gap.is_none() && layout.has_width_of(cells);
    return is_in_table && has_no_values(cells, has_labels_) && !is_rule(line.text) ? RowFit::kRow
                                                                                   : RowFit::kText;
  }
  RowFit fit = RowFit::kText;
  if (!cells.begin_with_label()) {
    fit = fit_of_numbered(line, layout, gap, cells);
  } else if (has_labels_ || rows_ == 0) {
    fit = fit_among_labelled(line, layout, gap, cells);
  } else {
    fit = fit_among_numbered(layout, gap, cells);
  }
  if (fit == RowFit::kText) return fit;
  if (line.is_too_long) return RowFit::kTooLong;
  if (cells.has_open_quote()) return RowFit::kOpenQuote;
  if (fit == RowFit::kWrongWidth && !line.has_line_end && cells.filled() < layout.width)
    return RowFit::kCutShort;
  return fit == RowFit::kRow ? fit_of_end(line, cells) : fit;
}

void RowPattern::split(std::string_view line, const Layout& layout, Cells& cells) const {
  cells.split(line, layout.separator);
  if (layout.has_width_of(cells)) return;
  const bool has_text = rows_ == 0 || std::ranges::any_of(columns_, &Column::has_text);
  if (layout.separator == kBlanks && has_text) {
    cells.join_words();
  } else if (layout.separator == '\t' && !has_text) {
    // Tabs that line numbers up are one more or less as the numbers get shorter or longer.
    cells.split(line, kBlanks);
  } else {
    return;
  }
  if (!layout.has_width_of(cells)) cells.split(line, layout.separator);
}

std::size_t RowPattern::stray_words(const Cells& cells) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < cells.size() && rows_ > 0; ++i) {
    // A unit may follow a result. It does not follow an index, as in "98.4% CPU use".
    const bool is_text =
        cells[i].kind == CellKind::kWord || (i == 0 && cells[i].kind == CellKind::kNumberWithText);
    const bool is_for_numbers =
        i >= columns_.size() || (columns_[i].has_numbers && !columns_[i].has_text);
    count += is_text && is_for_numbers ? 1 : 0;
  }
  return count;
}

/// For a line that begins with a number, as a timing line or a page header may too.
RowFit RowPattern::fit_of_numbered(const TextLine& line, const Layout& layout, Gap gap,
                                   const Cells& cells) const {
  const std::size_t strays = stray_words(cells);
  const RowFit by_width = layout.has_width_of(cells) ? RowFit::kRow : RowFit::kWrongWidth;
  const auto has_text = [](const Cell& cell) { return cell.kind != CellKind::kNumber; };
  if (std::ranges::any_of(cells, has_text) && is_message(trim(line.text))) return RowFit::kText;
  if (strays == 0 && (by_width == RowFit::kRow || cells.are_mostly_numbers())) return by_width;
  // Asterisks before words mark a remark, and are no count that has outgrown its field.
  if (strays > 0 && cells[0].text.starts_with('*')) return RowFit::kText;
  const bool begins_as_prose = cells[0].kind == CellKind::kNumberWithText && strays > 0;
  if (layout.separator != kBlanks)
    return begins_as_prose && is_sentence(line.text, layout.separator) ? RowFit::kText : by_width;
  if (gap.begins_paragraph() || index_.goes_back_to(cells[0])) return RowFit::kText;
  // A row that breaks off in words begins with its index, which a table with labels has none of.
  if (by_width != RowFit::kRow && rows_ > 0 && !columns_[0].has_numbers) return RowFit::kText;
  if (strays > 1 && (begins_as_prose || !gap.is_none())) return RowFit::kText;
  return by_width == RowFit::kRow ? RowFit::kWords : by_width;
}

/// For a line with a label in a table whose rows have none, such as "mean 0.5" or "Elapsed 12 s".
RowFit RowPattern::fit_among_numbered(const Layout& layout, Gap gap, const Cells& cells) const {
  if (!gap.is_none() || cells[0].text.ends_with(':')) return RowFit::kText;
  // A whole row behind a mark, as in "best 3 0.5".
  if (layout.width > 1 && cells.numbers() == layout.width && cells.filled() == layout.width + 1)
    return RowFit::kWrongWidth;
  // Two cells are too few to tell a row from "Elapsed,12.5".
  const bool is_like_row = layout.separator != kBlanks && layout.width > 2 &&
                           cells.filled() == layout.width && stray_words(cells) <= 1;
  return is_like_row && !is_summary_label(cells[0].text) && !is_message(cells[0].text)
             ? RowFit::kLabelled
             : RowFit::kText;
}

RowFit RowPattern::fit_among_labelled(const TextLine& line, const Layout& layout, Gap gap,
                                      const Cells& cells) const {
  const std::string_view text = trim(line.text);
  // In a CSV, a label may be any text.
  const bool is_plain_row = layout.separator != kBlanks && layout.width > 2 && rows_ > 0 &&
                            columns_[0].has_text && cells.filled() == layout.width &&
                            stray_words(cells) == 0;
  if (is_plain_row) return RowFit::kRow;
  const bool has_new_colon = rows_ > 0 && !has_colons_ && cells[0].text.ends_with(':');
  if (has_new_colon || is_message(text) || (layout.separator == kBlanks && is_timing(text)))
    return RowFit::kText;
  // The label itself is in its place, also if the rows so far were numbered.
  const bool is_first_label =
      rows_ > 0 && !columns_[0].has_text && cells[0].kind == CellKind::kWord;
  const std::size_t strays =
      stray_words(cells) - (is_first_label && columns_[0].has_numbers ? 1 : 0);
  if (layout.has_width_of(cells)) {
    if (strays == 0 || layout.separator != kBlanks) return RowFit::kRow;
    return gap.is_none() && !has_sentence_marks(text) ? RowFit::kWords : RowFit::kText;
  }
  if (is_summary_label(cells[0].text)) return RowFit::kText;
  const bool is_split_label =
      layout.separator != kBlanks && cells.filled() > layout.width && gap.is_none();
  const bool is_short_row = strays == 0 && (!line.has_line_end || cells.numbers() > 1);
  return cells.are_mostly_numbers() || is_split_label || is_short_row ? RowFit::kWrongWidth
                                                                      : RowFit::kText;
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

void RowPattern::add(const Cells& row, const Layout& layout) {
  columns_.resize(layout.width);
  for (std::size_t i = 0; i < std::min(row.size(), layout.width); ++i) {
    Column& column = columns_[i];
    column.has_numbers = column.has_numbers || row[i].has_number();
    column.has_text = column.has_text || row[i].kind == CellKind::kWord ||
                      row[i].kind == CellKind::kNumberWithText;
  }
  ++rows_;
  // Between blanks, a line of prose looks too much like a row with a label.
  keeps_labels_ = keeps_labels_ || (row.begin_with_label() && layout.separator != kBlanks);
  has_labels_ = keeps_labels_ || row.begin_with_label();
  has_colons_ = has_colons_ || row[0].text.ends_with(':');
  index_.add(row[0]);
  if (const Cell& last = row[row.size() - 1]; last.has_number()) last_column_.add(last.text);
}

}  // namespace sextant
