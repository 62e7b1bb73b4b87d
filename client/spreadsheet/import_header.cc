#include "client/spreadsheet/import_header.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include <re2/re2.h>
#include "common/table/cells.h"
#include "common/table/line_kinds.h"
#include "common/table/records.h"
#include "common/text/layout.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// The columns that fit each name best.
using HeadingMatches = std::map<std::string, std::vector<std::size_t>>;

const std::string& sought_heading(const std::string& name, const ImportNames& sought) {
  if (sought.given_headings.contains(name)) return sought.given_headings.at(name);
  return sought.exported_headings.contains(name) ? sought.exported_headings.at(name) : name;
}

HeadingMatches columns_by_name(const std::vector<std::string>& headings, Spelling spelling,
                               const std::set<std::size_t>& left_out) {
  HeadingMatches columns;
  for (std::size_t column = 0; column < headings.size(); ++column) {
    if (left_out.contains(column)) continue;
    // The elements of a list, such as stress[0], have its name.
    const std::string& heading = headings[column];
    const auto element =
        spelling == Spelling::kOtherMarks ? element_in_heading(heading) : std::nullopt;
    const bool may_be_element = spelling == Spelling::kOtherMarks && heading.ends_with(']');
    columns[spelt(element ? element->name
                          : heading.substr(0, may_be_element ? heading.rfind('[') : heading.size()),
                  spelling)]
        .push_back(column);
  }
  return columns;
}

HeadingMatches match_names(const std::vector<std::string>& headings, const ImportNames& sought) {
  const auto& given = sought.given_headings;
  HeadingMatches matches;
  std::set<std::size_t> taken;
  for (const Spelling spelling : kSpellings) {
    const HeadingMatches free_columns = columns_by_name(headings, spelling, taken);
    for (const std::string& name : sought.names) {
      if (sought.given_numbers.contains(name)) continue;
      auto found = free_columns.find(spelt(sought_heading(name, sought), spelling));
      if (found == free_columns.end() && !given.contains(name))
        found = free_columns.find(spelt(name, spelling));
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
    const std::optional<ListElement> element = element_in_heading(headings[columns[i]]);
    if (!element || element->index != i) return false;
  }
  return true;
}

/// Between blanks, a name may have blanks too, so the way that finds the most names counts.
HeadingNames names_in(std::string_view line, char separator, const ImportNames& sought) {
  HeadingNames best = split_at(line, separator);
  if (separator != kBlanks) return best;
  const std::string heading = best.size() == 1 ? best.front() : std::string(line);
  std::size_t most = match_names(best, sought).size();
  for (HeadingNames& way : ways_to_split(heading, known_heading(sought), {})) {
    const std::size_t count = match_names(way, sought).size();
    if (count > most) best = std::move(way);
    most = std::max(most, count);
  }
  return best;
}

[[noreturn]] void refuse_lack_of_header(const ImportNames& sought) {
  if (sought.is_for_fit) {
    std::vector<std::string> headings;
    headings.reserve(sought.given_headings.size());
    for (const auto& [key, heading] : sought.given_headings) headings.push_back(in_quotes(heading));
    throw ImportError(1, fmt::format("no row has the heading {}; give the headings of its row of "
                                     "headings, or each column's number",
                                     listed(headings)));
  }
  throw ImportError(1, fmt::format("no row has the headings {}; save the table as CSV with a row "
                                   "of them, or give each one's own with --column NAME=HEADING",
                                   listed(sought.names)));
}

[[noreturn]] void refuse_missing_heading(const std::string& name,
                                         const std::vector<std::string>& headings, std::size_t line,
                                         const ImportNames& sought) {
  const auto given = sought.given_headings.find(name);
  const std::string& heading = given == sought.given_headings.end() ? name : given->second;
  const auto nearest = nearest_word(heading, headings);
  throw ImportError(line, fmt::format("none of the headings {} is {}; rename one, or use {}{}",
                                      fitted(listed(headings), 200), in_quotes(heading),
                                      sought.is_for_fit ? name + " = " : "--column " + name + "=",
                                      nearest ? in_quotes(*nearest) : "HEADING"));
}

}  // namespace

std::optional<ListElement> element_in_heading(const std::string& heading) {
  static const RE2 kElement(R"((.+?)\[(\d{1,9})\](?: [(\[].*)?)");
  ListElement element;
  return RE2::FullMatch(heading, kElement, &element.name, &element.index) ? std::optional(element)
                                                                          : std::nullopt;
}

