#include "client/data/import_header.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <set>

#include "client/data/csv_export.h"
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

/// A row that may be the header, with the columns that fit each name best.
struct HeaderCandidate {
  ImportHeader header;
  std::map<std::string, std::vector<std::size_t>> matches;
};

void match_names(HeaderCandidate& candidate, const std::vector<std::string>& names,
                 const GivenHeadings& given) {
  const std::vector<std::string>& cells = candidate.header.row.cells;
  std::set<std::size_t> taken;
  for (const auto spelling : std::array{&as_written, &lower_case, &bare_words}) {
    std::map<std::string, std::vector<std::size_t>> free_columns;
    for (std::size_t column = 0; column < cells.size(); ++column) {
      if (!taken.contains(column)) free_columns[spelling(cells[column])].push_back(column);
    }
    for (const std::string& name : names) {
      auto found =
          free_columns.find(spelling(given.contains(name) ? given.at(name) : export_heading(name)));
      if (found == free_columns.end() && !given.contains(name))
        found = free_columns.find(spelling(name));
      if (found == free_columns.end() || candidate.matches.contains(name)) continue;
      candidate.matches[name] = found->second;
      taken.insert(found->second.begin(), found->second.end());
    }
  }
}

HeaderCandidate candidate_at(std::string_view text, std::size_t lines_before, char delimiter) {
  ImportHeader header{.delimiter = delimiter, .body = text, .lines_before_body = lines_before};
  // Dakota's tabular file and NumPy's savetxt write their headings as a comment.
  if (text.starts_with('%') || text.starts_with("# ")) header.body.remove_prefix(1);
  header.row = take_csv_row(header.body, delimiter, header.lines_before_body);
  return {.header = std::move(header)};
}

/// The first row with the most names, unless that is a title in which they are words.
HeaderCandidate likeliest_header(std::string_view text, const std::vector<std::string>& names,
                                 const GivenHeadings& given) {
  HeaderCandidate best = candidate_at(text, 0, ',');
  for (std::size_t line = 0; line < kMostLinesAboveHeader && !text.empty(); ++line) {
    for (const char delimiter : {',', ';', '\t', '|', kBlanks}) {
      HeaderCandidate candidate = candidate_at(text, line, delimiter);
      match_names(candidate, names, given);
      const bool follows_title = best.header.delimiter == kBlanks && delimiter != kBlanks;
      if (candidate.matches.size() + (follows_title ? 1 : 0) > best.matches.size()) {
        best = std::move(candidate);
      }
    }
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  }
  return best;
}

}  // namespace

std::optional<std::size_t> ImportHeader::spare_column(std::string_view heading) const {
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const auto is_here = [&](const auto& named) { return named.second == column; };
    if (lower_case(row.cells[column]) == heading && std::ranges::none_of(columns, is_here))
      return column;
  }
  return std::nullopt;
}

ImportHeader find_header(std::string_view text, const std::vector<std::string>& names,
                         const GivenHeadings& given) {
  auto [header, matches] = likeliest_header(text, names, given);
  if (matches.empty()) {
    throw ImportError(1, fmt::format("no row has the headings {}; save the table as CSV with a row "
                                     "of them, or give each one's own with --column NAME=HEADING",
                                     listed(names)));
  }
  std::map<std::size_t, std::string> owners;
  for (const std::string& name : names) {
    if (!matches.contains(name)) {
      const auto nearest = nearest_word(name, header.row.cells);
      throw ImportError(
          header.row.line,
          fmt::format("none of the headings {} is {}; rename one, or use --column {}={}",
                      fitted(listed(header.row.cells), 200), in_quotes(name), name,
                      nearest ? in_quotes(*nearest) : "HEADING"));
    }
    const std::vector<std::size_t>& columns = matches.at(name);
    if (columns.size() > 1) {
      throw ImportError(header.row.line,
                        fmt::format("columns {} and {} could both be {}; rename or remove one",
                                    columns[0] + 1, columns[1] + 1, in_quotes(name)));
    }
    if (const auto [owner, is_new] = owners.emplace(columns[0], name); !is_new) {
      throw ImportError(header.row.line,
                        fmt::format("column {} could be {} or {}; give each its exact name",
                                    columns[0] + 1, in_quotes(owner->second), in_quotes(name)));
    }
    header.columns[name] = columns[0];
  }
  return header;
}

}  // namespace sextant
