// Whether more text could complete or change a match of a pattern, which RE2 does not tell.
#pragma once

#include <re2/re2.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sextant {

enum class Repetition : std::uint8_t { kGreedy, kLazy };

/// Only *, + and {n,} can carry a match far. So one is unfinished if the pattern, up to one of
/// those, matches to the end of the text.
class UnfinishedMatches {
 public:
  /// The pattern must be valid.
  explicit UnfinishedMatches(const std::string& pattern);

  /// Where the first begins, from `from` on, that ends in such a repetition. Else the text's size.
  [[nodiscard]] std::size_t first_start(std::string_view text, std::size_t from,
                                        Repetition repetition) const;

 private:
  std::vector<std::pair<Repetition, std::unique_ptr<RE2>>> beginnings_;
};

}  // namespace sextant
