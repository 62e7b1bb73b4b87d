// The ways in which a line of headings can be split into names.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

using HeadingNames = std::vector<std::string>;

/// Without the empty names at the end.
[[nodiscard]] HeadingNames split_at(std::string_view heading, char separator);

/// For a table whose cells are set apart by blanks, where a name may have blanks too. The plainest
/// way comes first. `known` is one of the names, or empty. `counts` are the numbers of names that
/// would fit.
[[nodiscard]] std::vector<HeadingNames> ways_to_split(std::string_view heading,
                                                      std::string_view known,
                                                      const std::set<std::size_t>& counts);

/// Whether the line has this name where a heading could be, and not as in "drag = 3".
[[nodiscard]] bool mentions_heading(std::string_view line, std::string_view name);

/// "Time" for "Time (ps)" and for "Time[ps]", but "Cd(f)" stays, since it is another quantity.
[[nodiscard]] std::string_view without_unit(std::string_view name);

}  // namespace sextant
