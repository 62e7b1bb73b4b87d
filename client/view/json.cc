#include "client/view/json.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "client/view/advice.h"
#include "client/view/answer.h"
#include "client/view/cases.h"
#include "client/view/elements.h"
#include "client/view/findings.h"
#include "client/view/fits.h"
#include "client/view/nearly_feasible.h"
#include "client/view/outputs.h"
#include "client/view/quantities.h"
#include "client/view/scatter_json.h"
#include "client/view/sensitivities.h"
#include "common/spec/state_word.h"
#include "common/spec/variable_values.h"
#include "common/spec/warm_start.h"
#include "sextant/history.h"

namespace sextant {
namespace {

using Json = nlohmann::ordered_json;

Json or_null(bool is_present, Json value) {
  return is_present ? std::move(value) : Json();
}

Json miss_object(const v1::WorstMiss& miss) {
  return {{"name", miss.name()},
          {"amount", miss.amount()},
          {"unit", or_null(!miss.unit().empty(), miss.unit())}};
}

/// By the names of variables, constants and outputs. Those of constraints stand with their values.
void add_label_keys(const v1::CampaignSpec& spec, Json& object) {
  const auto add = [&](const auto& tables) {
    for (const auto& each : tables) {
      if (!each.unit().empty()) object["units"][each.name()] = each.unit();
      if (!each.label().empty()) object["labels"][each.name()] = each.label();
    }
  };
  add(spec.variables());
  add(spec.constants());
  add(spec.outputs());
  for (const v1::OutputSpec& each : spec.outputs()) {
    if (!each.labels().empty())
      object["element_labels"][each.name()] =
          std::vector(each.labels().begin(), each.labels().end());
  }
}

void add_caption_keys(const Caption& caption, const std::string& prefix, Json& object) {
  if (!caption.unit.empty()) object[prefix + "unit"] = caption.unit;
  if (!caption.label.empty()) object[prefix + "label"] = caption.label;
}

void add_insight_into_lists(const CampaignView& campaign, const v1::Insight& insight, Json& best) {
  best["governing_elements"] = {{"objective", nullptr}, {"constraints", Json::object()}};
  for (const v1::GoverningList& list : insight.lists())
    place_of(list.of(), best["governing_elements"]) = elements_json(campaign, list);
}

Json evaluation_object(const v1::CampaignSpec& spec, const v1::Evaluation& evaluation) {
  Json object = {
      {"id", evaluation.id()}, {"round", evaluation.round()}, {"status", status_word(evaluation)}};
  object.update(design_json(spec, as_span(evaluation.point())));
  object.update(
      {{"outputs", outputs_json(evaluation)},
       {"objective", or_null(evaluation.has_objective(), evaluation.objective())},
       {"violation", or_null(evaluation.has_violation(), evaluation.violation())},
       {"feasible", evaluation.feasible()},
       {"worker", or_null(!evaluation.worker().empty(), evaluation.worker())},
       {"seconds", or_null(evaluation.has_seconds(), evaluation.seconds())},
       {"folder", or_null(!evaluation.folder().empty(), evaluation.folder())},
       {"failure", or_null(!evaluation.failure().empty(), evaluation.failure())},
       {"warnings", std::vector(evaluation.warnings().begin(), evaluation.warnings().end())},
       {"purpose", to_string(static_cast<Purpose>(evaluation.purpose()))},
       {"search", or_null(evaluation.search() > 0, evaluation.search())},
       {"revision", or_null(evaluation.revision() > 0, evaluation.revision())},
       {"earlier_model", evaluation.earlier_model()},
       {"worst_miss", or_null(evaluation.has_worst_miss(), miss_object(evaluation.worst_miss()))},
       {"tags", std::vector(evaluation.tags().begin(), evaluation.tags().end())}});
  if (has_two_objectives(spec)) {
    object["objectives"] =
        or_null(evaluation.has_objective(),
                Json::array({evaluation.objective(), evaluation.second_objective()}));
  }
  if (!spec.cases().empty()) add_case_keys(evaluation, object);
  return object;
}

void add_optima_and_front(const CampaignView& campaign, Json& best) {
  const bool has_front = has_two_objectives(campaign.spec);
  if (!has_front && !is_global(campaign.spec)) return;
  const ConstraintChecker checker(campaign.spec);
  const auto object_of = [&](const v1::Evaluation& design) {
    Json object = evaluation_object(campaign.spec, design);
    // Of the best design, the models know more than its margins say.
    object["constraints"] = design.id() == campaign.status.best().id()
                                ? best["constraints"]
                                : by_constraint(checker.states(design));
    object["unchecked"] = dropped_constraints(campaign.spec);
    return object;
  };
  Json optima = Json::array();
  for (const OptimumView& optimum : campaign.optima) {
    optima.push_back(object_of(optimum.design));
    optima.back()["converged"] = optimum.is_converged;
  }
  Json front = Json::array();
  for (const v1::Evaluation& design : campaign.front) front.push_back(object_of(design));
  if (is_global(campaign.spec)) best["optima"] = std::move(optima);
  if (has_front) best["front"] = std::move(front);
}

void add_options(const CampaignView& campaign, Json& best) {
  const ConstraintChecker checker(campaign.spec);
  const auto object_of = [&](const std::optional<v1::Evaluation>& design) {
    if (!design) return Json();
    Json object = evaluation_object(campaign.spec, *design);
    object["constraints"] = by_constraint(checker.states(*design));
    return object;
  };
  best["options"] = Json::object();
  for (const OptionView& each : campaign.options) {
    Json& own = best["options"][each.result.choice()][each.result.option()] =
        object_of(each.design);
    if (each.design) own["nearly_feasible"] = object_of(each.nearly_feasible);
  }
  best["off_allowed_values"] = object_of(campaign.off_allowed_values);
}

Json nearly_feasible_object(const CampaignView& campaign) {
  if (!campaign.status.has_nearly_feasible()) return nullptr;
  Json object = evaluation_object(campaign.spec, campaign.status.nearly_feasible().design());
  add_nearly_feasible_keys(campaign, object);
  return object;
}

Json step_object(const v1::Improvement& step) {
  return {{"id", step.id()},
          {"round", step.round()},
          {"objective", step.objective()},
          {"violation", step.violation()},
          {"feasible", step.feasible()},
          {"worst_miss", or_null(step.has_worst_miss(), miss_object(step.worst_miss()))}};
}

/// Against what the best design is measured, and how soon the search was near it.
void add_gain_keys(const CampaignView& campaign, Json& object) {
  const v1::CampaignStatus& status = campaign.status;
  object["baseline"] = nullptr;
  if (status.start().has_objective())
    object["baseline"] = {{"id", status.start().id()},
                          {"kind", start_in_words(campaign)},
                          {"objective", status.start().objective()},
                          {"feasible", status.start().feasible()}};
  object["within_1_percent"] =
      or_null(status.has_near_best(), {{"id", status.near_best().id()},
                                       {"round", status.near_best().round()},
                                       {"evaluations", status.designs_to_near_best()}});
  add_caption_keys(campaign.labels.of_objective(0), "objective_", object);
  add_caption_keys(campaign.labels.of_objective(1), "second_objective_", object);
}

Json wait_object(const v1::Wait& wait) {
  return {{"cause", wait.cause()},
          {"slurm_reason", or_null(!wait.scheduler_reason().empty(), wait.scheduler_reason())},
          {"since", wait.since_time()},
          {"waiting_helps", or_null(wait.prospect() != v1::Wait::PROSPECT_UNKNOWN,
                                    wait.prospect() == v1::Wait::PROSPECT_WAITING_HELPS)}};
}

Json status_object(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  Json object = {
      {"name", status.name()},
      {"state", state_word(status)},
      {"reason", or_null(!status.reason().empty(), status.reason())},
      {"evaluations", status.evaluations()},
      {"failed", status.failed()},
      {"rounds", status.rounds()},
      {"best", or_null(status.has_best(), evaluation_object(campaign.spec, status.best()))},
      {"explanation", or_null(!status.explanation().empty(), status.explanation())},
      {"imported", status.imported()},
      {"requested", status.requested()},
      {"requested_failed", status.requested_failed()},
      {"requested_pending", status.requested_pending()},
      {"running", status.running()},
      {"queued", status.queued()},
      {"max_evaluations", status.max_evaluations()},
      {"workers", status.workers()},
      {"slots", status.slots()},
      {"method_seconds", status.method_seconds()},
      {"live", status.live()},
      {"notes", std::vector<std::string>(status.notes().begin(), status.notes().end())},
      {"unchecked", dropped_constraints(campaign.spec)},
      {"recent_failures", Json::array()},
      {"pool", nullptr},
      {"wait", or_null(status.has_wait(), wait_object(status.wait()))},
      {"advice", advice(campaign)},
      {"max_rounds", or_null(status.has_round_budget(), status.round_budget().max_rounds())},
      {"rounds_spent", or_null(status.has_round_budget(), status.round_budget().rounds())},
      {"phase", or_null(!phase_word(status).empty(), phase_word(status))},
      {"latest_step", or_null(status.has_latest_step(), step_object(status.latest_step()))},
      {"nearly_feasible", nearly_feasible_object(campaign)},
      {"revision", or_null(status.revision() > 0, status.revision())},
      {"earlier_model", status.best().earlier_model()},
      {"simulating_seconds", campaign.simulating_seconds()}};
  add_gain_keys(campaign, object);
  if (has_two_objectives(campaign.spec)) {
    object["best_in_second"] = or_null(status.has_best_in_second(),
                                       evaluation_object(campaign.spec, status.best_in_second()));
  }
  for (const v1::Evaluation& failed : status.recent_failures()) {
    object["recent_failures"].push_back(
        {{"id", failed.id()}, {"failure", failed.failure()}, {"stderr", failed.stderr_tail()}});
    if (campaign.has_cases()) add_case_keys(failed, object["recent_failures"].back());
  }
  if (campaign.has_cases()) add_case_keys(status, object);
  if (status.has_pool()) {
    const v1::PoolStatus& pool = status.pool();
    object["pool"] = {{"running_jobs", pool.running_jobs()},
                      {"pending_jobs", pool.pending_jobs()},
                      {"paused", pool.paused()},
                      {"problem", or_null(!pool.problem().empty(), pool.problem())},
                      {"node_hours", pool.node_hours()}};
  }
  return object;
}

std::string_view side_word(v1::ActiveLimit::Side side) {
  if (side == v1::ActiveLimit::SIDE_EQUAL) return "equal";
  return side == v1::ActiveLimit::SIDE_LOWER ? "lower" : "upper";
}

}  // namespace

std::string status_json(const CampaignView& campaign) {
  return json_line(status_object(campaign));
}

std::string list_json(std::span<const CampaignView> campaigns) {
  Json list = Json::array();
  for (const CampaignView& campaign : campaigns) list.push_back(status_object(campaign));
  return json_line(list);
}

std::string best_json(const CampaignView& campaign, const v1::Insight& insight) {
  if (!campaign.status.has_best()) return json_line(nullptr);
  Json best = evaluation_object(campaign.spec, campaign.status.best());
  best["constraints"] = by_constraint(best_constraint_states(campaign, insight));
  best["unchecked"] = dropped_constraints(campaign.spec);
  best["notes"] = std::vector(campaign.status.notes().begin(), campaign.status.notes().end());
  if (const auto& governing = campaign.status.best().objective_cases(); !governing.empty())
    best["objective_cases"] = std::vector(governing[0].names().begin(), governing[0].names().end());
  best["active"] = Json::array();
  for (const v1::ActiveLimit& active : insight.active()) {
    best["active"].push_back(
        {{"name", active.name()},
         {"kind", active.is_bound() ? "bound" : "constraint"},
         {"side", side_word(active.side())},
         {"limit", active.limit()},
         {"multiplier", or_null(active.has_multiplier(), active.multiplier())},
         {"multiplier_error", or_null(active.has_multiplier_error(), active.multiplier_error())}});
  }
  best["sensitivities"] = per_quantity();
  best["sensitivity_errors"] = per_quantity();
  best["elasticities"] = per_quantity();
  for (const v1::Sensitivity& sensitivity : insight.sensitivities()) {
    place_of(sensitivity.of(), best["sensitivities"]) =
        by_variable(campaign.spec, as_span(sensitivity.slopes()));
    place_of(sensitivity.of(), best["sensitivity_errors"]) =
        by_variable(campaign.spec, as_span(sensitivity.slope_errors()));
    place_of(sensitivity.of(), best["elasticities"]) = by_variable(
        campaign.spec, elasticities(as_span(sensitivity.slopes()), campaign.status.best(),
                                    value_of(campaign, sensitivity.of())));
  }
  best["noise"] = per_quantity();
  for (const v1::NoiseEstimate& noise : insight.noise()) {
    place_of(noise.of(), best["noise"]) = noise.error();
  }
  best["expected_gain"] = or_null(insight.has_expected_gain(), insight.expected_gain());
  best["omissions"] =
      std::vector<std::string>(insight.omissions().begin(), insight.omissions().end());
  best["without_effect"] = without_effect(insight);
  if (campaign.status.best().has_objective()) add_fit_keys(campaign, insight, best);
  add_optima_and_front(campaign, best);
  add_options(campaign, best);
  best["scatter"] = campaign.scatter ? scatter_of_best(campaign, insight) : Json();
  best["advice"] = advice(campaign);
  best["nearly_feasible"] = nearly_feasible_object(campaign);
  add_insight_into_lists(campaign, insight, best);
  add_gain_keys(campaign, best);
  const Answer answer = answer_of(campaign, insight);
  best["answer"] = {{"result", answer.result},
                    {"limits", answer.limits},
                    {"confidence", answer.confidence},
                    {"next", answer.next}};
  return json_line(best);
}

std::string evaluations_json(const v1::CampaignSpec& spec,
                             std::span<const v1::Evaluation> evaluations) {
  std::string text = "[\n";
  for (const v1::Evaluation& evaluation : evaluations) {
    text += json_line(evaluation_object(spec, evaluation));
    if (&evaluation != &evaluations.back()) text.insert(text.size() - 1, ",");
  }
  return text + "]\n";
}

std::string designs_json(const v1::CampaignSpec& spec, std::span<const v1::Evaluation> designs) {
  const ConstraintChecker checker(spec);
  Json all = Json::array();
  for (const v1::Evaluation& design : designs) {
    all.push_back(evaluation_object(spec, design));
    all.back()["constraints"] =
        design.has_objective() ? by_constraint(checker.states(design)) : Json::object();
  }
  return json_line(all);
}

Json design_with_constraints(const v1::CampaignSpec& spec, const v1::Evaluation& design) {
  Json object = evaluation_object(spec, design);
  object["constraints"] = by_constraint(constraint_states(spec, design));
  return object;
}

std::string import_json(const std::string& name, const v1::ImportEvaluationsResponse& response) {
  return json_line(
      {{"name", name}, {"added", response.added()}, {"duplicates", response.duplicates()}});
}

std::string files_json(std::span<const std::filesystem::path> files) {
  return json_line({{"files", std::vector<std::string>(files.begin(), files.end())}});
}

std::string json_line(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json design_json(const v1::CampaignSpec& spec, std::span<const double> point) {
  // Up to here, a double holds every whole number.
  constexpr double kLargestWhole = 0x1p53;
  Json object = {{"variables", Json::object()}};
  const std::vector<Variable> variables = to_variables(spec);
  for (std::size_t i = 0; i < std::min(variables.size(), point.size()); ++i) {
    const Variable& each = variables[i];
    Json& value = object[each.is_chosen() ? "variables" : "constants"][each.name] = point[i];
    if (each.is_choice()) value = or_null(each.allows(point[i]), exact_text(each, point[i]));
    if (each.integer && point[i] == std::round(point[i]) && std::abs(point[i]) <= kLargestWhole)
      value = static_cast<std::int64_t>(point[i]);
  }
  add_label_keys(spec, object);
  return object;
}

Json by_variable(const v1::CampaignSpec& spec, std::span<const double> values) {
  Json object = Json::object();
  for (int i = 0; i < spec.variables_size() && std::cmp_less(i, values.size()); ++i) {
    object[spec.variables(i).name()] = values[static_cast<std::size_t>(i)];
  }
  return object;
}

Json by_constraint(std::span<const ConstraintState> states) {
  Json object = Json::object();
  for (const ConstraintState& state : states) {
    object[state.constraint.name] = {{"value", state.value},
                                     {"margin", margin_of(state.constraint, state.value)},
                                     {"state", state.word()}};
    if (state.cases) object[state.constraint.name]["governing_cases"] = *state.cases;
    add_caption_keys(state.caption, "", object[state.constraint.name]);
  }
  return object;
}

}  // namespace sextant
