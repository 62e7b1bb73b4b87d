#include "client/view/findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "client/view/cases.h"
#include "client/view/figures.h"
#include "client/view/objectives.h"
#include "client/view/outputs.h"
#include "common/spec/definition.h"
#include "common/spec/variable_values.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

std::string change_in_words(const CampaignView& campaign, const StatedObjective& objective,
                            const Caption& caption, double best, double start) {
  return fmt::format("{} {}: {}, from {} at the {}{}{}", objective.key(),
                     caption.title(fitted(objective.formula, 40)),
                     caption.with_unit(design_figure(best)),
                     caption.with_unit(design_figure(start)),
                     campaign.status.start().feasible() ? "" : "infeasible ",
                     start_in_words(campaign), in_brackets(change_figure(best, start)));
}

/// With the least and the greatest of its allowed values as its bounds.
ChosenVariable with_narrowed_bounds(ChosenVariable variable) {
  if (const auto values = values_within_bounds(variable); !values.empty()) {
    variable.lower = values.front();
    variable.upper = values.back();
  } else if (variable.integer) {
    variable.lower = std::ceil(variable.lower);
    variable.upper = std::floor(variable.upper);
  }
  return variable;
}

std::string place_in_words(const Variable& variable, double value) {
  if (!variable.allows(value)) return "not allowed";
  if (variable.is_choice()) return "";
  if (value == variable.upper) return value == variable.lower ? "fixed" : "at max";
  return value == variable.lower ? "at min" : "";
}

const char* column_of_design(const CampaignView& campaign) {
  return campaign.shows_another ? "value" : "best";
}

std::string bound_figure(const Variable& variable, double bound) {
  constexpr int kBoundDigits = 6;
  return variable.is_choice() || std::isinf(bound) ? ""
                                                   : variable_figure(variable, bound, kBoundDigits);
}

}  // namespace

std::string progress_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  static const std::map<std::string, std::string> kVerbs = {
      {"", "running,"},
      {"budget", "out of budget"},
      {"infeasible", "found infeasible"},
      {"simulation_failing", "paused by failures"}};
  std::string verb =
      kVerbs.contains(status.reason()) ? kVerbs.at(status.reason()) : status.reason();
  if (campaign.is_interrupted()) verb = "interrupted";
  std::string explored = counted(status.requested(), "design") + " explored";
  if (status.requested_failed() > 0)
    explored += fmt::format(", {} of them failed", status.requested_failed());
  if (status.requested_pending() > 0)
    explored += fmt::format(", {} to go", status.requested_pending());
  const bool has_requests = status.requested() + status.requested_pending() > 0;
  if (has_requests && status.rounds() + status.imported() == 0)
    return fmt::format("{} after {}", verb, explored);
  std::string words = fmt::format(
      "{} after {}{} in {}", verb, counted(status.evaluations(), campaign.budget_unit()),
      campaign.has_cases() ? " of " + counted(campaign.spec.cases_size(), "case") : "",
      status.has_round_budget() ? fmt::format("{} of {}", status.round_budget().rounds(),
                                              counted(status.round_budget().max_rounds(), "round"))
                                : counted(status.rounds(), "round"));
  if (status.failed() > 0) words += fmt::format(", {} failed", status.failed());
  if (status.imported() > 0) words += fmt::format(", and {} imported", status.imported());
  if (has_requests) words += "; " + explored;
  if (status.incomplete() > 0) words += fmt::format("; {} incomplete", status.incomplete());
  return words;
}

std::string no_success_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const bool has_others = status.evaluations() + status.requested() + status.imported() >
                              status.failed() + status.requested_failed() &&
                          !(campaign.spec.constants().empty() && campaign.spec.choices().empty());
  return (campaign.has_cases() ? "No design has succeeded in all its cases"
                               : "No simulation has succeeded") +
         std::string(has_others ? " at the present constants and options" : "");
}

std::string reason_in_words(const CampaignView& campaign) {
  if (campaign.is_interrupted()) return "No coordinator runs.";
  return as_sentence(campaign.status.explanation());
}

std::string start_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (status.baseline() == v1::CampaignStatus::BASELINE_BEST_IMPORT) return "best import";
  // An older coordinator does not say.
  const bool is_first = status.start().id() == 1 && status.start().round() > 0;
  return (status.has_baseline() ? status.baseline() == v1::CampaignStatus::BASELINE_START
                                : is_first)
             ? "start"
             : "first success";
}

std::vector<std::string> objectives_in_words(const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  const v1::Evaluation& start = campaign.status.start();
  if (!has_goal(campaign.spec)) return {};
  if (!campaign.has_objective()) {
    return {fmt::format(
        "largest {}, from {} at the {}", violation_in_words(best.worst_miss(), best.violation()),
        violation_in_words(start.worst_miss(), start.violation()), start_in_words(campaign))};
  }
  const std::vector<ShownObjective> objectives = shown_objectives(campaign.spec);
  const auto at_best = objective_values(campaign.spec, best);
  const auto at_start = objective_values(campaign.spec, start);
  std::vector<std::string> lines(objectives.size());
  for (std::size_t i = 0; i < objectives.size(); ++i) {
    lines[i] = change_in_words(campaign, objectives[i].stated, campaign.labels.of_objective(i),
                               at_best[i].value_or(0), at_start[i].value_or(0));
  }
  return lines;
}

