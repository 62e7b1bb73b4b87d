// Which outputs an import reads for a campaign with cases.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/spreadsheet/import_header.h"
#include "common/spec/cases.h"

namespace sextant {

/// All that formulas may use. "stress" stands for "cruise.stress", "gust.stress" and so on.
[[nodiscard]] std::vector<std::string> outputs_of_all_cases(const Cases& cases);

/// Those of them that the table must have, and those that it does have. `sought` has them all.
/// Throws ImportError if a case has none, since its limits would go unchecked. If only some cases
/// have an output, a note says which.
[[nodiscard]] std::vector<std::string> outputs_to_import(const Cases& cases, std::string_view text,
                                                         const ImportNames& sought,
                                                         std::vector<std::string>& notes);

}  // namespace sextant
