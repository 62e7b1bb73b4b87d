// The fixed split of all problems: constants are chosen on the first half, and only confirmed on
// the second.
#pragma once

#include <string_view>

namespace sextant::bench {

/// 1 or 2. It depends on the name alone, and is the same for all variants of a problem, such as
/// HS100, HS100MOD, HS100-flag and HS100-int.
[[nodiscard]] int half_of(std::string_view problem);

}  // namespace sextant::bench
