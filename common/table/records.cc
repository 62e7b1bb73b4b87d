#include "common/table/records.h"

#include <algorithm>

#include "common/table/cells.h"
#include "common/table/line_kinds.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::string_view kCsvSeparators = ",;\t";
/// Far above the 32,767 characters that a spreadsheet's cell can hold.
constexpr std::size_t kLongestRecord = std::size_t{1} << 20U;

bool has_odd_quotes(std::string_view line) {
  return line.find('"') != std::string_view::npos && std::ranges::count(line, '"') % 2 == 1;
}

bool ends_inside_quoted_cell(std::string_view line) {
  return line.find('"') != std::string_view::npos && !is_comment(trim(line)) &&
         std::ranges::any_of(kCsvSeparators, [&](char separator) {
           return Cells(line, separator).has_open_quote();
         });
}

/// What follows the quote that closes a cell from an earlier line. None if there is no such quote.
std::optional<std::string_view> after_closing_quote(std::string_view line) {
  std::size_t quote = line.find('"');
  while (quote != std::string_view::npos && line.substr(quote).starts_with("\"\""))
    quote = line.find('"', quote + 2);
  if (quote == std::string_view::npos) return std::nullopt;
  return line.substr(std::min(line.find_first_not_of(' ', quote + 1), line.size()));
}

}  // namespace

void RecordJoiner::add(const TextLine& line) {
  if (!held_.empty() && extend(line)) return;
  flush();
  if (line.is_too_long || !line.has_line_end || !ends_inside_quoted_cell(line.text))
    return take_(line);
  held_ = line.text;
  first_line_ = line.number;
  has_line_end_ = true;
  needs_separator_ = trim(line.text).starts_with('"') && has_odd_quotes(line.text) &&
                     !after_closing_quote(trim(line.text).substr(1));
}

bool RecordJoiner::extend(const TextLine& line) {
  if (line.is_too_long || held_.size() + line.text.size() > kLongestRecord) return false;
  const std::optional<std::string_view> rest = after_closing_quote(line.text);
  const bool ends_cell =
      rest && (rest->empty() ? !needs_separator_
                             : kCsvSeparators.find(rest->front()) != std::string_view::npos);
  if (rest && !ends_cell) return false;
  (held_ += '\n') += line.text;
  has_line_end_ = line.has_line_end;
  if (!rest) return true;
  needs_separator_ = false;
  if (ends_inside_quoted_cell(*rest)) return true;
  take_({.text = held_, .number = first_line_, .has_line_end = has_line_end_});
  held_.clear();
  return true;
}

void RecordJoiner::flush() {
  if (held_.empty()) return;
  std::size_t number = first_line_;
  for (std::string_view rest = held_;; ++number) {
    const std::size_t end = rest.find('\n');
    const bool is_last = end == std::string_view::npos;
    take_(
        {.text = rest.substr(0, end), .number = number, .has_line_end = !is_last || has_line_end_});
    if (is_last) break;
    rest.remove_prefix(end + 1);
  }
  held_.clear();
}

}  // namespace sextant
