#include "client/report/evaluation_table.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "client/report/html.h"
#include "client/view/figures.h"
#include "client/view/objectives.h"
#include "common/spec/conversion.h"
#include "common/spec/definition.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::string_view kTableScript =
#include "embedded/evaluation_table.js"
    ;

constexpr std::string_view kParallelScript =
#include "embedded/parallel_coordinates.js"
    ;

/// Of variables, and of outputs. At 10,000 rows, each column adds 100 kB to the page.
constexpr std::size_t kMostTableColumns = 50;

/// Without a "<", no text can end the script element that holds it.
std::string json_text(const std::string& text) {
  const std::string json =
      nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  return fmt::format("{}", fmt::join(split(json, '<'), "\\u003c"));
}

constexpr int kTableDigits = 8;

std::string json_number(bool is_present, double value) {
  return is_present && std::isfinite(value) ? format_rounded(value, kTableDigits) : "null";
}

std::string json_row(const v1::CampaignSpec& spec, const v1::Evaluation& evaluation,
                     const std::vector<ChosenVariable>& variables,
                     const std::vector<std::string>& outputs) {
  const bool is_infeasible = evaluation.has_objective() && !evaluation.feasible() &&
                             !is_copy(static_cast<Purpose>(evaluation.purpose()));
  std::vector<std::string> cells = {
      std::to_string(evaluation.id()), std::to_string(evaluation.round()),
      json_text((is_infeasible ? "infeasible" : status_word(evaluation)) +
                (evaluation.warnings().empty() ? "" : ", but its reading has changed") +
                (evaluation.earlier_model() ? ", from an earlier model" : ""))};
  for (const std::optional<double> value : objective_values(spec, evaluation))
    cells.push_back(json_number(value.has_value(), value.value_or(0)));
  cells.push_back(json_number(evaluation.has_violation(), evaluation.has_worst_miss()
                                                              ? evaluation.worst_miss().amount()
                                                              : evaluation.violation()));
  cells.push_back(json_text(
      Caption{.unit = evaluation.worst_miss().unit()}.heading(evaluation.worst_miss().name())));
  for (const ChosenVariable& each : variables) {
    const std::string figure = variable_figure(each, evaluation.point(each.place), kTableDigits);
    cells.push_back(each.is_choice() ? json_text(figure) : figure);
  }
  for (const std::string& name : outputs) {
    const auto found = evaluation.outputs().find(name);
    cells.push_back(found == evaluation.outputs().end() ? "null"
                                                        : json_number(true, found->second));
  }
  cells.push_back(evaluation.has_seconds() ? format_rounded(evaluation.seconds(), 4) : "null");
  cells.push_back(json_text(evaluation.imported() ? "imported" : evaluation.worker()));
  cells.push_back(
      json_number(evaluation.revision() > 0, static_cast<double>(evaluation.revision())));
  cells.push_back(json_text(fmt::format("{}", fmt::join(evaluation.tags(), ", "))));
  return fmt::format("[{}]", fmt::join(cells, ","));
}

/// The variables and choices, and the constants and properties that have had other values.
std::vector<ChosenVariable> inputs_to_show(const v1::CampaignSpec& spec,
                                           std::span<const v1::Evaluation> evaluations) {
  const std::vector<Variable> all = to_variables(spec);
  std::vector<ChosenVariable> shown;
  for (int i = 0; i < std::ssize(all); ++i) {
    const auto has_other_value = [&](const v1::Evaluation& each) {
      return each.point(i) != present_value(all, point_of(each), i);
    };
    if (all[i].is_chosen() || std::ranges::any_of(evaluations, has_other_value))
      shown.push_back({all[i], i});
  }
  return shown;
}

}  // namespace

std::string evaluation_table(const CampaignView& campaign,
                             std::span<const v1::Evaluation> evaluations,
                             const std::string& nonce) {
  if (evaluations.empty()) return {};
  std::vector<ChosenVariable> variables = inputs_to_show(campaign.spec, evaluations);
  std::vector<std::string> outputs = output_names(campaign.spec, evaluations);
  std::erase_if(outputs, [&](const std::string& name) {
    return campaign.status.best().lists().contains(name);
  });
  const bool is_cut = std::max(variables.size(), outputs.size()) > kMostTableColumns;
  variables.resize(std::min(variables.size(), kMostTableColumns));
  outputs.resize(std::min(outputs.size(), kMostTableColumns));

  std::vector<std::string> leading = {"id", "round", "status"};
  for (ShownObjective& each : shown_objectives(campaign.spec)) {
    std::ranges::replace(each.key, '_', ' ');
    leading.push_back(campaign.labels.of_objective(leading.size() - 3).heading(each.key));
  }
  leading.insert(leading.end(), {"violation", "of"});
  std::string headings;
  const auto add_heading = [&](const std::string& text) {
    headings += "<th>" + element("button", text) + "</th>";
  };
  std::ranges::for_each(leading, add_heading);
  for (const ChosenVariable& each : variables)
    add_heading(campaign.labels.of(each.name).heading(each.name));
  for (const std::string& name : outputs) add_heading(campaign.labels.of(name).heading(name));
  for (const char* name : {"seconds", "worker", "revision", "tags"}) add_heading(name);
  // For each axis, its column and whether it is logarithmic.
  std::vector<std::string> axes;
  const auto add_axis = [&](std::size_t column, bool is_logarithmic) {
    axes.push_back(fmt::format("[{},{}]", column, is_logarithmic));
  };
  for (int i = 0; std::cmp_less(i, variables.size()); ++i)
    add_axis(leading.size() + i, variables[i].logarithmic);
  for (std::size_t j = 0; j < outputs.size(); ++j)
    add_axis(leading.size() + variables.size() + j, false);
  std::size_t column = 3;
  for (const ShownObjective& each : shown_objectives(campaign.spec)) {
    if (std::ranges::count(outputs, trim(each.stated.formula)) == 0) add_axis(column, false);
    ++column;
  }
  std::vector<std::string> rows;
  rows.reserve(evaluations.size());
  for (const v1::Evaluation& one : evaluations)
    rows.push_back(json_row(campaign.spec, one, variables, outputs));

  return fmt::format(
      R"(<p class="legend"><span class="best">best</span><span class="feasible">feasible</span><span class="infeasible">infeasible</span><span class="failed">failed</span>
Each line is a design. Drag along an axis to keep a range, and click on it to let go.</p>
<div class="scroll"><svg id="parallel" role="img" aria-label="Parallel coordinates" data-axes="[{}]"></svg></div>
<p><button id="previous">Previous</button> <button id="next">Next</button> <span id="range"></span>
Click a heading to sort.{}</p>
<div class="scroll"><table id="evaluations" data-best="{}"><thead><tr>{}</tr></thead><tbody></tbody></table></div>
<script id="rows" type="application/json">[{}]</script>
<script nonce="{}">{}{}</script>
)",
      fmt::join(axes, ","),
      is_cut ? " Some columns are left out; <code>sextant export</code> has all." : "",
      campaign.status.best().id(), headings, fmt::join(rows, ",\n"), nonce, kTableScript,
      kParallelScript);
}

}  // namespace sextant
