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

Boundary boundary_at_caption(const TextTable& current, const RowIndex& index, const Title& title,
                             const Cell& first) {
  return title.text() != current.title.text() || index.restarts_at(first) ||
                 (has_time(title) && index.goes_back_to(first))
             ? Boundary::kCertain
             : Boundary::kNone;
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
                             const Cell& first) {
  const LineAbove& heading = next.heading_line;
  if (has_names_in_common(current.layout, next.layout)) return Boundary::kCertain;
  const auto has_tab = [](const TextTable& table) {
    return table.heading.find('\t') != std::string::npos;
  };
  const bool is_split_otherwise = next.layout.separator != current.layout.separator ||
                                  (has_tab(current) && !has_tab(next) && !heading.follows_blank);
  if (is_split_otherwise && !heading.is_sought && !index.restarts_at(first)) return Boundary::kNone;
  const bool goes_back = index.goes_back_to(first);
  if (heading.is_comment && !heading.is_sought) {
    const bool is_set_apart =
        current.heading_line.is_comment && (goes_back || heading.follows_blank);
    if (!is_set_apart && (next.layout.width == 1 || reads_as_phrase(next.layout)))
      return Boundary::kNone;
  }
  return heading.follows_blank && goes_back ? Boundary::kCertain : Boundary::kUncertain;
}

Boundary boundary_at_text(const TextTable& current, const RowIndex& index, Gap gap,
                          const Title& title, const Cell& first) {
  const bool goes_on = index.goes_on_to(first, kLongStep);
  const bool has_other_title = kinship_of(current.title, title) != Kinship::kSame;
  // CalculiX prints tables without headings, each under a line that says what it holds.
  if (current.heading.empty() && !current.title.caption.empty() && !title.caption.empty()) {
    const bool is_alike = are_captions_alike(current.title, title);
    if (gap.begins_paragraph() || (is_alike && gap.text_lines > 0 && !goes_on))
      return boundary_at_caption(current, index, title, first);
    if (is_alike && has_other_title && (gap.text_lines > 0 || !goes_on))
      return Boundary::kUncertain;
  }
  if (gap.titles > 0)
    return goes_on && gap.text_lines == 1 ? Boundary::kUncertain : Boundary::kCertain;
  if (gap.text_lines == 0 || goes_on) return Boundary::kNone;
  if (!gap.begins_paragraph())
    return index.falls_to(first) ||
                   (first.kind == CellKind::kWord && current.layout.separator == kBlanks)
               ? Boundary::kUncertain
               : Boundary::kNone;
  // After so much text, numbers that cannot be the next step are part of that text.
  constexpr std::size_t kLinesOfProse = 3;
  return gap.text_lines >= kLinesOfProse && index.cannot_be(first) ? Boundary::kCertain
                                                                   : Boundary::kUncertain;
}

}  // namespace sextant
