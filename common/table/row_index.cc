#include "common/table/row_index.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace sextant {

std::optional<double> plain_value(const Cell& cell) {
  double value = 0.0;
  const auto [end, error] = std::from_chars(cell.text.begin(), cell.text.end(), value);
  if (error != std::errc() || end != cell.text.end()) return std::nullopt;
  return value;
}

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

bool RowIndex::falls_to(const Cell& cell) const {
  return goes_back_to(cell) && plain_value(cell) != last_;
}

bool RowIndex::goes_on_to(const Cell& cell, double steps) const {
  const std::optional<double> value = plain_value(cell);
  if (!is_index_ || !last_ || !value || goes_back_to(cell) || cannot_be(cell)) return false;
  if (rises_ > 0) return *value - *last_ <= steps * largest_rise_;
  // A single row has mostly come one step from 0.
  return *last_ == 0 ? steps > kUsualStep : *value - *last_ <= kUsualStep * std::abs(*last_);
}

bool RowIndex::cannot_be(const Cell& cell) const {
  return is_index_ && is_whole_ && rises_ > 0 && cell.text.find('.') != std::string_view::npos;
}

}  // namespace sextant
