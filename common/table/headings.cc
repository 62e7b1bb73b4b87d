#include "common/table/headings.h"

#include <re2/re2.h>

#include <algorithm>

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
  return joined_where(words, [&](std::size_t i) { return gap_before(i) < narrowest_between; });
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
  if (const std::string_view names = after_introduction(heading); !names.empty()) {
    const bool has_commas = names.find(',') != std::string_view::npos;
    // Before the others, among which the introduction would count as a name.
    ways.insert(ways.begin(), split_at(names, has_commas ? ',' : kBlanks));
  }
  return ways;
}

bool mentions_heading(std::string_view line, std::string_view name) {
  std::string with_single_blanks;
  if (name.find(' ') != std::string_view::npos && line.find(name) == std::string_view::npos) {
    for (const std::string_view word : split_words(line)) (with_single_blanks += word) += ' ';
    line = with_single_blanks;
  }
  for (std::size_t at = line.find(name); at != std::string_view::npos;
       at = line.find(name, at + 1)) {
    std::string_view after = line.substr(at + name.size());
    if ((at > 0 && is_of_name(line[at - 1])) || (!after.empty() && is_of_name(after[0]))) continue;
    after.remove_prefix(std::min(after.find_first_not_of(" \t,;:|"), after.size()));
    return !after.starts_with('=') && (after.starts_with("1/") || !looks_like_number(after));
  }
  return false;
}

std::string_view without_unit(std::string_view name) {
  std::size_t start = std::string_view::npos;
  if (name.ends_with(']')) start = name.rfind('[');
  if (name.ends_with(')')) start = name.rfind(" (");
  // An index, as in c_rdf[2], is no unit.
  const bool is_index =
      start != std::string_view::npos && name.ends_with(']') &&
      std::ranges::all_of(name.substr(start + 1, name.size() - start - 2), is_digit);
  return start == 0 || is_index ? name : trim(name.substr(0, start));
}

}  // namespace sextant
