#include "common/table/headings.h"

#include <re2/re2.h>

#include <algorithm>
#include <memory>

#include "common/table/cells.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// "(total_x total_y total_z)" heads three columns, and its brackets belong to no name.
std::string without_stray_brackets(std::string name) {
  const auto surplus = [&] {
    return std::ranges::count(name, '(') - std::ranges::count(name, ')');
  };
  const std::ptrdiff_t opened = surplus();
  const std::size_t leading = std::min(name.find_first_not_of('('), name.size());
  const std::size_t trailing = name.size() - (name.find_last_not_of(')') + 1);
  if (opened > 0) name.erase(0, std::min<std::size_t>(leading, opened));
  if (opened < 0) name.erase(name.size() - std::min<std::size_t>(trailing, -opened));
  return name;
}

/// `belongs_to_previous(i)` says whether word i goes on the name of the word before it.
template <typename Test>
HeadingNames joined_where(const Cells& words, Test belongs_to_previous) {
  HeadingNames names;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0 && belongs_to_previous(i)) {
      names.back() += " " + words[i].unquoted();
    } else {
      names.push_back(words[i].unquoted());
    }
  }
  std::ranges::transform(names, names.begin(), without_stray_brackets);
  return names;
}

/// A unit, or the end of a name such as "POINT ID." or "Node no.".
bool is_suffix(std::string_view word) {
  static const RE2 kSuffix(R"(\(.*\)|\[.*\]|(?i:id\.?|no\.|nr\.)|#)");
  return RE2::FullMatch(word, kSuffix);
}

/// For each word, whether it is a later word of the known name.
std::vector<bool> later_words_of(std::string_view known, const Cells& words) {
  const std::string folded = lower_case(known);
  const std::vector<std::string_view> parts = split_words(folded);
  std::vector<bool> are_later(words.size());
  for (std::size_t first = 0; parts.size() > 1 && first + parts.size() <= words.size(); ++first) {
    std::size_t same = 0;
    while (same < parts.size() && lower_case(words[first + same].text) == parts[same]) ++same;
    for (std::size_t i = 1; same == parts.size() && i < same; ++i) are_later[first + i] = true;
  }
  return are_later;
}

/// None unless the gaps between the names are at least twice as wide as those within them.
HeadingNames split_at_widest_gaps(const Cells& words, std::size_t columns) {
  if (columns < 2 || words.size() <= columns) return {};
  const auto gap_before = [&](std::size_t i) {
    constexpr std::size_t kTabWidth = 8;
    const std::string_view gap = gap_between(words[i - 1], words[i]);
    return gap.size() + (kTabWidth - 1) * static_cast<std::size_t>(std::ranges::count(gap, '\t'));
  };
  std::vector<std::size_t> gaps;
  for (std::size_t i = 1; i < words.size(); ++i) gaps.push_back(gap_before(i));
  std::ranges::sort(gaps, std::greater());
  const std::size_t narrowest_between = gaps[columns - 2];
  if (2 * gaps[columns - 1] > narrowest_between) return {};
  // A name has one blank between its words, or two in a line whose blanks were all doubled.
  if (gaps[columns - 1] != gaps.back() || gaps.back() > 2) return {};
  const HeadingNames names =
      joined_where(words, [&](std::size_t i) { return gap_before(i) < narrowest_between; });
  const auto is_long = [](const std::string& name) { return std::ranges::count(name, ' ') > 2; };
  return gaps.back() == 2 && std::ranges::any_of(names, is_long) ? HeadingNames() : names;
}

/// What Tecplot, LAMMPS's dumps, PLUMED and people write before the names. Empty if there is none.
std::string_view after_introduction(std::string_view heading) {
  static const RE2 kIntroduction(
      R"(\s*(?i:variables\s*=|item: (?:atoms|entries)|fields:?|columns?\s*:)\s*|\s*\(\s*)");
  re2::StringPiece rest(heading);
  if (!RE2::Consume(&rest, kIntroduction)) return {};
  const std::string_view names = trim({rest.data(), rest.size()});
  // Fluent puts brackets around all names.
  return names.ends_with("\")") ? names.substr(0, names.size() - 1) : names;
}

bool is_of_name(char character) {
  return is_ascii_letter(character) || is_digit(character) || character == '_';
}

/// For what follows a name.
bool is_given_a_value(std::string_view after) {
  after.remove_prefix(std::min(after.find_first_not_of(" \t,;:|"), after.size()));
  return after.starts_with('=') || (looks_like_number(after) && !after.starts_with("1/"));
}

}  // namespace

HeadingNames split_at(std::string_view heading, char separator) {
  const Cells cells(heading, separator);
  HeadingNames names;
  for (std::size_t i = 0; i < cells.filled(); ++i)
    names.push_back(without_stray_brackets(cells[i].unquoted()));
  return names;
}

