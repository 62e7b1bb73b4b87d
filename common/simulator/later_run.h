// Sees a run below the last table that printed its values in another form, or none at all. The
// table's last row is then not the simulation's result.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/table/text_table.h"

namespace sextant {

class LaterRun {
 public:
  LaterRun() = default;
  /// With `wants_last_run`, as under table = "last", less is enough to suspect one.
  LaterRun(const TextTable& table, std::string column, bool wants_last_run);

  /// What came before a row does not count.
  void add_row(std::optional<double> value);
  /// For each line of text below the table. True if it shows such a run.
  bool add(std::string_view line);
  /// Whether the latest value in that text is the last row's, so that no run has changed it.
  [[nodiscard]] bool repeats_last_row() const { return repeats_last_row_; }
  /// Whether a later table is that of such a run, under headings that could not be read.
  [[nodiscard]] bool is_in(const TextTable& later) const;

 private:
  std::string heading_;
  std::vector<std::string> names_;
  std::string column_;
  bool wants_last_run_ = false;
  std::optional<double> last_value_;
  /// How often the text has had "NAME = number", for this column and for any.
  std::size_t own_values_ = 0;
  std::size_t all_values_ = 0;
  bool repeats_last_row_ = false;
  bool has_text_ = false;
};

}  // namespace sextant
