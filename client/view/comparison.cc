#include "client/view/comparison.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include "client/view/figures.h"
#include "client/view/json.h"
#include "client/view/limits.h"
#include "client/view/objectives.h"
#include "client/view/outputs.h"
#include "common/spec/earlier_model.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A table whose rows are found by their names, since the designs may not have the same ones.
class ComparedRows {
 public:
  ComparedRows(std::string heading, std::span<const ComparedDesign> designs)
      : heading_(std::move(heading)), designs_(designs) {}

  void set(const std::string& name, std::size_t column, std::string text,
           const Caption& caption = {}, std::optional<double> number = std::nullopt) {
    const auto [place, is_new] = places_.try_emplace(name, rows_.size());
    if (is_new) rows_.push_back({name, std::vector<Entry>(designs_.size())});
    rows_[place->second].entries[column] = {std::move(text), caption, number};
  }

  [[nodiscard]] std::span<const ComparedDesign> designs() const { return designs_; }

  [[nodiscard]] Table table() const {
    Table table = {{heading_}};
    for (const ComparedDesign& each : designs_) table.front().push_back(each.title);
    if (designs_.size() == 2) table.front().emplace_back("change");
    std::map<std::string, Caption> captions;
    for (const Row& row : rows_) table.push_back(cells_of(row, captions[row.name]));
    return with_captions(std::move(table), [&](const std::string& name) { return captions[name]; });
  }

 private:
  struct Entry {
    std::string text;
    Caption caption;
    std::optional<double> number;
  };
  struct Row {
    std::string name;
    std::vector<Entry> entries;
  };

  /// Units that differ stand in the cells, and no change is computed across them.
  static std::vector<std::string> cells_of(const Row& row, Caption& shared) {
    std::set<std::string> units;
    for (const Entry& each : row.entries) {
      if (!each.caption.unit.empty()) units.insert(each.caption.unit);
      if (!each.caption.label.empty()) shared.label = each.caption.label;
    }
    if (units.size() == 1) shared.unit = *units.begin();
    std::vector<std::string> cells = {row.name};
    for (const Entry& each : row.entries)
      cells.push_back(units.size() > 1 ? each.caption.with_unit(each.text) : each.text);
    if (row.entries.size() != 2) return cells;
    const std::optional<double> first = row.entries[0].number;
    const std::optional<double> second = row.entries[1].number;
    const std::string change =
        first && second && units.size() <= 1 ? change_figure(*second, *first) : "";
    cells.push_back(change == "+0.0%" || change == "-0.0%" ? "" : change);
    return cells;
  }

  std::string heading_;
  std::span<const ComparedDesign> designs_;
  std::vector<Row> rows_;
  std::map<std::string, std::size_t> places_;
};

void add_results(const ComparedDesign& compared, std::size_t column, ComparedRows& rows) {
  const v1::Evaluation& design = compared.design;
  const Labels labels(compared.spec);
  const std::vector<ShownObjective> objectives = shown_objectives(compared.spec);
  for (std::size_t i = 0; i < objectives.size() && !objectives[i].stated.formula.empty(); ++i) {
    const std::optional<double> value = objective_values(compared.spec, design)[i];
    rows.set(objectives[i].stated.key() + " " + fitted(trim(objectives[i].stated.formula), 40),
             column, value ? design_figure(*value) : "", labels.of_objective(i), value);
  }
  rows.set("status", column,
           !design.has_objective()                           ? status_word(design)
           : is_copy(static_cast<Purpose>(design.purpose())) ? "a scattered copy"
           : design.feasible()                               ? "feasible"
                                                             : "infeasible");
  rows.set("evaluation", column, std::to_string(design.id()));
  rows.set("simulated in revision", column,
           design.revision() > 0 ? std::to_string(design.revision()) : "?");
  if (design.earlier_model()) rows.set("results", column, "earlier model");
  if (!design.tags().empty())
    rows.set("tags", column, fmt::format("{}", fmt::join(design.tags(), ", ")));
}

