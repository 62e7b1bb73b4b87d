// A value as it was found in a simulation's files, with the place where it stands.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/text/numbers.h"

namespace sextant {

/// A file that a simulation wrote.
struct ResultFile {
  /// As the user knows it, such as "stdout".
  std::string name;
  std::filesystem::path path;

  /// "NAME, line 12"
  [[nodiscard]] std::string place(std::size_t line) const;
};

/// Shared, since each of a log's millions of readings names its file.
using SharedFile = std::shared_ptr<const ResultFile>;
/// Several files that count as one.
using ResultFiles = std::vector<SharedFile>;

struct Origin {
  /// Null if there is no place to name.
  SharedFile file;
  std::size_t line = 0;
  /// The bytes of that line that were read, as a terminal shows it.
  std::size_t offset = 0;
  std::size_t length = 0;
  /// Which of the line's values it is, such as "column 5 (Pyy)". It may be empty.
  std::string cell;
  /// The line of its table's heading, or 0 if the same file has none.
  std::size_t heading_line = 0;

  /// "md.log, line 8, column 5 (Pyy)"
  [[nodiscard]] std::string describe() const;
};

/// The table from which a value was read. If it was read from several, the last of them.
struct TableOrigin {
  /// Its title, its headings and its width, in words that stay the same for as long as those do.
  std::string description;
  /// The values that the keys `column`, `table` and `separator` would have for it, if any.
  std::string heading;
  std::string title;
  char separator = ' ';
  /// The lines just below it that have numbers and are no rows, such as a total.
  std::vector<std::string> passed_over;
};

/// A number, a list of numbers, or why there is neither.
struct Reading {
  ReadNumber number;
  Origin origin;
  /// How it was chosen among several, such as "the largest of 6 values".
  std::string choice;
  /// Nothing stands where the value should, and the origin is that of the nearest thing to it.
  bool is_missing = false;
  /// If it is set, `number` has neither a value nor a problem.
  std::optional<std::vector<double>> list = std::nullopt;
  /// The simulation shows no sign of this output, as opposed to one that cannot be read.
  bool is_absent = false;

  /// Null unless it is from a column.
  std::shared_ptr<const TableOrigin> table = nullptr;

  [[nodiscard]] bool has_value() const { return number.value || list; }
  [[nodiscard]] bool has_same_value(const Reading& other) const {
    return number.value == other.number.value && list == other.list;
  }
};

using Readings = std::map<std::string, Reading, std::less<>>;

/// Is given each value of one output, in the order of its files.
using TakeReading = std::function<void(const Reading&)>;

[[nodiscard]] Reading missing_value(std::string problem, Origin nearest = {});

/// "NAME has" or "NAME and 2 more files have", to begin a message.
[[nodiscard]] std::string files_have(const ResultFiles& files);

}  // namespace sextant
