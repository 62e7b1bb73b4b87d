#include "client/spreadsheet/import_header.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <set>

#include "common/table/cells.h"
#include "common/table/headings.h"
#include "common/table/records.h"
#include "common/text/layout.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Room for any title or preamble.
constexpr std::size_t kMostLinesAboveHeader = 200;

std::string as_written(std::string_view heading) {
  return std::string(heading);
}

std::string bare_words(std::string_view heading) {
  static const RE2 kDecoration(R"(\([^)]*\)|\[[^\]]*\]|[\s\pZ_.%#*-])");
  std::string words = lower_case(heading);
  RE2::GlobalReplace(&words, kDecoration, "");
  return words;
}

/// "V (25 C)" is not "V (85 C)", although "V" may be either.
bool differ_in_brackets(const std::string& one, const std::string& other) {
  static const RE2 kInBrackets(R"([(\[]([^)\]]*)[)\]])");
  std::string first;
  std::string second;
  return RE2::PartialMatch(one, kInBrackets, &first) &&
         RE2::PartialMatch(other, kInBrackets, &second) &&
         split_words(lower_case(first)) != split_words(lower_case(second));
}

/// The columns that fit each name best.
using HeadingMatches = std::map<std::string, std::vector<std::size_t>>;

const std::string& sought_heading(const std::string& name, const ImportNames& sought) {
  const auto& [names, given, exported, is_for_fit] = sought;
  if (given.contains(name)) return given.at(name);
  return exported.contains(name) ? exported.at(name) : name;
}

HeadingMatches match_names(const std::vector<std::string>& headings, const ImportNames& sought) {
  const auto& [names, given, exported, is_for_fit] = sought;
  HeadingMatches matches;
  std::set<std::size_t> taken;
  for (const auto spelling : std::array{&as_written, &lower_case, &bare_words}) {
    HeadingMatches free_columns;
    for (std::size_t column = 0; column < headings.size(); ++column) {
      if (!taken.contains(column)) free_columns[spelling(headings[column])].push_back(column);
    }
    for (const std::string& name : names) {
      auto found = free_columns.find(spelling(sought_heading(name, sought)));
      if (found == free_columns.end() && !given.contains(name))
        found = free_columns.find(spelling(name));
      if (found == free_columns.end() || matches.contains(name)) continue;
      std::vector<std::size_t> columns = found->second;
      std::erase_if(columns, [&](std::size_t column) {
        return given.contains(name) && differ_in_brackets(given.at(name), headings[column]);
      });
      if (columns.empty()) continue;
      taken.insert(columns.begin(), columns.end());
      matches[name] = std::move(columns);
    }
  }
  return matches;
}

bool are_elements(const std::vector<std::string>& headings,
                  const std::vector<std::size_t>& columns) {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!headings[columns[i]].ends_with(fmt::format("[{}]", i))) return false;
  }
  return true;
}

}  // namespace

std::optional<std::size_t> ImportHeader::spare_column(std::string_view heading) const {
  for (std::size_t column = 0; column < headings.size(); ++column) {
    const auto is_here = [&](const auto& named) { return named.second == column; };
    if (lower_case(headings[column]) == heading && std::ranges::none_of(columns, is_here))
      return column;
  }
  return std::nullopt;
}

HeaderLine find_header_line(std::string_view text, const ImportNames& sought) {
  HeaderLine best;
  std::size_t most = 0;
  RecordJoiner joiner([&](const TextLine& line) {
    // Dakota's tabular file and NumPy's savetxt write their headings as a comment.
    const bool is_comment = line.text.starts_with('%') || line.text.starts_with("# ");
    const std::string_view heading = line.text.substr(is_comment ? 1 : 0);
    for (const char separator : {',', ';', '\t', '|', kBlanks}) {
      const std::size_t count = match_names(split_at(heading, separator), sought).size();
      // The first line with the most names counts, unless it is a title in which they are words.
      const bool follows_title = best.separator == kBlanks && separator != kBlanks;
      if (count + (follows_title ? 1 : 0) <= most) continue;
      best = {std::string(heading), line.number, separator};
      most = count;
    }
  });
  for_each_line_in(text, [&](const TextLine& line) {
    if (line.number <= kMostLinesAboveHeader) joiner.add(line);
  });
  joiner.flush();
  // A single column has no separator, so its commas are decimal ones.
  if (split_at(best.text, best.separator).size() == 1) best.separator = '\t';
  if (most > 0) return best;
  if (sought.is_for_fit) {
    std::vector<std::string> headings;
    headings.reserve(sought.given_headings.size());
    for (const auto& [key, heading] : sought.given_headings) headings.push_back(in_quotes(heading));
    throw ImportError(1, fmt::format("no row has the heading {}; save the table as CSV with a row "
                                     "of headings, and give those",
                                     listed(headings)));
  }
  throw ImportError(1, fmt::format("no row has the headings {}; save the table as CSV with a row "
                                   "of them, or give each one's own with --column NAME=HEADING",
                                   listed(sought.names)));
}

std::vector<std::string> names_with_columns(const HeaderLine& line, const ImportNames& sought) {
  const HeadingMatches matches = match_names(split_at(line.text, line.separator), sought);
  std::vector<std::string> names = sought.names;
  std::erase_if(names, [&](const std::string& name) { return !matches.contains(name); });
  return names;
}

bool has_all_names(const std::vector<std::string>& headings, const ImportNames& sought) {
  return match_names(headings, sought).size() == sought.names.size();
}

ImportHeader match_headings(std::vector<std::string> headings, std::size_t line,
                            const ImportNames& sought) {
  const HeadingMatches matches = match_names(headings, sought);
  ImportHeader header{.headings = std::move(headings)};
  std::map<std::size_t, std::string> owners;
  for (const std::string& name : sought.names) {
    if (!matches.contains(name)) {
      const auto given = sought.given_headings.find(name);
      const std::string& heading = given == sought.given_headings.end() ? name : given->second;
      const auto nearest = nearest_word(heading, header.headings);
      throw ImportError(line,
                        fmt::format("none of the headings {} is {}; rename one, or use {}{}",
                                    fitted(listed(header.headings), 200), in_quotes(heading),
                                    sought.is_for_fit ? name + " = " : "--column " + name + "=",
                                    nearest ? in_quotes(*nearest) : "HEADING"));
    }
    const std::vector<std::size_t>& columns = matches.at(name);
    if (columns.size() > 1 && !sought.is_for_fit && are_elements(header.headings, columns)) {
      header.element_columns[name] = columns;
    } else if (columns.size() > 1) {
      throw ImportError(
          line, fmt::format("columns {} and {} could both be {}; rename or remove one",
                            columns[0] + 1, columns[1] + 1,
                            in_quotes(sought.is_for_fit ? sought.given_headings.at(name) : name)));
    }
    if (const auto [owner, is_new] = owners.emplace(columns[0], name); !is_new) {
      throw ImportError(
          line, fmt::format("column {} could be {} or {}; give each its exact name", columns[0] + 1,
                            in_quotes(owner->second), in_quotes(name)));
    }
    header.columns[name] = columns[0];
  }
  return header;
}

}  // namespace sextant