std::string best_design_in_words(const CampaignView& campaign) {
  if (!has_two_objectives(campaign.spec) || !campaign.status.best().feasible())
    return "Best design";
  return "Best design in " + objective_labels(campaign.spec).front();
}

Table variable_table(const CampaignView& campaign, const v1::Insight& insight) {
  const v1::Evaluation& best = campaign.status.best();
  const v1::Evaluation& start = campaign.status.start();
  Table table = {
      {"variable", column_of_design(campaign), start_in_words(campaign), "min", "max", ""}};
  for (const ChosenVariable& each : chosen_variables(campaign.spec)) {
    if (each.place >= std::min(best.point_size(), start.point_size())) break;
    const ChosenVariable variable = with_narrowed_bounds(each);
    std::string place = place_in_words(variable, best.point(each.place));
    if (std::ranges::count(insight.variables_without_effect(), variable.name) > 0)
      place = "no effect";
    table.push_back({variable.name, variable_figure(variable, best.point(each.place)),
                     variable_figure(variable, start.point(each.place)),
                     bound_figure(variable, variable.lower), bound_figure(variable, variable.upper),
                     place});
  }
  return with_captions(std::move(table), campaign.labels);
}

Table constant_table(const CampaignView& campaign) {
  Table table = {{"name", "value", ""}};
  const std::vector<Variable> variables = to_variables(campaign.spec);
  const Point design = point_of(campaign.status.best());
  if (design.size() != variables.size()) return table;
  for (std::size_t i = 0; i < design.size(); ++i) {
    if (variables[i].is_chosen()) continue;
    const double present = present_value(variables, design, i);
    table.push_back({variables[i].name, design_figure(design[i]),
                     design[i] == present ? "" : "now " + design_figure(present)});
  }
  return with_captions(std::move(table), campaign.labels);
}

Table output_table(const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  Table table = {{"output", column_of_design(campaign), start_in_words(campaign)}};
  for (const std::string& name : output_names(campaign.spec, {&best, 1})) {
    table.push_back({name, output_in_short(best, name, kDesignDigits),
                     output_in_short(campaign.status.start(), name, kDesignDigits)});
  }
  return with_captions(std::move(table), campaign.labels);
}

std::vector<ConstraintState> best_constraint_states(const CampaignView& campaign,
                                                    const v1::Insight& insight) {
  if (campaign.shows_another && !campaign.status.best().has_objective()) return {};
  KnownActivity is_active;
  for (const v1::ActiveLimit& limit : insight.active()) {
    if (!limit.is_bound()) is_active[limit.name()] = true;
  }
  for (const std::string& name : campaign.status.flat_constraints()) is_active[name] = false;
  std::vector<ConstraintState> states =
      constraint_states(campaign.spec, campaign.status.best(), is_active);
  if (!campaign.scatter || campaign.status.best().feasible()) return states;
  for (ConstraintState& each : states) {
    const auto& rates = campaign.scatter->rates();
    const auto rate =
        std::ranges::find(rates, each.constraint.name, &v1::ScatterFigures::Rate::constraint);
    if (rate != rates.end() &&
        rate->failure().value() > 1.0 - each.constraint.probability.value_or(0.0))
      each.kind = ConstraintState::Kind::kViolated;
  }
  return states;
}

Table constraint_table(std::span<const ConstraintState> states) {
  Table table = {{"constraint", "requires", "value", "margin", "state"}};
  for (const ConstraintState& state : states) {
    const double margin = margin_of(state.constraint, state.value);
    // A negative margin would otherwise contradict "feasible".
    const bool is_tolerated = margin < 0 && state.kind != ConstraintState::Kind::kViolated;
    // And a positive one would contradict "active" or "violated".
    const bool is_under_scatter = margin > 0 && state.constraint.probability &&
                                  state.kind != ConstraintState::Kind::kSatisfied;
    table.push_back({state.constraint.name, state.requirement, design_figure(state.value),
                     format_rounded(margin, 3),
                     fmt::format("{}{}", state.word(),
                                 is_tolerated       ? ", within tolerance"
                                 : is_under_scatter ? " under scatter"
                                                    : "")});
  }
  if (!states.empty() && states.front().cases) {
    table.front().emplace_back("governing case");
    for (std::size_t i = 0; i < states.size(); ++i)
      table[i + 1].push_back(cases_in_short(*states[i].cases));
  }
  auto state = states.begin();
  return with_captions(std::move(table),
                       [&](const std::string& /*name*/) { return (state++)->caption; });
}

}  // namespace sextant
