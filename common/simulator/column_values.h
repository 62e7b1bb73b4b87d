// Goes through the cells of one column, in all tables that have it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/simulator/table_column.h"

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
  HeadingMatch match = HeadingMatch::kExact;
  /// See TableQuery.
  bool takes_labelled_lines = false;
  /// In place of the output's own.
  std::optional<char> separator;
};

/// How the tables that have the column differ from one another, whatever the range.
struct TableSurvey {
  std::size_t tables = 0;
  bool has_whole_row = false;
  /// Some line has the last word of the heading, so that it may be in a heading of several lines.
  bool has_last_word = false;
  /// The first table that holds another quantity than the one before it.
  std::optional<std::size_t> unrelated;
  /// What tells that table from the one before it.
  std::string difference;
  /// The first table that may be the rest of the one before it, or may be another.
  std::optional<std::size_t> uncertain;
  /// The last table is such a one, and its own heading lacks the column.
  bool ends_under_other_heading = false;
  bool have_other_headings = false;
  /// If no table has, each is a step rather than a run.
  bool has_several_rows = false;
  /// A table without a heading has tabs that may be empty cells, or may line its columns up.
  bool has_spare_tabs = false;
  /// Each row of a table without a heading is like "0,75", which may be one number or two.
  bool may_have_decimal_commas = false;
  /// The last of those in the range.
  std::shared_ptr<const TableOrigin> origin;
};

[[nodiscard]] TableChoice table_choice_of(const v1::OutputSpec& output);

TableSurvey read_column_values(const ResultFiles& files, const v1::OutputSpec& output,
                               const ColumnSearch& search, const TakeReading& take);

}  // namespace sextant
