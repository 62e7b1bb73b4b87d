#include "common/table/titles.h"

#include <fmt/ranges.h>
#include <re2/re2.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::string_view kBetweenParts = " / ";
constexpr std::string_view kNumber = R"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)";
/// The longer words may end another, as in "timestep" or in a title whose letters were spaced.
constexpr std::string_view kTime = R"((?:time|step|increment|iteration|cycle|\b(?:t|it|iter|inc)))";

std::string without_blanks(std::string_view text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](char each) { return each == ' ' || each == '\t'; });
  return letters;
}

std::string without_times(std::string_view title) {
  static const RE2 kAfterItsName(fmt::format(
      R"((?i)((?:{}|\b(?:run|page|frame|epoch|hour|day|year))\W*?(?:(?:no|number)\W*?)?){})", kTime,
      kNumber));
  static const RE2 kByItself(fmt::format(
      R"(\d+(?::\d\d)+(?:\.\d+)?|\d{{4}}-\d\d-\d\d|{}\s*(?:[mµunpf]?s|sec(?:onds)?|steps|iterations)\b)",
      kNumber));
  static const RE2 kDate(
      R"((?:\b[A-Z][a-z]{2} )?\b(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[A-Za-z]* +\d\d?\b(?:[ ,:\d]+\d{4}\b)?|\d+/\d+/\d+)");
  std::string rest(title);
  RE2::GlobalReplace(&rest, kDate, "");
  RE2::GlobalReplace(&rest, kByItself, "");
  RE2::GlobalReplace(&rest, kAfterItsName, "\\1");
  return rest;
}

std::string without_results(std::string_view title) {
  static const RE2 kWithDecimals(R"([-+]?(?:\d*\.\d+|\d+\.?[eE][-+]\d+)(?:[eEdD][-+]?\d+)?)");
  std::string rest = without_times(title);
  RE2::GlobalReplace(&rest, kWithDecimals, "");
  return with_single_blanks(rest);
}

/// A line with several numbers reports results. In one with a single number, that is its name.
std::string gist_of(std::string_view title) {
  static const RE2 kTwoNumbers(R"(\d[^\d.]*[\s=][-+]?\.?\d)");
  return without_blanks(RE2::PartialMatch(title, kTwoNumbers) ? without_results(title)
                                                              : without_times(title));
}

/// A quick test for two letters in a row that stand alone.
bool has_letters_apart(std::string_view line) {
  const auto is_gap = [&](std::size_t i) { return line[i] == ' ' || line[i] == '\t'; };
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    if (line[i] < 'A' || !is_gap(i + 1) || (i > 0 && !is_gap(i - 1))) continue;
    const std::size_t next = line.find_first_not_of(" \t", i + 1);
    if (next < line.size() - 1 && is_ascii_letter(line[next]) && is_gap(next + 1)) return true;
  }
  return false;
}

Kinship kinship_of_part(std::string_view one, std::string_view other) {
  if (one == other) return Kinship::kSame;
  const std::string first = gist_of(one);
  const std::string second = gist_of(other);
  if (first == second) return Kinship::kSame;
  const std::size_t at = first.find("case");
  return at != std::string::npos && second.starts_with(first.substr(0, at) + "case")
             ? Kinship::kOtherLoadCase
             : Kinship::kOther;
}

}  // namespace

std::string Title::text() const {
  std::vector<std::string_view> parts = {load_case, section, outer, caption};
  std::erase(parts, "");
  return fmt::format("{}", fmt::join(parts, kBetweenParts));
}

Kinship kinship_of(const Title& one, const Title& other) {
  const bool has_both_cases = !one.load_case.empty() && !other.load_case.empty();
  const bool has_both_captions = !one.caption.empty() && !other.caption.empty();
  // Above the caption, a line counts only beside one of its own kind.
  const bool has_both_outer = !one.outer.empty() && !other.outer.empty() &&
                              split_words(one.outer)[0] == split_words(other.outer)[0];
  return std::max(
      {has_both_outer ? kinship_of_part(one.outer, other.outer) : Kinship::kSame,
       kinship_of_part(one.section, other.section),
       has_both_cases && one.load_case != other.load_case ? Kinship::kOtherLoadCase
                                                          : Kinship::kSame,
       has_both_captions ? kinship_of_part(one.caption, other.caption) : Kinship::kSame});
}

bool has_time(const Title& title) {
  return without_times(title.caption) != title.caption;
}

bool are_captions_alike(const Title& one, const Title& other) {
  const std::vector<std::string_view> first = split_words(one.caption);
  const std::vector<std::string_view> second = split_words(other.caption);
  return !first.empty() && !second.empty() &&
         (first.size() == second.size() || first.front() == second.front());
}

std::string lasting_words_of(const Title& title) {
  static const RE2 kLoadCase("(?i)(case).*");
  std::string words = without_results(Title{{}, title.section, title.caption}.text());
  RE2::Replace(&words, kLoadCase, "\\1");
  return words;
}

