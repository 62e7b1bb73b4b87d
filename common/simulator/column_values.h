// Goes through the cells of one column, in all tables that have it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/simulator/reading.h"

namespace sextant {
namespace v1 {
class OutputSpec;
}

/// The tables that have the column are numbered from 1.
struct TableRange {
  std::size_t first = 1;
  std::size_t last = SIZE_MAX;
};

struct ColumnSearch {
  TableRange tables;
  /// A heading may differ in letter case, and may have a unit.
  bool is_heading_loose = false;
  /// See TableQuery.
  bool takes_labelled_lines = false;
  /// In place of the output's own.
  std::optional<char> separator;
};

/// How the tables that have the column differ from one another, whatever the range.
struct TableSurvey {
  std::size_t tables = 0;
  /// The first table that holds another quantity than the one before it.
  std::optional<std::size_t> unrelated;
  /// The first table that may be the rest of the one before it, or may be another.
  std::optional<std::size_t> uncertain;
  bool have_other_headings = false;
  /// A table without a heading has tabs that may be empty cells, or may line its columns up.
  bool has_spare_tabs = false;
  /// Each row of a table without a heading is like "0,75", which may be one number or two.
  bool may_have_decimal_commas = false;
};

TableSurvey read_column_values(const ResultFiles& files, const v1::OutputSpec& output,
                               const ColumnSearch& search, const TakeReading& take);

}  // namespace sextant
