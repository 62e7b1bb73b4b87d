// Takes the rows of measurements out of a data file. It is stricter than an import: all rows are
// one experiment, and their order may matter.
#pragma once

#include "client/spreadsheet/import_rows.h"

namespace sextant {

/// How spreadsheets and scripts mark a value that was not measured. An empty cell does too.
[[nodiscard]] bool is_not_measured(std::string_view cell);

/// Rows of units and of statistics are left out, and a row without any number is kept as one of
/// empty cells. `keeps_places` says that the rows go with the elements of a list, in order. Throws
/// ImportError, also for text between the rows, since it may begin another table.
[[nodiscard]] ImportRows read_measured_rows(std::string_view text, const ImportNames& sought,
                                            bool keeps_places);

}  // namespace sextant
