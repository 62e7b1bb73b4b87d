#include "server/campaign/insight.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/spec/case_outputs.h"
#include "sextant/governing_elements.h"
#include "sextant/insight.h"
#include "sextant/scatter.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {
namespace {

/// Each costs a model, and a number for every stored evaluation.
constexpr std::size_t kMostExplainedOutputs = 100;

/// Those that formulas use come first. Lists are left out.
std::vector<std::string> outputs_to_explain(const Formulation& formulation,
                                            const Outputs& of_best) {
  std::vector<std::string> names = formulation.needed_outputs();
  std::erase_if(names, [&](const std::string& name) { return !of_best.contains(name); });
  Outputs spare = of_best;
  for (const std::string& name : names) spare.erase(name);
  for (const auto& [name, value] : spare) names.push_back(name);
  return names;
}

std::vector<std::vector<double>> values_of(const std::vector<std::string>& names, History history,
                                           const std::function<Outputs(std::size_t)>& outputs_at) {
  std::vector values(names.size(), std::vector(history.size(), std::nan("")));
  for (std::size_t index = 0; index < history.size(); ++index) {
    if (history[index].outcome != Outcome::kSucceeded) continue;
    const Outputs outputs = outputs_at(index);
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (outputs.contains(names[i])) values[i][index] = outputs.at(names[i]);
    }
  }
  return values;
}

void add_active_limit(const Formulation& formulation, const ActiveLimit& limit,
                      v1::Insight& message) {
  const Problem& problem = formulation.problem();
  v1::ActiveLimit& active = *message.add_active();
  active.set_name(limit.is_bound ? problem.variables.at(limit.index).name
                                 : problem.constraints.at(limit.index).name);
  active.set_is_bound(limit.is_bound);
  if (limit.side == ActiveLimit::Side::kLower) active.set_side(v1::ActiveLimit::SIDE_LOWER);
  if (limit.side == ActiveLimit::Side::kUpper) active.set_side(v1::ActiveLimit::SIDE_UPPER);
  active.set_limit(limit.limit);
  if (!limit.multiplier) return;
  active.set_multiplier(formulation.stated_objective(*limit.multiplier));
  active.set_multiplier_error(limit.multiplier_error);
}

void add_quantity(v1::Quantity::Kind kind, const std::string& name, const LocalBehaviour& behaviour,
                  v1::Insight& message) {
  v1::Quantity quantity;
  quantity.set_kind(kind);
  quantity.set_name(name);
  if (std::ranges::any_of(behaviour.slopes, [](double slope) { return !std::isnan(slope); })) {
    v1::Sensitivity& sensitivity = *message.add_sensitivities();
    *sensitivity.mutable_of() = quantity;
    sensitivity.mutable_slopes()->Add(behaviour.slopes.begin(), behaviour.slopes.end());
    sensitivity.mutable_slope_errors()->Add(behaviour.slope_errors.begin(),
                                            behaviour.slope_errors.end());
  }
  if (behaviour.noise) {
    v1::NoiseEstimate& noise = *message.add_noise();
    *noise.mutable_of() = quantity;
    noise.set_error(*behaviour.noise);
  }
}

void add_quantities(const Formulation& formulation, const std::vector<std::string>& outputs,
                    const std::vector<LocalBehaviour>& quantities, v1::Insight& message) {
  LocalBehaviour objective = quantities.front();
  for (double& slope : objective.slopes) slope = formulation.stated_objective(slope);
  if (formulation.problem().has_objective) {
    add_quantity(v1::Quantity::KIND_OBJECTIVE, "", objective, message);
  }
  std::size_t next = 1;
  for (const Constraint& constraint : formulation.problem().constraints) {
    add_quantity(v1::Quantity::KIND_CONSTRAINT, constraint.name, quantities.at(next++), message);
  }
  for (const std::string& name : outputs) {
    add_quantity(v1::Quantity::KIND_OUTPUT, name, quantities.at(next++), message);
  }
}

