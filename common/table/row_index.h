// The first column, which in most tables is a step, a time or a node's number that rises.
#pragma once

#include <cstddef>
#include <optional>

#include "common/table/cells.h"

namespace sextant {

/// None unless the whole cell is a number as C prints it.
[[nodiscard]] std::optional<double> plain_value(const Cell& cell);

class RowIndex {
 public:
  void add(const Cell& cell);

  /// False once the column has fallen, or has had something else than a number.
  [[nodiscard]] bool is_known() const { return is_index_ && last_; }
  /// Whether a row that begins with this cell would be no later than the last one.
  [[nodiscard]] bool goes_back_to(const Cell& cell) const;
  /// The same, and enough rows have risen for that to mean a new start.
  [[nodiscard]] bool restarts_at(const Cell& cell) const {
    return rises_ > 0 && goes_back_to(cell);
  }
  /// Whether it would be earlier than the last one.
  [[nodiscard]] bool falls_to(const Cell& cell) const;
  /// Whether it would be the next row, within so many times the longest step so far.
  [[nodiscard]] bool goes_on_to(const Cell& cell, double steps) const;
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

/// For goes_on_to(): a solver seldom lengthens its step more than tenfold at once, and mostly not
/// more than twofold.
inline constexpr double kLongStep = 10;
inline constexpr double kUsualStep = 2;

}  // namespace sextant