std::string known_heading(const ImportNames& sought) {
  std::string known;
  for (const auto& [name, heading] : sought.given_headings) {
    if (known.empty() || heading.find(' ') != std::string::npos) known = heading;
  }
  return known;
}

std::optional<std::size_t> ImportHeader::spare_column(std::string_view heading) const {
  for (std::size_t column = 0; column < headings.size(); ++column) {
    const auto is_here = [&](const auto& named) { return named.second == column; };
    if (lower_case(headings[column]) == heading && std::ranges::none_of(columns, is_here))
      return column;
  }
  return std::nullopt;
}

HeaderLine find_header_line(std::string_view text, const ImportNames& sought) {
  // Room for a title and an instrument's settings.
  constexpr std::size_t kLinesOfTitle = 200;
  HeaderLine best;
  std::size_t most = 0;
  const auto consider = [&](std::string_view heading, std::size_t number) {
    for (const char separator : {',', ';', '\t', '|', kBlanks}) {
      if (separator != kBlanks && separator != ',' &&
          heading.find(separator) == std::string_view::npos)
        continue;
      HeadingNames names = names_in(heading, separator, sought);
      const std::size_t count = match_names(names, sought).size();
      // The first line with the most names counts, unless it is a title in which they are words.
      const bool follows_title =
          best.separator == kBlanks && separator != kBlanks && names.size() > 1;
      if (count + (follows_title ? 1 : 0) <= most) continue;
      best = {std::string(heading), number, separator, std::move(names)};
      most = count;
    }
  };
  RecordJoiner joiner([&](const TextLine& line) {
    const bool is_done = most + sought.given_numbers.size() == sought.names.size() &&
                         (best.separator != kBlanks || line.number > best.number + kLinesOfTitle);
    if (is_done || line.text.find_first_not_of("0123456789+-.,;eE \t") == std::string_view::npos)
      return;
    // Dakota's tabular file and NumPy's savetxt write their headings as a comment.
    consider(line.text, line.number);
    if (is_comment(line.text)) consider(without_comment_mark(line.text), line.number);
  });
  for_each_line_in(text, [&](const TextLine& line) { joiner.add(line); });
  joiner.flush();
  // A single column has no separator, so its commas are decimal ones.
  if (best.names.size() == 1) best.separator = '\t';
  if (most == 0) refuse_lack_of_header(sought);
  return best;
}

std::vector<std::string> names_with_columns(const HeaderLine& line, const ImportNames& sought) {
  const HeadingMatches matches = match_names(line.names, sought);
  std::vector<std::string> names = sought.names;
  std::erase_if(names, [&](const std::string& name) { return !matches.contains(name); });
  return names;
}

bool has_all_names(const HeadingNames& headings, const ImportNames& sought) {
  return match_names(headings, sought).size() + sought.given_numbers.size() ==
             sought.names.size() &&
         std::ranges::all_of(sought.given_numbers,
                             [&](const auto& given) { return given.second <= headings.size(); });
}

bool has_all_names(std::string_view line, char separator, const ImportNames& sought) {
  return match_names(names_in(line, separator, sought), sought).size() +
             sought.given_numbers.size() ==
         sought.names.size();
}

ImportHeader match_headings(std::vector<std::string> headings, std::size_t line,
                            const ImportNames& sought) {
  HeadingMatches matches = match_names(headings, sought);
  for (const auto& [name, number] : sought.given_numbers) {
    if (number > headings.size())
      throw ImportError(line, fmt::format("the table has only {}; give a lower `{}`",
                                          counted(std::ssize(headings), "column"), name));
    matches[name] = {number - 1};
  }
  ImportHeader header{.headings = std::move(headings)};
  std::map<std::size_t, std::string> owners;
  for (const std::string& name : sought.names) {
    if (!matches.contains(name)) refuse_missing_heading(name, header.headings, line, sought);
    std::vector<std::size_t>& columns = matches.at(name);
    std::ranges::sort(columns, {}, [&](std::size_t column) {
      return std::pair(element_in_heading(header.headings[column]).value_or(ListElement()).index,
                       column);
    });
    if (columns.size() > 1 && !sought.is_for_fit && are_elements(header.headings, columns)) {
      header.element_columns[name] = columns;
    } else if (columns.size() > 1) {
      throw ImportError(
          line,
          fmt::format("columns {} and {} could both be {}; {}", columns[0] + 1, columns[1] + 1,
                      in_quotes(sought.is_for_fit ? sought.given_headings.at(name) : name),
                      sought.is_for_fit && name != "sigma"
                          ? fmt::format("say which with {} = NUMBER", name)
                          : "rename or remove one"));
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
