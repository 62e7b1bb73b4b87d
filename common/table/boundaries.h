// Whether a line of words between two rows of the same shape begins another table.
#pragma once

#include <cstdint>

#include "common/table/row_pattern.h"
#include "common/table/text_table.h"

namespace sextant {

enum class Boundary : std::uint8_t {
  /// The words are a remark, and the table goes on.
  kNone,
  kUncertain,
  kCertain,
};

/// A second run's heading begins as the first one's does, or has several of its names.
[[nodiscard]] bool has_names_in_common(const Layout& first, const Layout& second);

/// `next` is the table that the words would begin, and `first` the index in its first row.
[[nodiscard]] Boundary boundary_at_heading(const TextTable& current, const RowIndex& index,
                                           const TextTable& next, const Cell& first);

/// For text that has no heading in it, and would give the rows below it this title.
[[nodiscard]] Boundary boundary_at_text(const TextTable& current, const RowIndex& index, Gap gap,
                                        const Title& title, const Cell& first);

}  // namespace sextant
