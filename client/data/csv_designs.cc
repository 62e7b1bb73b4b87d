#include "client/data/csv_designs.h"

#include <fmt/format.h>

#include <algorithm>

#include "client/data/csv_export.h"
#include "client/spreadsheet/import_rows.h"
#include "client/spreadsheet/spreadsheet_numbers.h"
#include "common/spec/conversion.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

HeaderLine headings_in(std::string_view text, const ImportNames& sought) {
  try {
    return find_header_line(text, sought);
  } catch (const ImportError&) {
    // Its cure is an option of `import`.
    throw ImportError(
        1, "no heading is a variable's name; head each column with one of " + listed(sought.names));
  }
}

/// A mistyped heading would otherwise leave its variable as it is, at the cost of all those
/// simulations. Beside all the variables, further columns are outputs or remarks.
void refuse_slips(const ImportHeader& header, const std::vector<std::string>& missing,
                  std::size_t line) {
  for (const std::string& heading : header.headings) {
    if (missing.empty() || heading.empty() || !header.spare_column(lower_case(heading))) continue;
    throw ImportError(
        line,
        fmt::format("{} is no variable, and there is no column for {}; mend or remove that heading",
                    in_quotes(heading), listed(missing)));
  }
}

}  // namespace

ListedDesigns read_designs(const v1::CampaignSpec& spec, std::string_view text, const Point& base,
                           std::optional<char> decimal_mark) {
  const std::vector<std::string> variables = variable_names(spec);
  ImportNames sought{variables};
  for (const std::string& name : variables)
    sought.exported_headings[name] = export_heading(spec, name);
  const HeaderLine headings = headings_in(text, sought);
  sought.names = names_with_columns(headings, sought);
  const ImportRows found = read_import_rows(text, sought, {.table = {"all", 0}});

  ListedDesigns listed_designs{.notes = found.notes()};
  std::vector<std::string> missing = variables;
  std::erase_if(missing,
                [&](const std::string& name) { return found.header.columns.contains(name); });
  refuse_slips(found.header, missing, headings.number);
  if (!missing.empty())
    listed_designs.notes.push_back("the list has no column for " + listed(missing));

  NumberStyle style(found.separator, decimal_mark, "--decimal point or --decimal comma");
  for (const ImportRow& row : found.rows) {
    for (const auto& [name, column] : found.header.columns)
      style.observe(row.cells[column], row.line);
  }
  for (const ImportRow& row : found.rows) {
    Point& design = listed_designs.designs.emplace_back(base);
    listed_designs.lines.push_back(row.line);
    for (const auto& [name, column] : found.header.columns) {
      const ReadNumber number = style.read(row.cells[column]);
      if (!number.value)
        throw ImportError(
            row.line, fmt::format("{}: {}", name, number.problem_with("; mend or remove the row")));
      design[std::ranges::find(variables, name) - variables.begin()] = *number.value;
    }
  }
  return listed_designs;
}

}  // namespace sextant
