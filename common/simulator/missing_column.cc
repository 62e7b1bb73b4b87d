#include "common/simulator/missing_column.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/simulator/column_values.h"
#include "common/simulator/table_rows.h"
#include "common/spec/output_sources.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// One that is spelt nearly so, or that goes on, as "Cd(f)" does after "Cd".
std::optional<std::string> heading_like(const std::string& name,
                                        const std::vector<std::string>& headings) {
  if (name.empty()) return std::nullopt;
  if (auto nearest = nearest_word(name, headings)) return nearest;
  const auto goes_on = [&](const std::string& each) {
    return each.starts_with(name) && !is_ascii_letter(each[name.size()]);
  };
  const auto found = std::ranges::find_if(headings, goes_on);
  return found == headings.end() ? std::nullopt : std::optional(*found);
}

std::string describe_widest(const Layout& layout, const Origin& origin, bool is_by_name) {
  const std::string widest = fmt::format("its widest table, at {}, has ", origin.describe());
  if (is_by_name && !layout.headings.empty())
    return widest + "the headings " + printable(listed(layout.headings));
  return widest + counted(static_cast<long long>(layout.width), "column") +
         (is_by_name ? " and no heading that fits them, so give the column's number" : "");
}

std::string describe_sought(const v1::OutputSpec& output) {
  std::string sought = output.has_column_number()
                           ? fmt::format("row with a column {}", output.column_number())
                           : "row under the heading " + in_quotes(output.column_name());
  if (!table_choice_of(output).phrases.empty())
    sought += " below the title " + in_quotes(output.table_title());
  return sought;
}

}  // namespace

Reading missing_column(const ResultFiles& files, const v1::OutputSpec& output) {
  // Tables rank by whether they have a heading like the name, and then by their width.
  std::pair<bool, std::size_t> best_rank;
  std::size_t seen_id = 0;
  Origin origin;
  std::string nearest = "no table was found";
  read_tables(files, {.hints = {.separator = separator_of(output)}}, [&](const TableRow& row) {
    if (std::exchange(seen_id, row.table.id) == row.table.id) return;
    const Layout& layout = row.table.layout;
    const std::optional<std::string> like = heading_like(output.column_name(), layout.headings);
    if (std::pair(like.has_value(), layout.width) < best_rank) return;
    best_rank = {like.has_value(), layout.width};
    origin = {.file = files[row.file]};
    if (row.table.heading_line.place.file == row.file)
      origin.heading_line = row.table.heading_line.place.line;
    const auto column = static_cast<std::size_t>(std::ranges::find(layout.headings, like) -
                                                 layout.headings.begin());
    point_at(like && column < row.cells.size() ? row.cells[column].text : trim(row.line.text), row,
             origin);
    if (like == output.column_name()) {
      nearest = fmt::format("a table elsewhere has it, at {}", origin.describe());
    } else if (like) {
      nearest = fmt::format("did you mean {}, in {}?", in_quotes(*like), origin.describe());
    } else {
      nearest = describe_widest(layout, origin, output.has_column_name());
    }
  });
  return missing_value(
      fmt::format("{} no {}; {}", files_have(files), describe_sought(output), nearest), origin);
}

}  // namespace sextant
