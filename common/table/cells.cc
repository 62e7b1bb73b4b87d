#include "common/table/cells.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

bool is_blank(char character) {
  return character == ' ' || (character >= '\t' && character <= '\r');
}

bool opens(char character) {
  return character == '(' || character == '[' || character == '{';
}

bool closes(char character) {
  return character == ')' || character == ']' || character == '}';
}

template <typename Test>
std::string_view take_while(std::string_view& text, Test holds) {
  std::size_t count = 0;
  while (count < text.size() && holds(text[count])) ++count;
  const std::string_view taken = text.substr(0, count);
  text.remove_prefix(count);
  return taken;
}

bool is_no_value(std::string_view text) {
  constexpr std::array<std::string_view, 10> kWords = {
      "n/a", "#n/a", "na", "null", "none", "failed", "diverged", "error", "undefined", "?"};
  const auto is_same = [](char given, char lower) {
    return given == lower || (is_ascii_letter(given) && given + ('a' - 'A') == lower);
  };
  const auto is_it = [&](std::string_view word) { return std::ranges::equal(text, word, is_same); };
  // More dashes are a rule across the page.
  return text == "-" || text == "--" || text == "---" || std::ranges::any_of(kWords, is_it);
}

/// Such as 1/s, the one kind of unit that begins with a digit.
bool is_reciprocal_unit(std::string_view text) {
  return text.size() > 2 && text.starts_with("1/") && !is_digit(text[2]);
}

bool begins_as_number(std::string_view text) {
  return looks_like_number(text) && !is_reciprocal_unit(text);
}

bool opens_vector(std::string_view text) {
  if (text.empty() || !opens(text.front())) return false;
  // Only so far, or a line of brackets would be searched again from each of them.
  constexpr std::size_t kFarthestNumber = 64;
  text = text.substr(0, kFarthestNumber);
  take_while(text, [](char each) { return opens(each) || is_blank(each); });
  return begins_as_number(text);
}

/// One number in brackets is left alone, since a spreadsheet means a negative one by it.
bool is_vector(std::string_view field) {
  return opens_vector(field) && field.find_first_of(" ,") != std::string_view::npos &&
         (closes(field.back()) || std::ranges::none_of(field, closes));
}

bool is_of_number(char each) {
  return (each >= '+' && each <= '9' && each != '/') || each == 'e' || each == 'E' || each == 'd' ||
         each == 'D';
}

CellKind kind_of(std::string_view cell) {
  if (cell.empty()) return CellKind::kEmpty;
  // Nearly all cells of a log are plain numbers.
  const bool begins_with_digit =
      is_digit(cell[0]) || (cell.size() > 1 && cell[0] == '-' && is_digit(cell[1]));
  if (begins_with_digit &&
      std::all_of(cell.begin(), cell.end(), [](char each) { return is_of_number(each); }))
    return CellKind::kNumber;
  const std::string_view text = without_brackets(cell);
  if (text.empty() || !begins_as_number(text)) {
    // A count that has outgrown a narrow field.
    if (cell == "**") return CellKind::kNumber;
    return is_no_value(cell) ? CellKind::kNoValue : CellKind::kWord;
  }
  const bool is_plain =
      std::ranges::all_of(text, is_of_number) || std::ranges::none_of(text, is_digit);
  return is_plain ? CellKind::kNumber : CellKind::kNumberWithText;
}

/// Where a second number begins, with its sign. An exponent without a letter has no point.
std::size_t second_number_in(std::string_view cell) {
  for (std::size_t i = 1; i < cell.size(); ++i) {
    if ((cell[i] != '-' && cell[i] != '+') || !is_digit(cell[i - 1])) continue;
    const std::size_t point = cell.find_first_not_of("0123456789", i + 1);
    if (point != std::string_view::npos && cell[point] == '.') return i;
  }
  return std::string_view::npos;
}

}  // namespace

std::string Cell::unquoted() const {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    plain += text[i];
    if (is_quoted && text[i] == '"') ++i;
  }
  return plain;
}

void Cells::split(std::string_view line, char separator) {
  line_ = line;
  cells_.clear();
  field_ = 0;
  has_open_quote_ = has_open_bracket_ = false;
  if (separator == kBlanks) return split_at_blanks(line, /*is_one_field=*/false);
  // A table that is drawn with bars may have one at its left edge.
  if (separator == '|' && trim(line).starts_with('|')) line.remove_prefix(line.find('|') + 1);
  split_at(separator, line);
}

void Cells::split_at(char separator, std::string_view rest) {
  const auto take_field = [&] {
    return trim(take_while(rest, [=](char each) { return each != separator; }));
  };
  for (; cells_.size() < kMostCells; ++field_, rest.remove_prefix(1)) {
    take_while(rest, [=](char each) { return each != separator && is_blank(each); });
    if (rest.starts_with('"')) {
      const char* const opening = rest.data();
      const std::string_view quoted = take_quoted(rest);
      const std::string_view behind = take_field();
      add(behind.empty() ? trim(quoted) : std::string_view(opening, behind.end()), behind.empty());
    } else if (const std::string_view field = take_field(); separator == '\t' && is_vector(field)) {
      split_at_blanks(field, /*is_one_field=*/true);
    } else {
      add(field, /*is_quoted=*/false);
    }
    if (rest.empty()) break;
  }
}