std::string key_words_of(const Title& title) {
  // The nearest line of a caption is enough.
  const std::size_t last = title.caption.rfind(kBetweenParts);
  const std::string line = with_single_blanks(
      title.caption.substr(last == std::string::npos ? 0 : last + kBetweenParts.size()));
  const auto beginning = [](const std::string& part, const std::string& rest) {
    return std::string(trim({part.begin(), std::ranges::mismatch(part, rest).in1}));
  };
  // A section's step stays, since it is what tells one analysis from the next.
  const bool is_step = title.section.starts_with("STEP");
  return Title{title.load_case,
               is_step ? title.section : beginning(title.section, without_results(title.section)),
               beginning(line, without_results(line))}
      .text();
}

std::string spaced_title_in(std::string_view line) {
  static const RE2 kLetters(R"((?:^|\s)((?:[A-Za-z]\s+){6,}[A-Za-z]|S +T +E +P)(?:\s|$))");
  re2::StringPiece letters;
  if (!has_letters_apart(line) || !RE2::PartialMatch(line, kLetters, &letters)) return {};
  // A heading such as "x y z u v w p" has no letter twice.
  const std::string joined = without_blanks({letters.data(), letters.size()});
  if (std::set(joined.begin(), joined.end()).size() == joined.size() && joined != "step") return {};
  const std::vector<std::string_view> words = split_words({letters.data(), line.end()});
  const auto gap = [&](std::size_t i) { return words[i].begin() - words[i - 1].end(); };
  std::string title(words[0]);
  for (std::size_t i = 1; i < words.size(); ++i) {
    const bool is_in_word = words[i - 1].size() == 1 && words[i].size() == 1 && gap(i) <= gap(1);
    (title += is_in_word ? "" : " ") += words[i];
  }
  return title;
}

bool names_time(std::string_view heading) {
  static const RE2 kName(fmt::format(R"((?i){}s?(?:$|[^a-z\d]))", kTime));
  return RE2::PartialMatch(heading, kName);
}

TableChoice::TableChoice(std::string_view key, std::size_t given_number) : number(given_number) {
  for (std::size_t end = 0; end != std::string_view::npos && !key.empty();) {
    end = key.find(kBetweenParts);
    phrases.emplace_back(key.substr(0, end));
    if (end != std::string_view::npos) key.remove_prefix(end + kBetweenParts.size());
  }
  std::erase_if(phrases, [](const std::string& phrase) { return trim(phrase).empty(); });
  if (phrases.empty()) return;
  const std::string& which = phrases.back();
  if (phrases.size() > 1 && std::ranges::all_of(which, is_digit))
    std::from_chars(which.data(), which.data() + which.size(), number);
  is_last = which == "last";
  is_all = which == "all";
  if (number > 0 || is_last || is_all) phrases.pop_back();
}

std::string TableChoice::key_for(std::string_view which) const {
  if (phrases.empty() && is_digit(which.front())) return fmt::format("table = {}", which);
  std::vector<std::string_view> parts(phrases.begin(), phrases.end());
  parts.push_back(which);
  return fmt::format("table = {:?}", fmt::format("{}", fmt::join(parts, kBetweenParts)));
}

void TitleSearch::add(std::string_view line) {
  const bool is_section = phrases_.size() > 1 && !spaced_title_in(line).empty();
  for (std::size_t i = 0; i < phrases_.size(); ++i) {
    const std::string& phrase = phrases_[i];
    const std::string_view stem =
        trim(std::string_view(phrase).substr(0, phrase.find_last_not_of("0123456789") + 1));
    const bool is_numbered = !stem.empty() && stem.size() < phrase.size();
    if (has_phrase(line, phrase)) {
      is_fresh_[i] = true;
      reaches_[i] =
          i + 1 < phrases_.size() && (is_section || is_numbered) ? Reach::kSection : Reach::kTable;
    } else if (reaches_[i] == Reach::kSection && is_numbered && has_phrase(line, stem)) {
      reaches_[i] = Reach::kNone;
    } else if (reaches_[i] == Reach::kSection && is_section) {
      // The section ends, unless the phrase stood in the text above this very table.
      reaches_[i] = is_fresh_[i] ? Reach::kTable : Reach::kNone;
    }
  }
}

void TitleSearch::end_table() {
  std::ranges::replace(reaches_, Reach::kTable, Reach::kNone);
  is_fresh_.assign(is_fresh_.size(), false);
}

bool TitleSearch::is_found() const {
  return !reaches_.empty() && std::ranges::count(reaches_, Reach::kNone) == 0;
}

bool has_phrase(std::string_view line, std::string_view phrase) {
  const std::string letters = without_blanks(line);
  const std::string sought = without_blanks(phrase);
  for (std::size_t at = letters.find(sought); at != std::string::npos;
       at = letters.find(sought, at + 1)) {
    if (!is_digit(sought.back()) || !is_digit(letters[at + sought.size()])) return true;
  }
  return false;
}

}  // namespace sextant
