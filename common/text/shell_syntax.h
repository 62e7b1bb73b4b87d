// Takes a shell script apart, as far as is needed to tell how gaps in it are quoted.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

/// One element for each byte, and kFirstGap + i for the gap i, in which text is yet to be put.
using GappedText = std::u32string;
inline constexpr char32_t kFirstGap = 256;

enum class Quoting : std::uint8_t {
  kNone,
  kSingle,
  kDouble,
  kHereDocument,
  /// Its delimiter is in quotes, so nothing in it is expanded.
  kLiteralHereDocument,
  kBackquotes,
  kComment,
  /// No text can stand there: after $ or \, in arithmetic, or in a here-document's delimiter.
  kUnusable,
};

/// For each gap, the quoting that it has in each reading of it, from the first.
using GapQuotings = std::vector<std::vector<Quoting>>;

/// Its texts have lost their quotes, as the program gets them.
struct SimpleCommand {
  /// From the program's name on.
  std::vector<GappedText> words;
  /// Its here-document or here-string.
  GappedText input;
  GappedText output_file;
  /// It comes later in the list.
  const SimpleCommand* pipes_to = nullptr;
};

/// All commands of a script for sh, with those in substitutions. Adds to the quotings of its gaps.
/// A script that sh would refuse is read as far as it goes.
[[nodiscard]] std::deque<SimpleCommand> parse_shell(const GappedText& script,
                                                    GapQuotings& quotings);

[[nodiscard]] GappedText as_gapped(std::string_view text);
/// With a blank for each gap.
[[nodiscard]] std::string bytes_of(const GappedText& text);

}  // namespace sextant
