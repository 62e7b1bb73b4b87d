#include "client/data/design_cells.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/variable_values.h"
#include "common/table/summaries.h"
#include "common/text/strings.h"
#include "sextant/choices.h"

namespace sextant {
namespace {

double option_in_cell(const Variable& choice, std::string_view cell, std::size_t line) {
  const std::string name = composed(trim(cell));
  double position = option_position(choice, name);
  // The export puts a quote before a name such as -45, which a spreadsheet would run.
  if (position == kRemovedOption && name.starts_with('\''))
    position = option_position(choice, name.substr(1));
  if (position != kRemovedOption || name == kRemovedOptionText) return position;
  throw ImportError(
      line, name.empty()
                ? fmt::format("it has no option for {}; give one, or remove the row", choice.name)
                : no_such_option(choice, name));
}

}  // namespace

TableKeys table_keys_for(const std::vector<Variable>& variables) {
  TableKeys keys{.table = {"all", 0}};
  for (const Variable& each : variables) {
    if (std::ranges::any_of(each.options, is_summary_label)) keys.keeps_totals = true;
  }
  return keys;
}

void observe_numbers(const std::vector<Variable>& variables, const ImportHeader& header,
                     const ImportRow& row, NumberStyle& style) {
  std::vector<std::string> choices;
  for (const Variable& each : variables) {
    if (each.is_choice()) choices.push_back(each.name);
  }
  for (const auto& [name, column] : header.columns) {
    if (std::ranges::count(choices, name) == 0) style.observe(row.cells[column], row.line);
  }
}

Point design_in_row(const std::vector<Variable>& variables, const ImportHeader& header,
                    const ImportRow& row, const NumberStyle& style, Point base) {
  std::size_t choice = 0;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Variable& each = variables[i];
    const auto column = header.columns.find(each.name);
    if (each.is_choice()) choice = i;
    if (column == header.columns.end()) {
      if (each.is_property() && header.columns.contains(variables[choice].name))
        base[i] = present_value(variables, base, i);
    } else if (each.is_choice()) {
      base[i] = option_in_cell(each, row.cells[column->second], row.line);
    } else if (const ReadNumber number = style.read(row.cells[column->second]); number.value) {
      base[i] = *number.value;
    } else {
      throw ImportError(row.line, fmt::format("{}: {}", each.name,
                                              number.problem_with("; mend or remove the row")));
    }
  }
  return base;
}

}  // namespace sextant
