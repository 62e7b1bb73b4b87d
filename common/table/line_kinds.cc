#include "common/table/line_kinds.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {

bool is_comment(std::string_view line) {
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//") ||
         line.starts_with('!');
}

std::string_view without_comment_mark(std::string_view line) {
  if (!is_comment(line)) return line;
  return line.substr(std::min(line.find_first_not_of("#%/!"), line.size()));
}

bool is_plot_command(std::string_view line) {
  if (!line.starts_with('@') || line.find_first_of(",;") < line.find_first_of(" \t")) return false;
  // NWChem puts this mark before the rows of a table, and before its heading.
  const std::string_view rest = trim(line.substr(1));
  const bool is_heading = rest.find("   ") != std::string_view::npos &&
                          rest.find_first_of("\"0123456789") == std::string_view::npos;
  return !looks_like_number(rest) && !is_heading;
}

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=_*+|:~. \t") == std::string_view::npos;
}

bool is_remark(std::string_view line) {
  // A quick test, since most lines of a log are numbers alone.
  const auto are_letters = [](char one, char next) { return one >= 'A' && next >= 'A'; };
  if (std::ranges::adjacent_find(line, are_letters) == line.end()) return false;
  static const RE2 kStart(
      R"((?i:\W*(?:(?:user|system|foam) +)?)"
      R"((?:warn(?:ing)?(?: |:|$)|(?:error|note|info|caution|fatal)(?: *[:!]| +(?:on|in|message)\b))))"
      R"(|(?i:writing|saving|dumping|restarting) [a-z]|\d+ +(?i:warnings?|errors)\b)"
      R"(|(?i:ok|done|end|converged|finished|complete|sav(?:ed|ing)|restart(?:ed|ing)?)\W*$)"
      R"(|(?i:elapsed|(?:(?:total|wall|cpu|run|clock|execution|solver?|elapsed)[ _]?)+time)[:,;]?\s*\d)"
      // A time of day with words alone behind it.
      R"(|\W?[\d/.-]+[ T]\d\d:\d\d\S*\s+\D+$)"
      // Nastran's page header, behind the 0 or 1 that moved a line printer's paper.
      R"(|1\s.*\bPAGE\s+\d+$|0\s.*\bSUBCASE\b)"
      // LAMMPS echoes this command, which lists the columns in another order than its table has.
      R"(|thermo_style\s)");
  re2::StringPiece rest(line);
  return RE2::Consume(&rest, kStart);
}

bool has_sentence_marks(std::string_view line) {
  static const RE2 kMarks(R"([:=](?:\s|$)|\.\.\.|[!?]$|[a-z]{4}\.$)");
  return RE2::PartialMatch(line, kMarks);
}

bool is_prose(std::string_view line, std::size_t most_words) {
  std::size_t words = 0;
  std::size_t others = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] <= ' ' || (i > 0 && line[i - 1] > ' ') || line[i] == '=') continue;
    const bool may_be_nan = (line[i] | 0x20) == 'n' || (line[i] | 0x20) == 'i';
    if (is_ascii_letter(line[i]) && !(may_be_nan && looks_like_number(line.substr(i)))) {
      ++words;
    } else if (words == 0) {
      return false;
    } else {
      ++others;
    }
  }
  return words > most_words && words > others;
}

bool is_function_word(std::string_view word) {
  constexpr std::array<std::string_view, 15> kWords = {"of",  "the",  "and",  "for",  "is",
                                                       "are", "was",  "were", "has",  "have",
                                                       "not", "with", "been", "will", "by"};
  return std::ranges::find(kWords, word) != kWords.end();
}

}  // namespace sextant
