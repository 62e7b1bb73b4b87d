// What `check` prints.
#pragma once

#include <string>

#include "client/check/check.h"
#include "client/view/page.h"

namespace sextant {

[[nodiscard]] std::string check_page(const Check& check, const Terminal& terminal);

[[nodiscard]] std::string check_json(const Check& check);

/// The last lines of "stdout" or "stderr" under a heading, unless it is empty.
void add_log(Page& page, std::string_view name, std::string_view tail);

}  // namespace sextant
