#include "common/simulator/unfinished_matches.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/output_syntax.h"

namespace sextant {

UnfinishedMatches::UnfinishedMatches(const std::string& pattern) {
  // The text may end inside a group that is repeated, or inside a letter. No number has more bytes.
  constexpr int kLongestPart = 100;
  static const RE2 kToken(R"((?s)((?:[*+]|\{\d+,\})\??)|([()])|\\Q.*?(?:\\E|$)|\\.)"
                          R"(|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]|.)");
  re2::StringPiece rest(pattern);
  std::string closing;
  for (std::string repeat, bracket; RE2::Consume(&rest, kToken, &repeat, &bracket);) {
    if (bracket == "(") closing.push_back(')');
    if (bracket == ")" && !closing.empty()) closing.pop_back();
    if (repeat.empty()) continue;
    const std::string_view beginning(pattern.data(), rest.data());
    beginnings_.emplace_back(
        repeat.ends_with('?') ? Repetition::kLazy : Repetition::kGreedy,
        compile_pattern(fmt::format(R"((?:{}{})\C{{0,{}}}\z)", beginning, closing, kLongestPart)));
  }
}

std::size_t UnfinishedMatches::first_start(std::string_view text, std::size_t from,
                                           Repetition repetition) const {
  std::size_t first = text.size();
  for (const auto& [kind, beginning] : beginnings_) {
    re2::StringPiece match;
    if (kind == repetition && from < text.size() &&
        beginning->Match(text, from, text.size(), RE2::UNANCHORED, &match, 1))
      first = std::min(first, static_cast<std::size_t>(match.data() - text.data()));
  }
  return first;
}

}  // namespace sextant