void Cells::split_at_blanks(std::string_view rest, bool is_one_field) {
  int depth = 0;
  // Inside brackets, commas separate too, as in [1, 2, 3].
  const auto separates = [&](char each) { return is_blank(each) || (depth > 0 && each == ','); };
  const auto is_of_cell = [&](char each) {
    return !separates(each) && (depth == 0 || !(opens(each) || closes(each)));
  };
  for (take_while(rest, separates); !rest.empty() && cells_.size() < kMostCells;
       take_while(rest, separates)) {
    if (depth > 0 ? opens(rest.front()) || closes(rest.front()) : opens_vector(rest)) {
      depth += opens(rest.front()) ? 1 : -1;
      rest.remove_prefix(1);
    } else if (rest.starts_with('"')) {
      add(trim(take_quoted(rest)), /*is_quoted=*/true);
    } else {
      add(take_while(rest, is_of_cell), /*is_quoted=*/false);
    }
    if (depth == 0 && !is_one_field) ++field_;
  }
  has_open_bracket_ = has_open_bracket_ || depth > 0;
}

std::string_view Cells::take_quoted(std::string_view& rest) {
  std::size_t end = rest.find('"', 1);
  while (end != std::string_view::npos && rest.substr(end).starts_with("\"\""))
    end = rest.find('"', end + 2);
  has_open_quote_ = end == std::string_view::npos;
  const std::string_view inside = rest.substr(1, has_open_quote_ ? end : end - 1);
  rest.remove_prefix(has_open_quote_ ? rest.size() : end + 1);
  return inside;
}

void Cells::add(std::string_view text, bool is_quoted) {
  cells_.push_back({.text = text, .kind = kind_of(text), .is_quoted = is_quoted, .field = field_});
}

void Cells::join_words() {
  const auto is_far = [](const Cell& left, const Cell& right) {
    return gap_between(left, right) != " ";
  };
  if (std::ranges::adjacent_find(cells_, is_far) == cells_.end()) return;
  std::size_t last = 0;
  std::uint32_t joined = 0;
  for (std::size_t i = 1; i < cells_.size(); ++i) {
    Cell cell = cells_[i];
    const bool is_of_name = !cell.has_number() || std::ranges::all_of(cell.text, is_digit);
    const bool is_in_vector = cell.field - joined == cells_[last].field;
    if (cells_[last].kind == CellKind::kWord && is_of_name && !is_in_vector &&
        !is_far(cells_[last], cell)) {
      cells_[last].text = {cells_[last].text.begin(), cell.text.end()};
      ++joined;
    } else {
      cell.field -= joined;
      cells_[++last] = cell;
    }
  }
  cells_.resize(last + 1);
}

bool Cells::split_touching_numbers() {
  const auto has_two = [](const Cell& cell) {
    return cell.kind == CellKind::kNumber && second_number_in(cell.text) != std::string_view::npos;
  };
  if (std::ranges::none_of(cells_, has_two)) return false;
  const std::vector<Cell> whole = std::exchange(cells_, {});
  std::uint32_t added = 0;
  for (Cell cell : whole) {
    // Rows may be labelled by ranges, such as 0.0-0.5.
    const bool may_be_range =
        cells_.empty() && cell.text.find_first_of("eEdD") == std::string::npos;
    cell.field += added;
    while (cell.kind == CellKind::kNumber && !cell.is_quoted && !may_be_range) {
      const std::size_t second = second_number_in(cell.text);
      if (second == std::string_view::npos || cells_.size() >= kMostCells) break;
      cells_.push_back(cell);
      cells_.back().text = cell.text.substr(0, second);
      cell.text.remove_prefix(second);
      ++cell.field;
      ++added;
    }
    cells_.push_back(cell);
  }
  return added > 0;
}

void Cells::move_to(const std::vector<std::optional<std::size_t>>& columns) {
  const std::vector<Cell> given = std::exchange(cells_, {});
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (!columns[i]) continue;
    cells_.resize(columns[i].value_or(0), {.text = given[i].text.substr(0, 0)});
    cells_.push_back(given[i]);
  }
}

std::size_t Cells::filled() const {
  std::size_t count = cells_.size();
  while (count > 0 && cells_[count - 1].kind == CellKind::kEmpty) --count;
  return count;
}

std::size_t Cells::numbers() const {
  return static_cast<std::size_t>(std::ranges::count_if(cells_, &Cell::has_number));
}

bool Cells::are_mostly_numbers() const {
  const auto empty =
      static_cast<std::size_t>(std::ranges::count(cells_, CellKind::kEmpty, &Cell::kind));
  return 2 * numbers() > size() - empty;
}

bool Cells::may_begin_with_carriage_control() const {
  return size() > 1 && (line_.starts_with("0  ") || line_.starts_with("1  "));
}

Span Cells::span(std::size_t index) const {
  const auto begin = static_cast<std::size_t>(cells_[index].text.data() - line_.data());
  return {begin, begin + cells_[index].text.size()};
}

bool Cells::begin_with_label() const {
  return !cells_.empty() && !cells_[0].has_number() && cells_[0].kind != CellKind::kEmpty;
}

std::string_view without_brackets(std::string_view cell) {
  if (cell.empty() || (!opens(cell.front()) && !closes(cell.back()))) return cell;
  std::string_view inside = cell;
  take_while(inside, [](char each) { return opens(each) || is_blank(each); });
  while (!inside.empty() && (closes(inside.back()) || is_blank(inside.back())))
    inside.remove_suffix(1);
  return looks_like_number(inside) ? inside : cell;
}

std::string_view gap_between(const Cell& left, const Cell& right) {
  return {left.text.end(), right.text.begin()};
}

}  // namespace sextant