/// The id of the nominal design is its place in the history, from 1.
void add_scatter_cost(const Definition& definition, History history, const ScatterCost& cost,
                      v1::ScatterCost& message) {
  if (cost.cost) message.set_cost(*cost.cost);
  for (const auto& [input, gain] : cost.tightenings) {
    v1::ScatterCost::Tightening& each = *message.add_tightenings();
    each.set_input(definition.problem().variables[input].name);
    each.set_gain(gain);
  }
  if (!cost.nominal_best) return;
  message.set_nominal_id(static_cast<std::int64_t>(*cost.nominal_best) + 1);
  message.set_nominal_objective(
      definition.formulation.stated_objective(history[*cost.nominal_best].responses.objective));
}

void add_fit_statistics(const Problem& problem, const FitStatistics& fit,
                        v1::FitStatistics& message) {
  message.set_chi_square(fit.chi_square);
  message.set_degrees_of_freedom(fit.degrees_of_freedom);
  message.set_is_scaled(fit.is_scaled);
  message.mutable_standard_errors()->Add(fit.standard_errors.begin(), fit.standard_errors.end());
  for (const std::vector<double>& row : fit.correlations)
    message.mutable_correlations()->Add(row.begin(), row.end());
  for (const std::size_t i : fit.at_limits) message.add_at_limits(problem.variables[i].name);
  for (const std::size_t i : fit.undetermined) message.add_undetermined(problem.variables[i].name);
}

void add_governing_element(const Definition& definition, const GoverningElement& element,
                           const ElementSources::Source& source, const v1::Evaluation& design,
                           v1::GoverningElement& message) {
  message.set_output(source.output.name);
  message.set_case_name(definition.cases.name(source.output.case_index));
  const std::string own_name = qualified_name(message.case_name(), message.output());
  if (const auto list = design.lists().find(own_name); list != design.lists().end()) {
    message.set_index(static_cast<std::int64_t>(source.index));
    const auto labels = definition.labels.of_elements(own_name, list->second.values_size());
    if (source.index < labels.size()) message.set_label(labels[source.index]);
  }
  message.set_value(element.value);
  if (element.multiplier) {
    message.set_multiplier(definition.formulation.stated_objective(*element.multiplier));
    message.set_multiplier_error(element.multiplier_error);
  }
  const LocalBehaviour& behaviour = element.behaviour;
  if (std::ranges::all_of(behaviour.slopes, [](double slope) { return std::isnan(slope); })) return;
  message.mutable_slopes()->Add(behaviour.slopes.begin(), behaviour.slopes.end());
  message.mutable_slope_errors()->Add(behaviour.slope_errors.begin(), behaviour.slope_errors.end());
}

void add_governing_lists(const Definition& definition, const std::vector<GoverningList>& lists,
                         const v1::Evaluation& design, v1::Insight& message) {
  ElementSources sources(definition.cases, design);
  for (const GoverningList& list : lists) {
    v1::GoverningList& each = *message.add_lists();
    each.mutable_of()->set_kind(list.constraint ? v1::Quantity::KIND_CONSTRAINT
                                                : v1::Quantity::KIND_OBJECTIVE);
    if (list.constraint)
      each.mutable_of()->set_name(definition.problem().constraints[*list.constraint].name);
    each.set_length(static_cast<std::int64_t>(list.length));
    each.set_active(static_cast<std::int64_t>(list.active));
    for (const GoverningElement& element : list.elements)
      add_governing_element(definition, element, sources.of(element.source), design,
                            *each.add_elements());
  }
}

}  // namespace

