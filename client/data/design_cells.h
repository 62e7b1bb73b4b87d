// Reads a design from the cells of a spreadsheet's row.
#pragma once

#include <vector>

#include "client/spreadsheet/import_rows.h"
#include "client/spreadsheet/spreadsheet_numbers.h"
#include "sextant/problem.h"

namespace sextant {

/// All tables count. So does a row with a label such as "max", if an option has such a name.
[[nodiscard]] TableKeys table_keys_for(const std::vector<Variable>& variables);

/// Shows `style` the cells of the row that hold numbers.
void observe_numbers(const std::vector<Variable>& variables, const ImportHeader& header,
                     const ImportRow& row, NumberStyle& style);

/// What has no column stays as in `base`, but that a property is its option's. Throws ImportError.
[[nodiscard]] Point design_in_row(const std::vector<Variable>& variables,
                                  const ImportHeader& header, const ImportRow& row,
                                  const NumberStyle& style, Point base);

}  // namespace sextant
