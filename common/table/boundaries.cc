#include "common/table/boundaries.h"

#include <re2/re2.h>

#include <algorithm>
#include <set>

namespace sextant {
namespace {

/// Such as "restart from checkpoint", as against "t Cd Cl".
bool reads_as_phrase(const Layout& layout) {
  static const RE2 kFirstWord("[A-Za-z][a-z]+");
  static const RE2 kLaterWord("[a-z]{2,}");
  const auto is_word = [](const std::string& name) { return RE2::FullMatch(name, kLaterWord); };
  return layout.separator == kBlanks && RE2::FullMatch(layout.headings.front(), kFirstWord) &&
         std::all_of(layout.headings.begin() + 1, layout.headings.end(), is_word);
}

}  // namespace

bool has_names_in_common(const Layout& first, const Layout& second) {
  if (first.begins_as(second)) return true;
  const std::set<std::string_view> names(first.headings.begin(), first.headings.end());
  std::set<std::string_view> shared;
  for (const std::string& name : second.headings) {
    if (names.contains(name)) shared.insert(name);
  }
  return shared.size() > 1;
}

Boundary boundary_at_heading(const TextTable& current, const RowIndex& index, const TextTable& next,
                             const LineAbove& heading, const Cells& row) {
  if (has_names_in_common(current.layout, next.layout)) return Boundary::kCertain;
  if (!heading.is_sought && is_status_word(next.heading)) return Boundary::kNone;
  const auto has_tab = [](const TextTable& table) {
    return table.heading.find('\t') != std::string::npos;
  };
  const bool is_split_otherwise = next.layout.separator != current.layout.separator ||
                                  (has_tab(current) && !has_tab(next) && !heading.follows_blank);
  if (is_split_otherwise && !heading.is_sought && !index.restarts_at(row[0]))
    return Boundary::kNone;
  const bool goes_back = index.goes_back_to(row[0]);
  if (heading.is_comment && !heading.is_sought) {
    const bool is_set_apart = current.is_heading_a_comment && (goes_back || heading.follows_blank);
    if (!is_set_apart && (next.layout.width == 1 || reads_as_phrase(next.layout)))
      return Boundary::kNone;
  }
  return heading.follows_blank && goes_back ? Boundary::kCertain : Boundary::kUncertain;
}

Boundary boundary_at_text(const TextTable& current, const RowIndex& index, Gap gap,
                          std::string_view title, const Cells& row) {
  // Such as "SHAKE stats (type/ave/delta)", which names the columns of the lines below it.
  static const RE2 kNamesInBrackets(R"(\(\w+(?:[/,] ?\w+){2,}\))");
  if (!current.heading.empty() && index.goes_back_to(row[0]) &&
      RE2::PartialMatch(title, kNamesInBrackets))
    return Boundary::kUncertain;
  if (!gap.begins_paragraph() || current.layout.separator != kBlanks) return Boundary::kNone;
  // CalculiX prints tables without headings, each under a line that says what it holds.
  if (current.heading.empty() && !current.title.empty() && !title.empty()) {
    return title != current.title || index.restarts_at(row[0]) ? Boundary::kCertain
                                                               : Boundary::kNone;
  }
  // After so much text, numbers that cannot be the next step are part of that text.
  constexpr std::size_t kLinesOfProse = 3;
  if (gap.text_lines >= kLinesOfProse && index.cannot_be(row[0])) return Boundary::kCertain;
  return index.restarts_at(row[0]) || index.leaps_to(row[0]) ? Boundary::kUncertain
                                                             : Boundary::kNone;
}

}  // namespace sextant
