#include "client/data/csv_export.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <vector>

#include "client/view/campaign.h"
#include "client/view/objectives.h"
#include "client/view/outputs.h"
#include "common/spec/conversion.h"
#include "common/spec/definition.h"
#include "common/spec/variable_values.h"
#include "common/text/csv.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"

namespace sextant {
namespace {

constexpr std::array<std::string_view, 3> kLeadingColumns = {"id", "round", "status"};
/// They follow those of the objectives.
constexpr std::array<std::string_view, 4> kTrailingColumns = {"violation", "worker", "seconds",
                                                              "failure"};

/// Only with cases. It is the last.
constexpr std::string_view kFailedCaseColumn = "failed_case";

std::string number_cell(bool is_present, double value) {
  return is_present ? format_exact(value) : "";
}

/// On one line, for the sake of grep, cut and wc.
std::string text_cell(std::string_view text) {
  std::string line = printable(text);
  std::ranges::replace(line, '\n', ' ');
  return csv_text_cell(line);
}

std::vector<std::string> cells_of(const v1::CampaignSpec& spec,
                                  const std::vector<Variable>& variables,
                                  const v1::Evaluation& evaluation,
                                  const std::vector<std::string>& outputs) {
  std::vector<std::string> cells = {std::to_string(evaluation.id()),
                                    std::to_string(evaluation.round()), status_word(evaluation)};
  const Point point = point_of(evaluation);
  for (std::size_t i = 0; i < point.size(); ++i) {
    const std::string text = exact_text(variables.at(i), point[i]);
    cells.push_back(variables[i].is_choice() ? csv_text_cell(text) : text);
  }
  for (const std::string& name : outputs) {
    const std::string text = output_text(evaluation, name);
    cells.push_back(text.starts_with('[') ? csv_text_cell(text) : text);
  }
  for (const std::optional<double> value : objective_values(spec, evaluation))
    cells.push_back(number_cell(value.has_value(), value.value_or(0)));
  cells.push_back(number_cell(evaluation.has_violation(), evaluation.violation()));
  cells.push_back(text_cell(evaluation.worker()));
  cells.push_back(number_cell(evaluation.has_seconds(), evaluation.seconds()));
  cells.push_back(text_cell(evaluation.failure()));
  if (!spec.cases().empty()) cells.push_back(text_cell(evaluation.failed_case()));
  return cells;
}

}  // namespace

std::string evaluations_csv(const v1::CampaignSpec& spec,
                            std::span<const v1::Evaluation> evaluations) {
  std::vector<std::string> outputs = output_names(spec, evaluations);
  // A list over the cases would repeat their own columns.
  const Cases cases(spec);
  if (cases.are_named())
    std::erase_if(outputs, [&](const std::string& name) { return !cases.split(name); });
  std::vector<std::string> headings(kLeadingColumns.begin(), kLeadingColumns.end());
  const std::vector<Variable> variables = to_variables(spec);
  for (const Variable& each : variables) headings.push_back(export_heading(spec, each.name));
  for (const std::string& name : outputs) headings.push_back(text_cell(export_heading(spec, name)));
  for (const ShownObjective& each : shown_objectives(spec)) headings.push_back(each.key);
  headings.insert(headings.end(), kTrailingColumns.begin(), kTrailingColumns.end());
  if (cases.are_named()) headings.emplace_back(kFailedCaseColumn);
  const bool has_warnings = std::ranges::any_of(evaluations, &v1::Evaluation::warnings_size);
  const bool has_copies = std::ranges::any_of(evaluations, [](const v1::Evaluation& each) {
    return is_copy(static_cast<Purpose>(each.purpose()));
  });
  if (has_copies) headings.emplace_back("scattered copy");
  if (has_warnings) headings.emplace_back("read with a warning");

  std::string text = fmt::format("{}\n", fmt::join(headings, ","));
  for (const v1::Evaluation& evaluation : evaluations) {
    std::vector<std::string> cells = cells_of(spec, variables, evaluation, outputs);
    if (has_copies)
      cells.emplace_back(is_copy(static_cast<Purpose>(evaluation.purpose())) ? "1" : "0");
    if (has_warnings)
      cells.push_back(text_cell(fmt::format("{}", fmt::join(evaluation.warnings(), "; "))));
    text += fmt::format("{}\n", fmt::join(cells, ","));
  }
  return text;
}

std::string imported_csv(const v1::CampaignSpec& spec,
                         std::span<const v1::ImportedEvaluation> imported) {
  std::vector<v1::Evaluation> evaluations;
  for (const v1::ImportedEvaluation& given : imported) {
    v1::Evaluation& evaluation = evaluations.emplace_back();
    evaluation.set_id(std::ssize(evaluations));
    evaluation.set_status(given.failure().empty() ? v1::Evaluation::STATUS_OK
                                                  : v1::Evaluation::STATUS_FAILED);
    evaluation.set_failure(given.failure());
    *evaluation.mutable_point() = given.point();
    *evaluation.mutable_outputs() = given.outputs();
    *evaluation.mutable_lists() = given.lists();
  }
  return evaluations_csv(spec, evaluations);
}

std::string export_heading(const v1::CampaignSpec& spec, const std::string& name) {
  const bool is_taken =
      std::ranges::count(kLeadingColumns, name) + std::ranges::count(kTrailingColumns, name) > 0 ||
      std::ranges::count(shown_objectives(spec), name, &ShownObjective::key) > 0 ||
      (name == kFailedCaseColumn && !spec.cases().empty());
  return is_taken ? name + " (value)" : name;
}

}  // namespace sextant
