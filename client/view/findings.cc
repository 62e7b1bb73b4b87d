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

/// A model's estimates are seldom good to more.
constexpr int kEstimateDigits = 4;

/// A figure within two standard errors of 0 may well have the other sign.
bool is_about_zero(double value, double error) {
  return std::abs(value) <= 2 * error;
}

/// With the digits whose place is at least its standard error, and always with the first.
std::string estimate(double value, double error) {
  if (std::isnan(value)) return "?";
  if (value == 0) return "0";
  if (is_about_zero(value, error)) return "about 0";
  const double first_place = std::floor(std::log10(std::abs(value)));
  const double last_place =
      std::clamp(std::ceil(std::log10(error)), first_place - kEstimateDigits + 1, first_place);
  const double unit = std::pow(10.0, last_place);
  return format_rounded(std::round(value / unit) * unit, kEstimateDigits);
}

/// An older coordinator gives none.
double slope_error(const v1::Sensitivity& sensitivity, int variable) {
  return variable < sensitivity.slope_errors_size() ? sensitivity.slope_errors(variable) : 0.0;
}

/// The objective needs no column of its own where it is just an output, nor do the constraints,
/// whose outputs have theirs.
bool is_worth_showing(const CampaignView& campaign, const v1::Quantity& quantity) {
  if (quantity.kind() != v1::Quantity::KIND_OBJECTIVE) {
    return quantity.kind() == v1::Quantity::KIND_OUTPUT;
  }
  // At the end of a fit, the slopes of chi-square are 0, and the standard errors say more.
  return !campaign.spec.objective().formula().empty() &&
         !campaign.status.best().outputs().contains(
             std::string(trim(campaign.spec.objective().formula())));
}

/// Whether an output, used by a formula or not, has a slope by this variable.
bool has_a_slope(const CampaignView& campaign, const v1::Insight& insight,
                 const std::string& name) {
  const auto& variables = campaign.spec.variables();
  const auto index = static_cast<int>(std::ranges::find(variables, name, &v1::VariableSpec::name) -
                                      variables.begin());
  return std::ranges::any_of(insight.sensitivities(), [&](const v1::Sensitivity& each) {
    return each.of().kind() == v1::Quantity::KIND_OUTPUT && index < each.slopes_size() &&
           !std::isnan(each.slopes(index)) &&
           !is_about_zero(each.slopes(index), slope_error(each, index));
  });
}

std::string remark_on_no_effect(const CampaignView& campaign, const v1::Insight& insight) {
  const std::vector<std::string> names = without_effect(insight);
  const bool moves_other_outputs = std::ranges::any_of(
      names, [&](const std::string& name) { return has_a_slope(campaign, insight, name); });
  return fmt::format(
      "{} had no effect on {}, over the changes that were tried. Check that the simulation reads "
      "{}, and with enough digits.",
      listed(names), moves_other_outputs ? "the objective or a constraint" : "any output",
      names.size() == 1 ? "it" : "them");
}

std::string remark_on_gain(const CampaignView& campaign, const v1::Insight& insight) {
  // Less would not change the objective as it is shown.
  const double least =
      std::pow(10.0, -kDesignDigits) * std::abs(campaign.status.best().objective());
  const bool is_first_of_two = has_two_objectives(campaign.spec);
  const std::string objective =
      is_first_of_two ? objective_labels(campaign.spec).front() : "the objective";
  const std::string words =
      insight.expected_gain() <= least
          ? fmt::format("no further gain{} nearby", is_first_of_two ? " in " + objective : "")
          : fmt::format("that {} can still gain {} nearby", objective,
                        format_rounded(insight.expected_gain(), 2));
  return fmt::format("The model expects {}.{}", words,
                     is_first_of_two ? " That says nothing of the rest of the front." : "");
}

std::string label_of(const CampaignView& campaign, const v1::Quantity& quantity) {
  if (quantity.kind() != v1::Quantity::KIND_OBJECTIVE) return quantity.name();
  return has_two_objectives(campaign.spec) ? objective_labels(campaign.spec).front() : "objective";
}

