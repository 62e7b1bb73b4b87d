#include "client/view/campaign.h"

#include <map>
#include <set>

#include <fmt/format.h>
#include <cmath>
#include "common/spec/conversion.h"
#include "common/spec/earlier_model.h"
#include "common/text/numbers.h"

namespace sextant {
namespace {

void fetch_optima_and_front(Connection& connection, const v1::Insight& insight,
                            CampaignView& campaign) {
  auto request = about<v1::ListEvaluationsRequest>(campaign.status.name());
  *request.mutable_ids() = insight.front();
  for (const v1::Optimum& optimum : insight.optima()) request.add_ids(optimum.evaluation_id());
  if (request.ids().empty()) return;
  std::map<std::int64_t, v1::Evaluation> designs;
  for (v1::Evaluation& one : fetch_evaluations(connection, request)) {
    // An edit in the meantime may have ruled it out.
    if (!one.feasible()) continue;
    const std::int64_t id = one.id();
    designs[id] = std::move(one);
  }
  for (const v1::Optimum& optimum : insight.optima()) {
    if (designs.contains(optimum.evaluation_id()))
      campaign.optima.push_back({designs.at(optimum.evaluation_id()), optimum.converged()});
  }
  for (const std::int64_t id : insight.front()) {
    if (designs.contains(id)) campaign.front.push_back(designs.at(id));
  }
  // The status is the later of the two, and in a campaign that runs it may have a better design.
  if (!campaign.optima.empty()) *campaign.status.mutable_best() = campaign.optima.front().design;
  if (!campaign.front.empty()) {
    *campaign.status.mutable_best() = campaign.front.front();
    *campaign.status.mutable_best_in_second() = campaign.front.back();
  }
}

void fetch_options(Connection& connection, const v1::Insight& insight, CampaignView& campaign) {
  std::set<std::int64_t> ids = {insight.off_allowed_values()};
  for (const v1::OptionResult& each : insight.options())
    ids.insert({each.evaluation_id(), each.nearly_feasible_id()});
  ids.erase(0);
  std::map<std::int64_t, std::optional<v1::Evaluation>> designs;
  if (!ids.empty()) {
    auto request = about<v1::ListEvaluationsRequest>(campaign.status.name());
    request.mutable_ids()->Assign(ids.begin(), ids.end());
    for (const v1::Evaluation& one : fetch_evaluations(connection, request)) {
      if (one.has_objective()) designs[one.id()] = one;
    }
  }
  for (const v1::OptionResult& each : insight.options())
    campaign.options.push_back(
        {each, designs[each.evaluation_id()], designs[each.nearly_feasible_id()]});
  campaign.off_allowed_values = designs[insight.off_allowed_values()];
}

void fetch_scatter(Connection& connection, CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  if (campaign.spec.scatter().empty() || !best.has_objective() ||
      is_copy(static_cast<Purpose>(best.purpose())))
    return;
  auto request = about<v1::GetScatterRequest>(campaign.status.name());
  request.set_evaluation_id(best.id());
  try {
    campaign.scatter = connection.call(request);
  } catch (const std::invalid_argument& error) {
    campaign.status.add_notes(std::string("the figures of its scatter are left out: ") +
                              error.what());
  }
}

void fetch_tasks_of_best(Connection& connection, CampaignView& campaign) {
  v1::Evaluation& best = *campaign.status.mutable_best();
  auto request = about<v1::ListEvaluationsRequest>(campaign.status.name());
  request.add_ids(best.id());
  const v1::ListEvaluationsResponse found = connection.call(request);
  if (!found.evaluations().empty()) *best.mutable_tasks() = found.evaluations(0).tasks();
}

}  // namespace

CampaignView fetch_campaign(Connection& connection, const v1::CampaignStatus& status) {
  return {.spec = connection.call(about<v1::GetCampaignRequest>(status.name())),
          .status = status,
          .location = connection.location()};
}

CampaignView fetch_campaign(Connection& connection, const std::string& name) {
  return fetch_campaign(connection, connection.call(about<v1::GetStatusRequest>(name)));
}

ExplainedCampaign fetch_explained(Connection& connection, const std::string& name) {
  v1::Insight insight = connection.call(about<v1::ExplainCampaignRequest>(name));
  CampaignView campaign = fetch_campaign(connection, name);
  fetch_optima_and_front(connection, insight, campaign);
  fetch_options(connection, insight, campaign);
  fetch_scatter(connection, campaign);
  if (campaign.has_cases() && campaign.status.has_best()) fetch_tasks_of_best(connection, campaign);
  if (insight.evaluation_id() != campaign.status.best().id()) {
    insight.Clear();
    insight.add_omissions("The best design changed while the models were fitted; ask again.");
  }
  defer_to_verdict(campaign, insight);
  return {std::move(campaign), std::move(insight)};
}

ExplainedCampaign fetch_explained(Connection& connection, const std::string& name,
                                  const v1::Evaluation& design) {
  ExplainedCampaign explained{fetch_campaign(connection, name)};
  v1::CampaignStatus& status = explained.campaign.status;
  if (design.id() == status.best().id()) return fetch_explained(connection, name);
  explained.campaign.shows_another = true;
  *status.mutable_best() = design;
  if (!status.has_start()) *status.mutable_start() = design;
  status.clear_nearly_feasible();
  status.clear_flat_constraints();
  status.clear_notes();
  if (const auto note = note_on_earlier_model(explained.campaign.spec, design, "this design's"))
    status.add_notes(*note);
  if (!design.has_objective()) return explained;
  fetch_scatter(connection, explained.campaign);
  auto request = about<v1::ExplainCampaignRequest>(name);
  request.set_evaluation_id(design.id());
  explained.insight = connection.call(request);
  // A coordinator that is old, or short of memory, has explained the best design.
  if (explained.insight.evaluation_id() != design.id()) explained.insight.Clear();
  return explained;
}

bool is_pending(const v1::Evaluation& evaluation) {
  return evaluation.status() == v1::Evaluation::STATUS_QUEUED ||
         evaluation.status() == v1::Evaluation::STATUS_RUNNING;
}

std::vector<v1::Evaluation> fetch_evaluations(Connection& connection,
                                              v1::ListEvaluationsRequest request) {
  std::vector<v1::Evaluation> evaluations;
  for (;;) {
    v1::ListEvaluationsResponse page = connection.call(request);
    if (page.evaluations().empty()) return evaluations;
    for (v1::Evaluation& one : *page.mutable_evaluations()) evaluations.push_back(std::move(one));
    request.set_after_id(evaluations.back().id());
  }
}

std::string status_word(const v1::Evaluation& evaluation) {
  switch (evaluation.status()) {
    case v1::Evaluation::STATUS_OK:
      return "ok";
    case v1::Evaluation::STATUS_FAILED:
      return "failed";
    case v1::Evaluation::STATUS_RUNNING:
      return "running";
    case v1::Evaluation::STATUS_INCOMPLETE:
      return "incomplete";
    default:
      return "queued";
  }
}

std::string phase_word(const v1::CampaignStatus& status) {
  if (status.phase() == v1::CampaignStatus::PHASE_UNSPECIFIED) return "";
  return status.phase() == v1::CampaignStatus::PHASE_VERIFYING ? "verifying" : "searching";
}

bool has_step_to_show(const v1::CampaignStatus& status) {
  return status.has_latest_step() && status.phase() == v1::CampaignStatus::PHASE_SEARCHING &&
         status.latest_step().id() != status.best().id() && !status.best().has_second_objective();
}

std::vector<std::string> output_names(const v1::CampaignSpec& spec,
                                      std::span<const v1::Evaluation> evaluations) {
  std::set<std::string> spare;
  for (const v1::Evaluation& evaluation : evaluations) {
    for (const auto& output : evaluation.outputs()) spare.insert(output.first);
    for (const auto& list : evaluation.lists()) spare.insert(list.first);
  }
  std::vector<std::string> names = needed_outputs(spec);
  for (const std::string& name : names) spare.erase(name);
  names.insert(names.end(), spare.begin(), spare.end());
  return names;
}

void defer_to_verdict(const CampaignView& campaign, v1::Insight& insight) {
  // Less is no contradiction. An objective that has fallen to about 0 has no size of its own.
  const double objective = campaign.status.best().objective();
  const double marked =
      1e-3 * std::max(std::abs(objective),
                      0.01 * std::abs(campaign.status.start().objective() - objective));
  if (campaign.status.reason() != "converged" || to_settings(campaign.spec).worthwhile ||
      insight.expected_gain() <= marked)
    return;
  insight.add_omissions(fmt::format(
      "The expected gain is left out: a model suggests {}, but the search's own simulations near "
      "the design have not borne that out.",
      campaign.labels.of_objective().with_unit(format_rounded(insight.expected_gain(), 2))));
  insight.clear_expected_gain();
}

}  // namespace sextant
