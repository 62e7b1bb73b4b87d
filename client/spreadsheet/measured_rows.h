// Takes the rows of measurements out of a data file. It is stricter than an import: all rows are
// one experiment, and their order may matter.
#pragma once

#include "client/spreadsheet/import_rows.h"

namespace sextant {

/// How spreadsheets and scripts mark a value that was not measured. An empty cell does too.
[[nodiscard]] bool is_not_measured(std::string_view cell);

/// A row of units is left out, and a row without any number is kept. Throws ImportError, also for
/// text between the rows, since it may begin another experiment.
[[nodiscard]] ImportRows read_measured_rows(std::string_view text, const ImportNames& sought,
                                            const TableKeys& keys);

}  // namespace sextant
