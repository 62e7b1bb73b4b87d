// Puts a simulation's files through the table reader.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "common/simulator/reading.h"
#include "common/table/table_reader.h"

namespace sextant {

void read_tables(const ResultFiles& files, TableQuery query, const TableReader::TakeRow& take_row,
                 const TableReader::TakeText& take_text = {});

/// For each file that takes up the history of the one before it, the time of its first row. A
/// solver that is restarted from an earlier time writes the rows after that time again.
[[nodiscard]] std::vector<std::optional<double>> restart_times(const ResultFiles& files,
                                                               const TableQuery& query);

/// Points the origin at a part of the row, which may have several lines.
void point_at(std::string_view part, const TableRow& row, Origin& origin);

}  // namespace sextant
