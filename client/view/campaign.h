// What the views show: a campaign's spec, and its status at one moment.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "client/connection/connection.h"
#include "common/spec/conversion.h"
#include "common/spec/labels.h"
#include "common/spec/list_outputs.h"
#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/insight.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

struct OptimumView {
  v1::Evaluation design;
  bool is_converged = false;
};

struct OptionView {
  v1::OptionResult result;
  std::optional<v1::Evaluation> design;
  std::optional<v1::Evaluation> nearly_feasible;
};

struct CampaignView {
  v1::CampaignSpec spec;
  v1::CampaignStatus status;
  Location location;
  /// Only fetch_explained() fills in these two. Each is empty, or begins with the best design.
  std::vector<OptimumView> optima = {};
  std::vector<v1::Evaluation> front = {};
  /// And these two, from the insight's fields of the same names.
  std::vector<OptionView> options = {};
  std::optional<v1::Evaluation> off_allowed_values = {};
  /// And this, if the campaign has [scatter]: the figures of the best design.
  std::optional<v1::ScatterFigures> scatter = {};
  /// The status has another design in place of the best, which may even have failed.
  bool shows_another = false;
  Labels labels = Labels(spec);

  [[nodiscard]] bool is_running() const {
    return status.state() == v1::CampaignStatus::STATE_RUNNING;
  }
  /// It is stored as running, but no coordinator runs, as after `sextant run` was killed.
  [[nodiscard]] bool is_interrupted() const {
    return is_running() && !status.live() && status.unreachable_coordinator().empty();
  }
  /// Its coordinator runs, but nothing will simulate for it.
  [[nodiscard]] bool lacks_workers() const {
    return is_running() && status.live() && status.workers() == 0 && !status.has_pool() &&
           !status.cannot_store();
  }
  [[nodiscard]] bool has_cases() const { return !spec.cases().empty(); }
  /// What the budget counts: "simulation", or with cases "design".
  [[nodiscard]] const char* budget_unit() const { return has_cases() ? "design" : "simulation"; }
  [[nodiscard]] bool is_under_scatter() const { return sextant::is_under_scatter(spec); }
  [[nodiscard]] bool has_objective() const { return !objective_formula(spec).empty(); }
  /// From its creation until it last stopped, or until now.
  [[nodiscard]] double elapsed_seconds() const {
    return (status.has_ended_time() ? status.ended_time() : status.now()) - status.created_time();
  }
  /// Without pauses and waits. An older coordinator does not say.
  [[nodiscard]] double simulating_seconds() const {
    return status.has_simulating_seconds() ? status.simulating_seconds() : elapsed_seconds();
  }
};

[[nodiscard]] CampaignView fetch_campaign(Connection& connection, const v1::CampaignStatus& status);
[[nodiscard]] CampaignView fetch_campaign(Connection& connection, const std::string& name);

struct ExplainedCampaign {
  CampaignView campaign;
  v1::Insight insight;
};

/// The insight is about the status's best design, also in a campaign that runs. With cases, that
/// design has its tasks.
[[nodiscard]] ExplainedCampaign fetch_explained(Connection& connection, const std::string& name);

/// The same about this design, which takes the place of the best one.
[[nodiscard]] ExplainedCampaign fetch_explained(Connection& connection, const std::string& name,
                                                const v1::Evaluation& design);

/// A search tests its verdict by simulating, and the insight's model is never tested. So where that
/// still expects a marked gain after `converged`, its figure becomes an omission.
void defer_to_verdict(const CampaignView& campaign, v1::Insight& insight);

/// All of them, by id.
[[nodiscard]] std::vector<v1::Evaluation> fetch_evaluations(Connection& connection,
                                                            v1::ListEvaluationsRequest request);

/// It is queued or running.
[[nodiscard]] bool is_pending(const v1::Evaluation& evaluation);

/// "ok", "failed", "running", "queued" or "incomplete".
[[nodiscard]] std::string status_word(const v1::Evaluation& evaluation);

/// "searching" or "verifying". Empty if it has finished, or has proposed nothing yet.
[[nodiscard]] std::string phase_word(const v1::CampaignStatus& status);

/// Whether the search is at another design than the best, which therefore does not show it moving.
/// With two objectives, the first alone would mislead.
[[nodiscard]] bool has_step_to_show(const v1::CampaignStatus& status);

/// Of any of them: first those that formulas use, in that order, and then the rest by name.
[[nodiscard]] std::vector<std::string> output_names(const v1::CampaignSpec& spec,
                                                    std::span<const v1::Evaluation> evaluations);

}  // namespace sextant
