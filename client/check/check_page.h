// What `check` prints.
#pragma once

#include <string>

#include "client/check/check.h"
#include "client/view/page.h"

namespace sextant {

[[nodiscard]] std::string check_page(const Check& check, const Terminal& terminal);

[[nodiscard]] std::string check_json(const Check& check);

}  // namespace sextant
