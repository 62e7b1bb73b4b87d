#include "client/data/csv_import.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <set>

#include "client/data/case_columns.h"
#include "client/data/csv_export.h"
#include "client/data/design_cells.h"
#include "client/view/outputs.h"
#include "common/spec/conversion.h"
#include "common/spec/list_outputs.h"
#include "common/text/csv.h"
#include "common/text/number_lists.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"
#include "sextant/evaluation.h"

namespace sextant {
namespace {

constexpr std::string_view kCureForOutput =
    "; write NaN if the simulation failed, or remove the row";

std::vector<std::string> joined(std::vector<std::string> first,
                                const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string_view cell_at(const ImportRow& row, std::optional<std::size_t> column) {
  return column ? row.cells[*column] : std::string_view();
}

ImportNames names_to_import(const v1::CampaignSpec& spec, std::vector<std::string> names,
                            const ImportOptions& options) {
  ImportNames sought{std::move(names), options.headings};
  const Labels labels(spec);
  for (const std::string& name : sought.names)
    sought.exported_headings[name] = export_heading(spec, labels, name);
  return sought;
}

/// The variables and choices, and those constants and properties that have a column.
std::vector<std::string> inputs_to_import(const v1::CampaignSpec& spec, std::string_view text,
                                          const ImportNames& sought,
                                          std::vector<std::string>& notes) {
  std::vector<std::string> inputs = chosen_names(spec);
  if (spec.constants().empty() && spec.choices().empty()) return inputs;
  const std::vector<std::string> with_columns =
      names_with_columns(find_header_line(text, sought), sought);
  const std::set<std::string> formula_only = formula_only_of(spec);
  std::vector<std::string> assumed;
  for (const Variable& each : to_variables(spec)) {
    if (each.is_chosen()) continue;
    if (std::ranges::count(with_columns, each.name) > 0 ||
        sought.given_headings.contains(each.name)) {
      inputs.push_back(each.name);
    } else if (!formula_only.contains(each.name)) {
      assumed.push_back(each.name);
    }
  }
  if (!assumed.empty())
    notes.push_back(fmt::format(
        "there is no column for {}, so the results are taken to be for the present values",
        listed(assumed)));
  return inputs;
}

class TableImporter {
 public:
  TableImporter(const v1::CampaignSpec& spec, const std::vector<std::string>& inputs,
                std::vector<std::string> outputs, std::string_view text,
                const ImportOptions& options)
      : variables_(to_variables(spec)),
        formula_only_(formula_only_of(spec)),
        needed_(std::move(outputs)),
        found_(read_import_rows(text, names_to_import(spec, joined(inputs, needed_), options),
                                table_keys_for(variables_))),
        status_(header_.spare_column("status")),
        failure_(header_.spare_column("failure")),
        earlier_model_(header_.spare_column(kEarlierModelColumn)),
        style_(found_.separator, options.decimal_mark, "--decimal point or --decimal comma") {
    leave_out_unfinished();
    const Labels labels(spec);
    for (const auto& [name, column] : header_.columns) {
      const std::string& heading = header_.headings[column];
      if (lower_case(heading) != lower_case(export_heading(spec, labels, name)) &&
          heading != name && !header_.element_columns.contains(name)) {
        table_.notes.push_back(
            fmt::format("{} is read from the column {}", name, in_quotes(heading)));
      }
    }
    std::ranges::copy(found_.notes(), std::back_inserter(table_.notes));
    find_spare_outputs(spec, labels);
  }

  ImportedTable read() {
    for (const ImportRow& row : found_.rows) {
      observe_numbers(variables_, header_, row, style_);
      for (const auto& [name, columns] : header_.element_columns) {
        for (const std::size_t column : columns) style_.observe(cell_at(row, column), row.line);
      }
    }
    for (const ImportRow& row : found_.rows) add_unless_repeated(evaluation_in(row), row.line);
    if (const auto kept =
            std::ranges::count_if(table_.evaluations, &v1::ImportedEvaluation::earlier_model);
        kept > 0)
      table_.notes.push_back(
          fmt::format("the table marks {} as from an earlier model, and they stay marked",
                      counted(kept, "result")));
    return std::move(table_);
  }

 private:
  void leave_out_unfinished() {
    const std::size_t first = found_.rows.front().line;
    std::erase_if(found_.rows, [&](const ImportRow& row) {
      const std::string word = lower_case(cell_at(row, status_));
      if (word != "running" && word != "queued" && word != "incomplete") return false;
      found_.left_out[row.line] = LeftOutAs::kUnfinished;
      return true;
    });
    if (found_.rows.empty()) throw ImportError(first, "there are no results below the headings");
  }

  /// Only in Sextant's own export is a further column known to be an output.
  void find_spare_outputs(const v1::CampaignSpec& spec, const Labels& labels) {
    if (!status_ || !header_.spare_column("round") || !header_.spare_column("violation")) return;
    const std::size_t end = header_.spare_column("objective").value_or(0);
    for (std::size_t column = *status_ + 1; column < end; ++column) {
      const std::string& heading = header_.headings[column];
      if (heading.empty() || !header_.spare_column(lower_case(heading))) continue;
      // The export puts a quote before a name such as -dT, which a spreadsheet would run.
      const bool is_escaped =
          heading.starts_with('\'') && csv_text_cell(heading.substr(1)) == heading;
      const std::string text = heading.substr(is_escaped ? 1 : 0);
      const std::string name = text.substr(0, text.find(' '));
      const std::optional<ListElement> element = element_in_heading(text);
      // Only a list whose elements have names has a column for each, and a blank in its headings.
      if (element && name != text) {
        const auto has_column = [&](const auto& each) {
          return std::ranges::count(each.second, column) > 0;
        };
        if (std::ranges::none_of(header_.element_columns, has_column))
          spare_lists_[element->name][element->index] = column;
      } else {
        spare_outputs_[export_heading(spec, labels, name) == text ? name : text] = column;
      }
    }
  }

  [[nodiscard]] double number_of(const std::string& name, std::size_t column, const ImportRow& row,
                                 std::string_view cure) const {
    const ReadNumber number = style_.read(cell_at(row, column));
    if (number.value) return *number.value;
    throw ImportError(row.line, fmt::format("{}: {}", name, number.problem_with(cure)));
  }

  /// None if the output is a number. A list is in one cell, or in a column for each element.
  [[nodiscard]] std::optional<std::vector<double>> list_of(const std::string& name,
                                                           const ImportRow& row) const {
    if (const auto found = header_.element_columns.find(name);
        found != header_.element_columns.end()) {
      std::vector<std::size_t> columns = found->second;
      // Other designs may have longer lists.
      while (columns.size() > 1 && cell_at(row, columns.back()).empty()) columns.pop_back();
      std::vector<double> list;
      list.reserve(columns.size());
      for (const std::size_t column : columns)
        list.push_back(number_of(header_.headings[column], column, row, kCureForOutput));
      return list;
    }
    const std::string_view cell = cell_at(row, header_.columns.at(name));
    if (!cell.starts_with('[')) return std::nullopt;
    ReadList list = read_list(cell);
    if (!list.problem.empty())
      throw ImportError(row.line, fmt::format("{}: {}", name, list.problem));
    return std::move(list.values);
  }

  [[nodiscard]] bool is_not_finite(const std::string& name, const ImportRow& row) const {
    static const RE2 kNotFinite(
        R"((?i)(?:\[(?:.*[\s,])?)?[-+]?(?:nan|inf|infinity)(?:(?:[\s,].*)?\])?)");
    const auto found = header_.element_columns.find(name);
    return std::ranges::any_of(
        found != header_.element_columns.end() ? found->second
                                               : std::vector{header_.columns.at(name)},
        [&](std::size_t column) { return RE2::FullMatch(cell_at(row, column), kNotFinite); });
  }

  /// Empty if the row's simulation succeeded.
  [[nodiscard]] std::string failure_in(const ImportRow& row) const {
    static const RE2 kFailed("(?i)fail.*|error|crash.*|diverge.*|time[d -]*out");
    if (RE2::FullMatch(cell_at(row, status_), kFailed)) {
      const std::string_view cause = cell_at(row, failure_);
      return cause.empty() ? "it had failed when it was imported" : std::string(cause);
    }
    for (const std::string& name : needed_) {
      if (is_not_finite(name, row)) {
        return fmt::format("the imported output {} is not finite", in_quotes(name));
      }
    }
    return {};
  }

  void add_spare_outputs(const ImportRow& row, google::protobuf::Map<std::string, double>& outputs,
                         ListOutputs& lists) const {
    for (const auto& [name, column] : spare_outputs_) {
      if (const auto value = style_.read(cell_at(row, column)).value) outputs[name] = *value;
      if (ReadList list = read_list(cell_at(row, column)); list.problem.empty())
        lists[name] = std::move(list.values);
    }
    for (const auto& [name, columns] : spare_lists_) {
      for (const auto& [index, column] : columns) {
        if (const auto value = style_.read(cell_at(row, column)).value)
          lists[name].push_back(*value);
      }
      if (lists[name].size() != columns.rbegin()->first + 1) lists.erase(name);
    }
  }

  [[nodiscard]] v1::ImportedEvaluation evaluation_in(const ImportRow& row) const {
    v1::ImportedEvaluation evaluation;
    Point design;
    for (const Variable& each : variables_) design.push_back(each.start);
    design = design_in_row(variables_, header_, row, style_, std::move(design));
    for (std::size_t i = 0; i < design.size(); ++i)
      evaluation.add_point(formula_only_.contains(variables_[i].name)
                               ? present_value(variables_, design, i)
                               : design[i]);
    evaluation.set_failure(failure_in(row));
    if (!evaluation.failure().empty()) return evaluation;
    evaluation.set_earlier_model(cell_at(row, earlier_model_) == "1");
    auto& outputs = *evaluation.mutable_outputs();
    ListOutputs lists;
    for (const std::string& name : needed_) {
      const std::optional<std::vector<double>> list = list_of(name, row);
      if (list) {
        lists[name] = *list;
      } else {
        outputs[name] = number_of(name, header_.columns.at(name), row, kCureForOutput);
      }
      const std::vector<double> values = list ? *list : std::vector{outputs[name]};
      const auto bad = std::ranges::find_if(values, is_failure_value);
      if (evaluation.failure().empty() && bad != values.end()) {
        evaluation.set_failure(
            fmt::format("the imported output {} is {}, which stands for a failure", in_quotes(name),
                        format_rounded(*bad)));
      }
    }
    add_spare_outputs(row, outputs, lists);
    *evaluation.mutable_lists() = to_list_map(lists);
    return evaluation;
  }

  void add_unless_repeated(v1::ImportedEvaluation evaluation, std::size_t line) {
    const Point point(evaluation.point().begin(), evaluation.point().end());
    const auto [seen, is_new] = seen_.try_emplace(point, Seen{line, table_.evaluations.size()});
    if (is_new) return table_.evaluations.push_back(std::move(evaluation));
    const v1::ImportedEvaluation& earlier = table_.evaluations[seen->second.index];
    const auto differs = [&](const std::string& name) {
      return output_text(earlier, name) != output_text(evaluation, name);
    };
    if (earlier.failure().empty() != evaluation.failure().empty() ||
        (earlier.failure().empty() && std::ranges::any_of(needed_, differs))) {
      throw ImportError(line, fmt::format("row {} has the same design with other results; keep one",
                                          seen->second.line));
    }
  }

  struct Seen {
    std::size_t line;
    std::size_t index;
  };

  std::vector<Variable> variables_;
  std::set<std::string> formula_only_;
  std::vector<std::string> needed_;
  ImportRows found_;
  const ImportHeader& header_ = found_.header;
  std::optional<std::size_t> status_;
  std::optional<std::size_t> failure_;
  std::optional<std::size_t> earlier_model_;
  std::map<std::string, std::size_t> spare_outputs_;
  /// The column of each element.
  std::map<std::string, std::map<std::size_t, std::size_t>> spare_lists_;
  NumberStyle style_;
  std::map<Point, Seen> seen_;
  ImportedTable table_;
};

}  // namespace

ImportedTable read_earlier_results(const v1::CampaignSpec& spec, std::string_view text,
                                   const ImportOptions& options) {
  const Cases cases(spec);
  std::vector<std::string> outputs = outputs_of_all_cases(cases);
  const std::vector<std::string> names = joined(variable_names(spec), outputs);
  for (const auto& [name, heading] : options.headings) {
    if (std::ranges::find(names, name) == names.end()) {
      throw std::invalid_argument(fmt::format("--column: {} is no variable or needed output; {}",
                                              in_quotes(name), did_you_mean(name, names)));
    }
  }
  std::vector<std::string> notes;
  const ImportNames sought = names_to_import(spec, names, options);
  if (cases.are_named()) outputs = outputs_to_import(cases, text, sought, notes);
  ImportedTable table = TableImporter(spec, inputs_to_import(spec, text, sought, notes),
                                      std::move(outputs), text, options)
                            .read();
  table.notes = joined(std::move(table.notes), notes);
  return table;
}

}  // namespace sextant
