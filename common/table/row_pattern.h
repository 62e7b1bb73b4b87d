// What a table's rows have looked like, and so whether another line is one of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "common/table/layout.h"
#include "common/table/row_index.h"
#include "common/text/printed_digits.h"
#include "common/text/text_file.h"

namespace sextant {

/// Apart from the first two, a line is a damaged row. That gives no value, but neither is it passed
/// over, since an earlier row would then stand in for the result.
enum class RowFit : std::uint8_t {
  kRow,
  kText,
  kWrongWidth,
  /// It has the table's width, but its cells stand in other columns than their count gives them.
  kMisplaced,
  /// Some of its numbers touch, and nothing shows where one ends.
  kTouching,
  /// It has words where the table has numbers, as "4 diverged" does.
  kWords,
  /// It has a label where the other rows have a number, so it may be a summary.
  kLabelled,
  kOpenQuote,
  kTooLong,
  kCutShort,
  kMayBeCutShort,
};

/// The lines since a table's last row. Comments and known remarks are not counted.
struct Gap {
  std::size_t text_lines = 0;
  std::size_t blank_lines = 0;
  /// Those that begin another section or table for certain.
  std::size_t titles = 0;

  [[nodiscard]] bool is_none() const { return text_lines + blank_lines == 0; }
  [[nodiscard]] bool begins_paragraph() const { return text_lines > 0 && blank_lines > 0; }
};

class RowPattern {
 public:
  /// With `allows_labels`, a row may begin with a word although the others begin with a number.
  RowPattern(Layout layout, bool allows_labels)
      : layout_(std::move(layout)), columns_(layout_.width), allows_labels_(allows_labels) {}

  /// Splits the line into `cells`, and judges it.
  [[nodiscard]] RowFit fit(const TextLine& line, Gap gap, Cells& cells) const;
  void add(const Cells& row);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] bool has_labels() const { return allows_labels_ || has_labels_; }
  [[nodiscard]] const RowIndex& index() const { return index_; }
  /// The cell by which the line would go on with the index.
  [[nodiscard]] const Cell& index_in(const Cells& cells) const;
  /// Whether it would, also behind one cell too many.
  [[nodiscard]] bool goes_on_with(const Cells& cells, double steps) const;

 private:
  struct Column {
    bool has_numbers = false;
    bool has_text = false;
  };

  [[nodiscard]] bool is_delimited() const { return layout_.separator != kBlanks; }
  /// kRow if each cell is in its column then.
  [[nodiscard]] RowFit split(std::string_view line, Gap gap, Cells& cells) const;
  [[nodiscard]] RowFit split_at_blanks(std::string_view line, Gap gap, Cells& cells) const;
  [[nodiscard]] RowFit place(bool has_width, Gap gap, Cells& cells) const;
  /// The cells that have text where the rows so far had plain numbers, or no cell.
  [[nodiscard]] std::size_t stray_words(const Cells& cells) const;
  [[nodiscard]] bool has_new_label(const Cells& cells) const;
  /// The first line with a label, and as many words as numbers where the rows have only numbers.
  [[nodiscard]] bool is_setting(const Cells& cells) const;
  /// For cells that are in their columns.
  [[nodiscard]] bool is_row(std::string_view text, const Cells& cells) const;
  /// For a line that is no row.
  [[nodiscard]] bool is_damaged_row(const TextLine& line, bool has_width, Gap gap,
                                    const Cells& cells) const;
  [[nodiscard]] bool is_damaged_labelled_row(const TextLine& line, bool has_width, Gap gap,
                                             const Cells& cells) const;
  [[nodiscard]] bool is_damaged_among_labels(const TextLine& line, bool has_width, Gap gap,
                                             const Cells& cells) const;
  [[nodiscard]] bool has_new_colon(const Cells& cells) const;
  [[nodiscard]] std::size_t columns_of_numbers() const;
  [[nodiscard]] RowFit fit_without_numbers(std::string_view text, bool has_width, Gap gap,
                                           const Cells& cells) const;
  [[nodiscard]] bool is_damaged_numbered_row(std::string_view text, Gap gap,
                                             const Cells& cells) const;
  [[nodiscard]] RowFit fit_of_end(const TextLine& line, const Cells& cells) const;

  /// Its alignment and its least width follow the rows.
  Layout layout_;
  std::vector<Column> columns_;
  bool allows_labels_;
  std::size_t rows_ = 0;
  bool has_labels_ = true;
  /// Unlike prose, some row with a label had numbers in half of its cells.
  bool keeps_labels_ = false;
  bool has_colons_ = false;
  RowIndex index_;
  PrintedDigits last_column_;
};

}  // namespace sextant
