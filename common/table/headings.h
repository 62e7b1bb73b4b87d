// The ways in which a line of headings can be split into names.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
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
/// would fit, or empty if that is not known.
[[nodiscard]] std::vector<HeadingNames> ways_to_split(std::string_view heading,
                                                      std::string_view known,
                                                      const std::set<std::size_t>& counts);

/// Whether the line has this name where a heading could be, and not as in "drag = 3".
[[nodiscard]] bool mentions_heading(std::string_view line, std::string_view name);

/// How well a heading fits a name that a user gave. Only the best fit counts.
enum class Spelling : std::uint8_t {
  kExact,
  kOtherCase,
  /// The heading has a unit, as "Time (ps)" has.
  kWithUnit,
  /// It also has other marks between its words, as "Wing span" has for wing_span.
  kOtherMarks,
};

inline constexpr std::array kSpellings = {Spelling::kExact, Spelling::kOtherCase,
                                          Spelling::kWithUnit, Spelling::kOtherMarks};

/// What is left of a name or a heading that is spelt so loosely.
[[nodiscard]] std::string spelt(std::string_view name, Spelling spelling);

/// "V (25 C)" is not "V (85 C)", although "V" may be either.
[[nodiscard]] bool differ_in_brackets(std::string_view name, std::string_view heading);

/// The columns whose heading is the name, in the most exact spelling that fits any.
[[nodiscard]] std::vector<std::size_t> columns_like(std::string_view name,
                                                    const HeadingNames& headings);

/// As mentions_heading(), for any heading that columns_like() would find.
[[nodiscard]] std::function<bool(std::string_view)> loose_mention_of(std::string_view name);

}  // namespace sextant
