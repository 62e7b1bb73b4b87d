// What a table's rows have looked like, and so whether another line is one of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "common/table/layout.h"
#include "common/text/printed_digits.h"
#include "common/text/text_file.h"

namespace sextant {

/// Between the first two, a line is a damaged row. That gives no value, but neither is it passed
/// over, since an earlier row would then stand in for the result.
enum class RowFit : std::uint8_t {
  kRow,
  kText,
  kWrongWidth,
  /// It has words where the table has numbers, as "4 diverged" does.
  kWords,
  /// It has a label where the other rows have a number, so it may be a summary.
  kLabelled,
  kOpenQuote,
  kTooLong,
  kCutShort,
  kMayBeCutShort,
};

/// The lines since a table's last row. Comments count as neither kind.
struct Gap {
  std::size_t text_lines = 0;
  std::size_t blank_lines = 0;

  [[nodiscard]] bool is_none() const { return text_lines + blank_lines == 0; }
  [[nodiscard]] bool begins_paragraph() const { return text_lines > 0 && blank_lines > 0; }
};

/// The first column, which in most tables is a step, a time or a node's number that rises.
class RowIndex {
 public:
  void add(const Cell& cell);

  /// Whether a row that begins with this cell would be no later than the last one.
  [[nodiscard]] bool goes_back_to(const Cell& cell) const;
  /// The same, and enough rows have risen for that to mean a new start.
  [[nodiscard]] bool restarts_at(const Cell& cell) const {
    return rises_ > 0 && goes_back_to(cell);
  }
  /// Whether it would be far ahead of any step so far.
  [[nodiscard]] bool leaps_to(const Cell& cell) const;
  /// Whether the index counts in whole numbers, and this is none.
  [[nodiscard]] bool cannot_be(const Cell& cell) const;

 private:
  std::optional<double> last_;
  bool is_index_ = true;
  bool has_repeats_ = false;
  bool is_whole_ = true;
  std::size_t rises_ = 0;
  double largest_rise_ = 0.0;
};

class RowPattern {
 public:
  /// With `allows_labels`, a row may begin with a word although the others begin with a number.
  explicit RowPattern(bool allows_labels)
      : has_labels_(allows_labels), keeps_labels_(allows_labels) {}

  /// Splits the line into `cells`, and judges it.
  [[nodiscard]] RowFit fit(const TextLine& line, const Layout& layout, Gap gap, Cells& cells) const;
  void add(const Cells& row, const Layout& layout);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] bool has_labels() const { return has_labels_; }
  [[nodiscard]] const RowIndex& index() const { return index_; }

 private:
  struct Column {
    bool has_numbers = false;
    bool has_text = false;
  };

  void split(std::string_view line, const Layout& layout, Cells& cells) const;
  /// The cells that have text where the rows so far had plain numbers, or no cell.
  [[nodiscard]] std::size_t stray_words(const Cells& cells) const;
  [[nodiscard]] RowFit fit_of_numbered(const TextLine& line, const Layout& layout, Gap gap,
                                       const Cells& cells) const;
  [[nodiscard]] RowFit fit_among_numbered(const Layout& layout, Gap gap, const Cells& cells) const;
  [[nodiscard]] RowFit fit_among_labelled(const TextLine& line, const Layout& layout, Gap gap,
                                          const Cells& cells) const;
  [[nodiscard]] RowFit fit_of_end(const TextLine& line, const Cells& cells) const;

  std::vector<Column> columns_;
  std::size_t rows_ = 0;
  bool has_labels_;
  bool keeps_labels_;
  bool has_colons_ = false;
  RowIndex index_;
  PrintedDigits last_column_;
};

}  // namespace sextant
