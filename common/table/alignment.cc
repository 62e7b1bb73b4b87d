#include "common/table/alignment.h"

#include <algorithm>

#include "common/text/strings.h"

namespace sextant {
namespace {

struct Name {
  std::string text;
  Span span;
};

/// The columns from `first` up to `last` are those that a span overlaps.
struct Overlap {
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] std::size_t count() const { return last - first; }
};

Overlap overlap_of(Span span, const Alignment& columns) {
  const auto first =
      std::ranges::partition_point(columns, [&](Span each) { return each.end <= span.begin; });
  const auto last =
      std::find_if_not(first, columns.end(), [&](Span each) { return each.overlaps(span); });
  return {static_cast<std::size_t>(first - columns.begin()),
          static_cast<std::size_t>(last - columns.begin())};
}

Alignment spans_of(const Cells& row) {
  Alignment spans;
  for (std::size_t i = 0; i < row.size(); ++i) spans.push_back(row.span(i));
  return spans;
}

/// Words with one blank between them are one name, unless they stand above different columns.
std::vector<Name> names_in(std::string_view line, const Alignment& columns, bool parts_words) {
  const Cells words(line, kBlanks);
  std::vector<Name> names;
  for (std::size_t i = words.may_begin_with_carriage_control() ? 1 : 0; i < words.size(); ++i) {
    const Span span = words.span(i);
    if (!names.empty() && span.begin == names.back().span.end + 1) {
      const Span joined{names.back().span.begin, span.end};
      if (!parts_words || overlap_of(joined, columns).count() < 2) {
        names.back() = {names.back().text + " " + words[i].unquoted(), joined};
        continue;
      }
    }
    names.push_back({words[i].unquoted(), span});
  }
  return names;
}

/// A *loose* name overlaps no cell.
struct Pairing {
  AlignedHeading heading;
  /// How many cells have a name above them.
  std::size_t named = 0;
  bool has_exact_edges = true;
  bool is_first_name_loose = false;
  bool has_spare_cell = false;
};

/// None unless each name has one place among the cells.
std::optional<Pairing> pair_up(const std::vector<Name>& names, const Alignment& cells) {
  Pairing pairing;
  const auto add = [&](const std::string& name, Span span) {
    pairing.heading.names.push_back(name);
    pairing.heading.alignment.push_back(span);
  };
  std::size_t next = 0;
  std::vector<Name> loose;
  // Takes the cells up to `end`, and the loose names among them. A short number may stand beside
  // its name, but if there are fewer cells than names, nothing shows which is whose.
  const auto add_up_to = [&](std::size_t end) {
    const bool are_paired =
        loose.size() == end - next || (pairing.named == 0 && loose.size() < end - next);
    if (!are_paired && !loose.empty() && next < end) return false;
    // A name to the left of them all belongs to the first, as "ID" does to a short number.
    if (!loose.empty() && next < end && loose.front().span.end <= cells[next].begin) {
      add(loose.front().text, cells[next++]);
      loose.erase(loose.begin());
    }
    for (; end - next > loose.size(); ++next) add("", cells[next]);
    for (const Name& name : loose) add(name.text, next < end ? cells[next++] : name.span);
    loose.clear();
    return true;
  };
  for (const Name& name : names) {
    const Overlap overlap = overlap_of(name.span, cells);
    if (overlap.count() == 0) {
      loose.push_back(name);
      continue;
    }
    if (pairing.named == 0) pairing.is_first_name_loose = loose.size() > overlap.first;
    if (overlap.count() > 1 || overlap.first < next || !add_up_to(overlap.first))
      return std::nullopt;
    const Span cell = cells[next++];
    pairing.has_exact_edges &= cell.end == name.span.end || cell.begin == name.span.begin;
    add(name.text, cell);
    ++pairing.named;
  }
  pairing.has_spare_cell = next + loose.size() < cells.size();
  if (!add_up_to(cells.size())) return std::nullopt;
  return pairing;
}

}  // namespace

Alignment alignment_of(const Cells& row) {
  bool is_padded = row.size() > 1 && row.span(0).begin > 1;
  for (std::size_t i = 1; i < row.size(); ++i) {
    const std::string_view gap = gap_between(row[i - 1], row[i]);
    if (gap.find('\t') != std::string_view::npos) return {};
    is_padded = is_padded || gap.size() > 1;
  }
  return is_padded ? spans_of(row) : Alignment();
}

bool has_equal_gaps(const Cells& cells) {
  const auto blanks_before = [&](std::size_t i) {
    return std::ranges::count(gap_between(cells[i - 1], cells[i]), ' ');
  };
  for (std::size_t i = 2; i < cells.size(); ++i) {
    if (blanks_before(i) != blanks_before(1)) return false;
  }
  return cells.span(0).begin == 0;
}

std::vector<std::optional<std::size_t>> columns_of(const Cells& row, const Alignment& alignment) {
  std::vector<std::optional<std::size_t>> columns(row.size());
  std::size_t next = 0;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Overlap overlap = overlap_of(row.span(i), alignment);
    if (overlap.count() != 1 || overlap.first < next) continue;
    columns[i] = overlap.first;
    next = overlap.last;
  }
  return columns;
}

bool stands_within(const Cells& row, std::string_view heading) {
  const std::vector<Name> names = names_in(heading, {}, /*parts_words=*/false);
  return names.size() > 2 && !alignment_of(row).empty() &&
         trim(heading).find('\t') == std::string_view::npos &&
         row.span(0).begin > names[1].span.begin &&
         row.span(row.size() - 1).end < names.back().span.begin;
}

std::optional<AlignedHeading> align_heading(std::string_view heading, const Cells& row) {
  const Alignment cells = alignment_of(row);
  if (cells.empty() || trim(heading).find('\t') != std::string_view::npos) return std::nullopt;
  const std::vector<Name> names = names_in(heading, cells, /*parts_words=*/true);
  // Most names of an aligned heading are more than one blank apart.
  if (2 * names_in(heading, cells, /*parts_words=*/false).size() <=
      names.size() + (names.size() > 1 ? 1 : 0))
    return std::nullopt;
  std::optional<Pairing> pairing = pair_up(names, cells);
  if (!pairing) return std::nullopt;
  auto& [found, named, has_exact_edges, is_first_name_loose, has_spare_cell] = *pairing;
  // By chance, a heading that is not aligned stands above a few cells, but mostly ends before them.
  const std::size_t tags = found.names.front().empty() ? 1 : 0;
  const bool has_few_names = named < 3 && (has_spare_cell || 2 * named < names.size());
  // With one name, only its very edge shows that it is more than chance.
  const bool is_chance =
      named == 1 && (!has_exact_edges || names[0].text.find(' ') != std::string::npos);
  if (2 * named <= cells.size() - tags || has_few_names || is_chance ||
      (has_equal_gaps(row) && !has_exact_edges))
    return std::nullopt;
  found.is_certain = (named > 2 || named + 1 >= cells.size()) && !is_first_name_loose;
  return std::move(found);
}

std::vector<std::string> names_above(std::string_view line, const Alignment& alignment) {
  std::vector<std::string> above(alignment.size());
  if (trim(line).find('\t') != std::string_view::npos) return above;
  for (const Name& name : names_in(line, alignment, /*parts_words=*/false)) {
    const Overlap overlap = overlap_of(name.span, alignment);
    if (overlap.count() == 1) above[overlap.first] = name.text;
  }
  return above;
}

}  // namespace sextant