std::string change_in_words(const CampaignView& campaign, const StatedObjective& objective,
                            double best, double start) {
  std::string words = fmt::format(
      "{} {}: {}, from {} at the {}{}", objective.key(), fitted(objective.formula, 40),
      design_figure(best), design_figure(start),
      campaign.status.start().feasible() ? "" : "infeasible ", start_in_words(campaign));
  const double change = (best - start) / std::abs(start);
  // A percentage of next to nothing says nothing.
  if (std::abs(change) < 10) words += fmt::format(" ({:+.1f}%)", 100 * change);
  return words;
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

std::string limit_in_words(const v1::ActiveLimit& active) {
  const std::string limit = format_rounded(active.limit());
  if (active.side() == v1::ActiveLimit::SIDE_EQUAL) return "== " + limit;
  const bool is_lower = active.side() == v1::ActiveLimit::SIDE_LOWER;
  if (active.is_bound()) return (is_lower ? "min " : "max ") + limit;
  return (is_lower ? ">= " : "<= ") + limit;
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
  if (campaign.status.start_follows_requests()) return "start";
  const v1::Evaluation& first = campaign.status.start();
  return first.id() == 1 && !first.imported() &&
                 !is_requested(static_cast<Purpose>(first.purpose()))
             ? "start"
             : "first success";
}

std::vector<std::string> objectives_in_words(const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  const v1::Evaluation& start = campaign.status.start();
  if (!has_goal(campaign.spec)) return {};
  if (!campaign.has_objective()) {
    return {fmt::format("largest violation: {}, from {} at the {}",
                        format_rounded(best.violation()), format_rounded(start.violation()),
                        start_in_words(campaign))};
  }
  const std::vector<ShownObjective> objectives = shown_objectives(campaign.spec);
  const auto at_best = objective_values(campaign.spec, best);
  const auto at_start = objective_values(campaign.spec, start);
  std::vector<std::string> lines(objectives.size());
  for (std::size_t i = 0; i < objectives.size(); ++i) {
    lines[i] = change_in_words(campaign, objectives[i].stated, at_best[i].value_or(0),
                               at_start[i].value_or(0));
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
  return table;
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
  return table;
}

Table output_table(const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  Table table = {{"output", column_of_design(campaign), start_in_words(campaign)}};
  for (const std::string& name : output_names(campaign.spec, {&best, 1})) {
    table.push_back({name, output_in_short(best, name, kDesignDigits),
                     output_in_short(campaign.status.start(), name, kDesignDigits)});
  }
  return table;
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

Table constraint_table(std::span<const ConstraintState> states, std::size_t room) {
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
  if (states.empty() || !states.front().cases) return table;
  Table wider = table;
  wider.front().emplace_back("governing case");
  for (std::size_t i = 0; i < states.size(); ++i)
    wider[i + 1].push_back(cases_in_short(*states[i].cases));
  return format_table(wider, room) == format_table(wider, SIZE_MAX) ? wider : table;
}

std::string gain_heading(const CampaignView& campaign) {
  const char* const heading = "What relaxing a limit would gain";
  if (!has_two_objectives(campaign.spec)) return heading;
  return fmt::format("{} in {}, at this end of the front", heading,
                     objective_labels(campaign.spec).front());
}

Table gain_table(const CampaignView& campaign, const v1::Insight& insight) {
  Table table = {{"active", "limit", "gains by", "per unit", "per 1% of limit"}};
  if (!campaign.has_objective()) return table;
  for (const v1::ActiveLimit& active : insight.active()) {
    if (!active.has_multiplier()) continue;
    const bool raising_gains = (active.multiplier() > 0) == campaign.spec.objective().maximize();
    const double gain = std::abs(active.multiplier());
    const char* const direction = raising_gains ? "raising it" : "lowering it";
    const double error = active.multiplier_error();
    const double percent = std::abs(active.limit()) / 100;
    table.push_back({active.name(), limit_in_words(active),
                     is_about_zero(gain, error) ? "neither way" : direction, estimate(gain, error),
                     percent == 0 ? "" : estimate(gain * percent, error * percent)});
  }
  return table;
}

Table sensitivity_table(const CampaignView& campaign, const v1::Insight& insight) {
  Table table = {{"per unit of"}};
  for (const v1::VariableSpec& variable : campaign.spec.variables())
    table.push_back({variable.name()});
  for (const v1::Sensitivity& sensitivity : insight.sensitivities()) {
    const bool is_constant =
        std::ranges::all_of(std::views::take(sensitivity.slopes(), campaign.spec.variables_size()),
                            [](double slope) { return slope == 0; });
    if (is_constant || !is_worth_showing(campaign, sensitivity.of())) continue;
    table.front().push_back(label_of(campaign, sensitivity.of()));
    for (int i = 0; i < std::min(sensitivity.slopes_size(), campaign.spec.variables_size()); ++i)
      table.at(1 + i).push_back(estimate(sensitivity.slopes(i), slope_error(sensitivity, i)));
  }
  for (int i = campaign.spec.variables_size(); i > 0; --i) {
    if (to_variable(campaign.spec.variables(i - 1)).is_discrete()) table.erase(table.begin() + i);
  }
  if (table.front().size() == 1) table.resize(1);
  return table;
}

std::vector<std::string> without_effect(const v1::Insight& insight) {
  return {insight.variables_without_effect().begin(), insight.variables_without_effect().end()};
}

std::vector<std::string> model_remarks(const CampaignView& campaign, const v1::Insight& insight) {
  std::vector<std::string> remarks;
  if (!insight.variables_without_effect().empty())
    remarks.push_back(remark_on_no_effect(campaign, insight));
  if (insight.has_expected_gain()) remarks.push_back(remark_on_gain(campaign, insight));
  std::vector<std::string> noisy;
  for (const v1::NoiseEstimate& noise : insight.noise()) {
    if (!is_worth_showing(campaign, noise.of())) continue;
    noisy.push_back(
        fmt::format("{} in {}", format_rounded(noise.error(), 2), label_of(campaign, noise.of())));
  }
  if (!noisy.empty()) remarks.push_back(fmt::format("Estimated noise: {}.", listed(noisy)));
  for (const std::string& omission : insight.omissions()) remarks.push_back(as_sentence(omission));
  return remarks;
}

}  // namespace sextant