std::vector<HeadingNames> ways_to_split(std::string_view heading, std::string_view known,
                                        const std::set<std::size_t>& counts) {
  const Cells words(heading, kBlanks);
  const std::vector<bool> is_of_known = later_words_of(known, words);
  std::vector<HeadingNames> ways = {
      joined_where(words, [&](std::size_t i) { return is_of_known[i]; })};
  for (const char separator : {'\t', ','}) {
    if (heading.find(separator) != std::string_view::npos)
      ways.push_back(split_at(trim(heading), separator));
  }
  for (const std::size_t count : counts) ways.push_back(split_at_widest_gaps(words, count));
  ways.push_back(joined_where(
      words, [&](std::size_t i) { return is_of_known[i] || is_suffix(words[i].text); }));
  if (counts.empty())
    ways.push_back(joined_where(
        words, [&](std::size_t i) { return gap_between(words[i - 1], words[i]) == " "; }));
  if (const std::string_view names = after_introduction(heading); !names.empty()) {
    const bool has_commas = names.find(',') != std::string_view::npos;
    // Before the others, among which the introduction would count as a name.
    ways.insert(ways.begin(), split_at(names, has_commas ? ',' : kBlanks));
  }
  return ways;
}

bool mentions_heading(std::string_view line, std::string_view name) {
  std::string single;
  if (name.find(' ') != std::string_view::npos && line.find(name) == std::string_view::npos)
    line = single = with_single_blanks(line);
  for (std::size_t at = line.find(name); at != std::string_view::npos;
       at = line.find(name, at + 1)) {
    const std::string_view after = line.substr(at + name.size());
    if ((at > 0 && is_of_name(line[at - 1])) || (!after.empty() && is_of_name(after[0]))) continue;
    return !is_given_a_value(after);
  }
  return false;
}

std::string spelt(std::string_view name, Spelling spelling) {
  // No unit is an index, as in c_rdf[2], or a letter that tells quantities apart, as in Cd(f).
  static const RE2 kUnit(
      R"((.)(?:\s*\[[^\]]*[^\]\d][^\]]*\]|\s+\([^)]*\)|\((?:[^)]{2,}|[^a-z)]|[dghlms])\)))");
  static const RE2 kMarks(R"([\s\pZ_.%#*-])");
  if (spelling == Spelling::kExact) return std::string(name);
  std::string text(name);
  if (spelling >= Spelling::kWithUnit) RE2::GlobalReplace(&text, kUnit, "\\1");
  if (spelling == Spelling::kOtherMarks) RE2::GlobalReplace(&text, kMarks, "");
  return with_single_blanks(lower_case(text));
}

bool differ_in_brackets(std::string_view name, std::string_view heading) {
  static const RE2 kInBrackets(R"([(\[]([^)\]]*)[)\]])");
  std::string first;
  std::string second;
  return RE2::PartialMatch(name, kInBrackets, &first) &&
         RE2::PartialMatch(heading, kInBrackets, &second) &&
         spelt(first, Spelling::kOtherCase) != spelt(second, Spelling::kOtherCase);
}

std::vector<std::size_t> columns_like(std::string_view name, const HeadingNames& headings) {
  std::vector<std::size_t> columns;
  for (const Spelling spelling : kSpellings) {
    const std::string sought = spelt(name, spelling);
    for (std::size_t i = 0; i < headings.size() && !sought.empty(); ++i) {
      if (spelt(headings[i], spelling) == sought && !differ_in_brackets(name, headings[i]))
        columns.push_back(i);
    }
    if (!columns.empty()) break;
  }
  return columns;
}

std::function<bool(std::string_view)> loose_mention_of(std::string_view name) {
  std::string pattern = R"((?i)(?:^|[^\pL\d_]))";
  const std::string letters = spelt(name, Spelling::kOtherMarks);
  for (std::size_t i = 0; i < letters.size(); ++i) {
    // Marks may stand between any two characters, but not within one of UTF-8.
    const bool begins_character = (static_cast<unsigned char>(letters[i]) & 0xC0U) != 0x80U;
    if (i > 0 && begins_character) pattern += R"([\s_.%#*-]*)";
    pattern += RE2::QuoteMeta(letters.substr(i, 1));
  }
  const auto mention = std::make_shared<const RE2>(pattern + R"((?:$|[^\pL\d_]))", RE2::Quiet);
  const char first = letters.empty() ? ' ' : letters[0];
  return [mention, first](std::string_view line) {
    // A quick test, since most lines of a log are numbers alone.
    if (first >= 'a' && line.find(first) == std::string_view::npos &&
        line.find(static_cast<char>(first - 'a' + 'A')) == std::string_view::npos)
      return false;
    re2::StringPiece rest(line);
    return RE2::FindAndConsume(&rest, *mention) && !is_given_a_value({rest.data(), rest.size()});
  };
}

}  // namespace sextant
