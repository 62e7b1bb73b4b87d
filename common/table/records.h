// Joins the lines of a CSV row that has a line break inside a quoted cell.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <utility>

#include "common/text/text_file.h"

namespace sextant {

/// A log has stray quotes too. So lines are joined only if the quote opens at the start of a cell
/// and closes at the end of one. Otherwise they are passed on one by one.
class RecordJoiner {
 public:
  explicit RecordJoiner(std::function<void(const TextLine&)> take) : take_(std::move(take)) {}

  void add(const TextLine& line);
  /// Passes on the lines whose quote was never closed. Call it at the end of a file.
  void flush();

 private:
  /// False if the line cannot be a part of the held record.
  bool extend(const TextLine& line);

  std::function<void(const TextLine&)> take_;
  std::string held_;
  std::size_t first_line_ = 0;
  bool has_line_end_ = true;
  /// The open quote is the first thing in its line, so no separator has been seen yet.
  bool needs_separator_ = false;
};

}  // namespace sextant
