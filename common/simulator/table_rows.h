// Puts a simulation's files through the table reader.
#pragma once

#include <optional>
#include <string_view>

#include "common/simulator/reading.h"
#include "common/table/table_reader.h"

namespace sextant {
namespace v1 {
class OutputSpec;
}

/// The character that the key `separator` names, if it is given.
[[nodiscard]] std::optional<char> separator_of(const v1::OutputSpec& output);

void read_tables(const ResultFiles& files, TableQuery query, const TableReader::TakeRow& take_row);

/// Points the origin at a part of the row, which may have several lines.
void point_at(std::string_view part, const TableRow& row, Origin& origin);

}  // namespace sextant
