// Tells the totals and means below a table from rows that only have such a name.
#pragma once

#include <optional>

#include "client/spreadsheet/import_rows.h"

namespace sextant {

/// Unless `keeps_totals` settles it, the numbers must show that a row sums up the others. Throws
/// ImportError where they leave it open, and if no row is left.
void leave_out_summaries(ImportRows& found, bool is_for_fit, std::optional<bool> keeps_totals);

}  // namespace sextant