void add_variables(const ComparedDesign& compared, std::size_t column, ComparedRows& rows) {
  const Labels labels(compared.spec);
  const std::vector<Variable> variables = to_variables(compared.spec);
  for (int i = 0; i < compared.design.point_size() && i < std::ssize(variables); ++i) {
    const double value = compared.design.point(i);
    rows.set(variables[i].name, column, variable_figure(variables[i], value),
             labels.of(variables[i].name),
             variables[i].is_choice() ? std::nullopt : std::optional(value));
  }
}

void add_constraints(const ComparedDesign& compared, std::size_t column, ComparedRows& rows) {
  for (const ConstraintState& each : constraint_states(compared.spec, compared.design)) {
    const std::string state =
        each.kind == ConstraintState::Kind::kSatisfied ? "" : std::string(each.word());
    rows.set(each.constraint.name, column, design_figure(each.value) + in_brackets(state),
             each.caption, each.value);
    const auto has_other_limit = [&](const ComparedDesign& other) {
      const auto same = std::ranges::find(other.spec.constraints(), each.constraint.name,
                                          &v1::ConstraintSpec::name);
      return same != other.spec.constraints().end() && same->require() != each.requirement;
    };
    if (std::ranges::any_of(rows.designs(), has_other_limit))
      rows.set(each.constraint.name + " requires", column, each.requirement);
  }
}

void add_outputs(const ComparedDesign& compared, std::size_t column, ComparedRows& rows) {
  const v1::Evaluation& design = compared.design;
  const Labels labels(compared.spec);
  for (const std::string& name : output_names(compared.spec, {&design, 1})) {
    const std::string text = output_in_short(design, name, kDesignDigits);
    if (!text.empty())
      rows.set(name, column, text, labels.of(name),
               design.outputs().contains(name) ? std::optional(design.outputs().at(name))
                                               : std::nullopt);
  }
}

}  // namespace

ComparisonTables comparison_tables(std::span<const ComparedDesign> designs) {
  const auto table_of = [&](const char* heading, const auto& add) {
    ComparedRows rows(heading, designs);
    for (std::size_t column = 0; column < designs.size(); ++column)
      add(designs[column], column, rows);
    return rows.table();
  };
  return {table_of("", add_results), table_of("variable", add_variables),
          table_of("constraint", add_constraints), table_of("output", add_outputs)};
}

std::string comparison_page(std::span<const ComparedDesign> designs, const Terminal& terminal) {
  const ComparisonTables tables = comparison_tables(designs);
  Page page(terminal);
  const auto add_section = [&](std::string_view heading, const Table& table) {
    if (table.size() < 2) return;
    page.heading(heading);
    page.wide_table(table, std::min<std::size_t>(designs.size() + 1, 3));
  };
  add_section("Results", tables.results);
  for (const ComparedDesign& each : designs) {
    if (each.design.earlier_model())
      page.paragraph(fmt::format("Note: the results of {} come from an earlier model.", each.title),
                     Tone::kWarning);
    if (each.design.status() == v1::Evaluation::STATUS_INCOMPLETE)
      page.paragraph(fmt::format("Note: {} lacks a case that is new or has changed, which {} "
                                 "simulates. NAME:@N shows the answer of revision N as it was.",
                                 each.title, command_to_renew(each.spec, each.design)),
                     Tone::kWarning);
  }
  add_section("Variables", tables.variables);
  add_section("Constraints", tables.constraints);
  add_section("Outputs", tables.outputs);
  return page.text();
}

std::string comparison_json(std::span<const ComparedDesign> designs) {
  nlohmann::ordered_json all = nlohmann::ordered_json::array();
  for (const ComparedDesign& each : designs) {
    all.push_back(
        {{"name", each.spec.name()}, {"design", each.title.substr(each.spec.name().size() + 1)}});
    all.back().update(design_with_constraints(each.spec, each.design));
  }
  return json_line(all);
}

}  // namespace sextant
