#include "client/data/csv_designs.h"

#include <fmt/format.h>

#include <algorithm>

#include "client/data/csv_export.h"
#include "client/data/design_cells.h"
#include "common/spec/conversion.h"
#include "common/table/cells.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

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

/// The reader of tables knows a row by its numbers, and a list of options has none.
ImportRows rows_of_options(std::string_view text, const HeaderLine& headings,
                           const ImportNames& sought) {
  ImportRows found{match_headings(headings.names, headings.number, sought), headings.separator};
  for_each_line_in(text, [&](const TextLine& line) {
    if (line.number <= headings.number || trim(line.text).empty()) return;
    ImportRow& row = found.rows.emplace_back(ImportRow{line.number, line.number});
    // With one column, nothing shows a separator, and a name may have blanks.
    for (const Cell& cell : Cells(line.text, headings.names.size() == 1 ? ',' : headings.separator))
      row.cells.push_back(cell.unquoted());
    row.cells.resize(found.header.headings.size());
  });
  if (found.rows.empty())
    throw ImportError(headings.number, "there are no designs below the headings");
  return found;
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
  const std::vector<Variable> variables = to_variables(spec);
  ImportNames sought{variable_names(spec)};
  const Labels labels(spec);
  for (const std::string& name : sought.names)
    sought.exported_headings[name] = export_heading(spec, labels, name);
  const HeaderLine headings = headings_in(text, sought);
  sought.names = names_with_columns(headings, sought);
  const bool has_only_choices = std::ranges::all_of(sought.names, [&](const std::string& name) {
    return std::ranges::find(variables, name, &Variable::name)->is_choice();
  });
  const ImportRows found = has_only_choices
                               ? rows_of_options(text, headings, sought)
                               : read_import_rows(text, sought, table_keys_for(variables));

  ListedDesigns listed_designs{.notes = found.notes()};
  std::vector<std::string> missing = chosen_names(spec);
  std::erase_if(missing,
                [&](const std::string& name) { return found.header.columns.contains(name); });
  refuse_slips(found.header, missing, headings.number);
  if (!missing.empty())
    listed_designs.notes.push_back("the list has no column for " + listed(missing));

  NumberStyle style(found.separator, decimal_mark, "--decimal point or --decimal comma");
  for (const ImportRow& row : found.rows) observe_numbers(variables, found.header, row, style);
  for (const ImportRow& row : found.rows) {
    listed_designs.designs.push_back(design_in_row(variables, found.header, row, style, base));
    listed_designs.lines.push_back(row.line);
  }
  return listed_designs;
}

}  // namespace sextant
