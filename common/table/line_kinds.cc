#include "common/table/line_kinds.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>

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
  return line.starts_with('@') && line.find_first_of(",;") >= line.find_first_of(" \t");
}

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=_*+|:~. \t") == std::string_view::npos;
}

bool is_message(std::string_view line) {
  static const RE2 kStart(
      R"((?i:\W*(?:(?:user|system|foam) +)?)"
      R"((?:warn(?:ing)?(?: |:|$)|(?:error|note|info|caution|fatal)(?: *[:!]| +(?:on|in|message)\b))))"
      R"(|(?i:writing|saving|dumping|restarting) [a-z]|\d+ +(?i:warnings?|errors)\b)"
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

bool is_function_word(std::string_view word) {
  constexpr std::array<std::string_view, 15> kWords = {"of",  "the",  "and",  "for",  "is",
                                                       "are", "was",  "were", "has",  "have",
                                                       "not", "with", "been", "will", "by"};
  return std::ranges::find(kWords, word) != kWords.end();
}

bool is_spaced_title(std::string_view line) {
  static const RE2 kCapitalsApart(R"(^(?:0\s+)?(?:[A-Z]\s+){7})");
  return line.size() > 1 && (line[1] == ' ' || line[1] == '\t') &&
         RE2::PartialMatch(line, kCapitalsApart);
}

bool is_summary_label(std::string_view cell) {
  static const RE2 kSummary(
      R"((?i)(?:grand |sub)?(?:totals?|sum|summe|gesamt|mean|average|avg|mittelwert|median):?)");
  return RE2::FullMatch(cell, kSummary);
}

bool is_status_word(std::string_view line) {
  static const RE2 kStatus(
      R"((?i)(?:ok|done|end|converged|finished|complete|sav(?:ed|ing)|restart(?:ed|ing)?)\W*)");
  return RE2::FullMatch(line, kStatus);
}

bool is_timing(std::string_view line) {
  static const RE2 kTiming(R"((?i)^(?:elapsed|(?:[a-z]+[ _]?){0,3}time)\b)");
  return RE2::PartialMatch(line, kTiming);
}

}  // namespace sextant
