#include "client/spreadsheet/spreadsheet_numbers.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/text/strings.h"

namespace sextant {
namespace {

/// Without the marks by which a spreadsheet keeps a cell as text: '1.5 and ="1.5".
std::string bare_cell(std::string_view cell) {
  static const RE2 kAsText(R"re('([^']*)'?|="(.*)")re");
  std::string after_apostrophe;
  std::string in_formula;
  if (!RE2::FullMatch(cell, kAsText, &after_apostrophe, &in_formula)) return std::string(cell);
  return after_apostrophe + in_formula;
}

/// Its value if the cell is a number with this decimal mark, with or without grouped thousands.
std::optional<double> value_with_mark(std::string cell, char mark) {
  constexpr std::string_view kNumber =
      R"([-+−]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{1}'’\pZ]\d{{3}})+)(?:[{0}]\d*)?|[{0}]\d+))"
      R"((?:[eEdD][-+]?\d+)?|[-+]?\d[{0}]\d+[-+]\d{{3}})";
  static const RE2 kWithPoint(fmt::format(kNumber, '.', ','));
  static const RE2 kWithComma(fmt::format(kNumber, ',', '.'));
  if (!RE2::FullMatch(cell, mark == '.' ? kWithPoint : kWithComma)) return std::nullopt;
  static const RE2 kGroupMark(R"(['’\pZ])");
  RE2::GlobalReplace(&cell, kGroupMark, "");
  std::erase(cell, mark == '.' ? ',' : '.');
  std::ranges::replace(cell, ',', '.');
  return read_number(cell).value;
}

ReadNumber unreadable_cell(std::string_view cell, std::string_view cause_and_cure) {
  return {.problem = fmt::format("{} {}", in_quotes(cell), cause_and_cure), .has_cure = true};
}

}  // namespace

NumberStyle::NumberStyle(char delimiter, std::optional<char> decimal_mark, std::string choices)
    : delimiter_(delimiter), given_mark_(decimal_mark), choices_(std::move(choices)) {}

void NumberStyle::observe(std::string_view cell, std::size_t line) {
  const std::string text = bare_cell(cell);
  const bool suits_point = value_with_mark(text, '.').has_value();
  if (suits_point == value_with_mark(text, ',').has_value()) return;
  std::size_t& first_line = suits_point ? line_with_point_ : line_with_comma_;
  if (first_line == 0) first_line = line;
  groups_thousands_ |= text.find(suits_point ? ',' : '.') != std::string::npos;
}

std::optional<char> NumberStyle::decimal_mark() const {
  if (given_mark_) return given_mark_;
  if (line_with_comma_ != 0) return ',';
  // Semicolons are what spreadsheets turn to where the comma marks decimals.
  if (line_with_point_ != 0 || delimiter_ != ';') return '.';
  return std::nullopt;
}

ReadNumber NumberStyle::read(std::string_view cell) const {
  const std::string text = bare_cell(cell);
  const std::optional<double> with_point = value_with_mark(text, '.');
  const std::optional<double> with_comma = value_with_mark(text, ',');
  if (!with_point && !with_comma) {
    const ReadNumber plain = read_number(text);
    return plain.value ? unreadable_cell(cell, "is more than a number; remove its unit or remark")
                       : plain;
  }
  if (with_point == with_comma) return {.value = with_point};
  if (!given_mark_ && line_with_point_ != 0 && line_with_comma_ != 0) {
    return {.problem = fmt::format(
                "row {} has a decimal point and row {} a decimal comma; use one of them throughout",
                line_with_point_, line_with_comma_),
            .has_cure = true};
  }
  const std::optional<char> mark = decimal_mark();
  const bool is_grouped = mark && text.find(*mark == '.' ? ',' : '.') != std::string::npos;
  if (with_point && with_comma && (!mark || (is_grouped && !groups_thousands_ && !given_mark_))) {
    return unreadable_cell(cell, fmt::format("is ambiguous: {} or {}; say which with {}",
                                             *with_point, *with_comma, choices_));
  }
  const std::optional<double> value = mark == '.' ? with_point : with_comma;
  return value ? ReadNumber{.value = value}
               : unreadable_cell(cell,
                                 "contradicts the decimal mark; choose the other of " + choices_);
}

}  // namespace sextant