v1::Insight explain_campaign(const Definition& definition, History history,
                             const std::function<Outputs(std::size_t)>& outputs_at,
                             const std::function<v1::Evaluation(std::size_t)>& result_at,
                             std::optional<std::size_t> chosen) {
  const Formulation& formulation = definition.formulation;
  const Settings& settings = definition.settings;
  v1::Insight message;
  const auto best = chosen ? chosen : best_of(formulation.problem(), settings, history);
  if (!best) return message;

  std::vector<std::string> outputs = outputs_to_explain(formulation, outputs_at(*best));
  if (outputs.size() > kMostExplainedOutputs) {
    message.add_omissions(fmt::format("Of {} outputs, only the first {} are modelled.",
                                      outputs.size(), kMostExplainedOutputs));
    outputs.resize(kMostExplainedOutputs);
  }
  const std::vector<std::vector<double>> values = values_of(outputs, history, outputs_at);
  InsightWithFit insight;
  if (formulation.problem().is_judged_under_scatter() &&
      *best == best_of(formulation.problem(), settings, history)) {
    ScatterCost cost =
        explain_under_scatter(*best, formulation.problem(), settings, history, values);
    add_scatter_cost(definition, history, cost, *message.mutable_scatter_cost());
    insight = {std::move(cost.insight)};
  } else {
    insight = explain_at(*best, formulation.problem(), settings, history, values);
  }

  message.set_evaluation_id(static_cast<std::int64_t>(*best) + 1);
  for (const ActiveLimit& limit : insight.active) add_active_limit(formulation, limit, message);
  if (!insight.quantities.empty())
    add_quantities(formulation, outputs, insight.quantities, message);
  if (const auto lists = explain_elements(insight, formulation.problem(), settings, history);
      !lists.empty())
    add_governing_lists(definition, lists, result_at(*best), message);
  if (insight.fit) {
    add_fit_statistics(formulation.problem(), *insight.fit, *message.mutable_fit());
  } else if (!formulation.fits().empty() && !chosen && !message.has_scatter_cost()) {
    message.add_omissions(
        "The standard errors are left out: they hold only where chi-square alone is minimized, and "
        "this campaign has an [objective].");
  }
  if (insight.expected_gain) message.set_expected_gain(*insight.expected_gain);
  for (const std::string& omission : insight.omissions) message.add_omissions(omission);
  for (const std::size_t variable : insight.variables_without_effect)
    message.add_variables_without_effect(formulation.problem().variables[variable].name);
  return message;
}

v1::Insight insight_without_models(const Definition& definition, const Driver::Snapshot& snapshot,
                                   const std::string& cause) {
  v1::Insight message;
  if (const auto best = best_of(definition.problem(), definition.settings, snapshot.history()))
    message.set_evaluation_id(snapshot.id_at(*best));
  for (const std::size_t index : snapshot.front()) message.add_front(snapshot.id_at(index));
  add_options(definition, snapshot, message);
  message.add_omissions(fmt::format("Active limits and slopes are left out, since {}.", cause));
  return message;
}

void add_optima_and_front(const Driver::Snapshot& snapshot, v1::Insight& message) {
  for (const Optimum& optimum : snapshot.optima()) {
    v1::Optimum& each = *message.add_optima();
    each.set_evaluation_id(snapshot.id_at(optimum.index));
    each.set_converged(optimum.is_converged);
  }
  for (const std::size_t index : snapshot.front()) message.add_front(snapshot.id_at(index));
}

void add_options(const Definition& definition, const Driver::Snapshot& snapshot,
                 v1::Insight& message) {
  const Problem& problem = definition.problem();
  for (std::size_t i = 0; i < problem.variables.size(); ++i) {
    const Variable& choice = problem.variables[i];
    if (!choice.is_choice()) continue;
    auto option = choice.options.begin();
    for (const OptionResult& result :
         results_by_option(problem, definition.settings, snapshot.history(), i)) {
      v1::OptionResult& each = *message.add_options();
      each.set_choice(choice.name);
      each.set_option(*option++);
      each.set_evaluation_id(result.best ? snapshot.id_at(*result.best) : 0);
      if (result.nearly_feasible)
        each.set_nearly_feasible_id(snapshot.id_at(*result.nearly_feasible));
      each.set_designs(static_cast<std::int64_t>(result.simulations));
    }
  }
  if (const auto better =
          better_off_allowed_values(problem, definition.settings, snapshot.history()))
    message.set_off_allowed_values(snapshot.id_at(*better));
}

}  // namespace sextant
