// A column of a CSV file, or of a table among other text.
#pragma once

#include <cstddef>
#include <string>
#include <variant>

#include "common/simulator/reading.h"

namespace sextant {

/// A heading, or a position from 0.
using Column = std::variant<std::string, std::size_t>;

/// Reads the column's cell of each row. A row that does not fit the table gives no value, since
/// its cells may have slipped.
void read_column(const ResultFile& file, const Column& column, const TakeReading& take);

}  // namespace sextant
