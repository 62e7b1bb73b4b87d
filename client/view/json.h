// What --json prints. Scripts rely on these keys: add to them, and change none.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>

#include "client/view/campaign.h"
#include "client/view/limits.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

// Each of these ends with a newline.

[[nodiscard]] std::string status_json(const CampaignView& campaign);

[[nodiscard]] std::string list_json(std::span<const CampaignView> campaigns);

/// The best evaluation with its constraints, the insight, and the optima or the front; null if
/// there is none.
[[nodiscard]] std::string best_json(const CampaignView& campaign, const v1::Insight& insight);

/// An array, with a line for each evaluation.
[[nodiscard]] std::string evaluations_json(const v1::CampaignSpec& spec,
                                           std::span<const v1::Evaluation> evaluations);

/// An array of evaluations, with their constraints.
[[nodiscard]] std::string designs_json(const v1::CampaignSpec& spec,
                                       std::span<const v1::Evaluation> designs);

[[nodiscard]] std::string import_json(const std::string& name,
                                      const v1::ImportEvaluationsResponse& response);

[[nodiscard]] std::string files_json(std::span<const std::filesystem::path> files);

[[nodiscard]] std::string json_line(const nlohmann::ordered_json& value);

/// An object with `variables`, and with `constants` if there are any or properties. The value of an
/// integer variable has no decimal point, and that of a choice is its option's name. It also has
/// any units and labels.
[[nodiscard]] nlohmann::ordered_json design_json(const v1::CampaignSpec& spec,
                                                 std::span<const double> point);

[[nodiscard]] nlohmann::ordered_json design_with_constraints(const v1::CampaignSpec& spec,
                                                             const v1::Evaluation& design);

/// An object with a figure for each variable.
[[nodiscard]] nlohmann::ordered_json by_variable(const v1::CampaignSpec& spec,
                                                 std::span<const double> values);

/// An object with each constraint's value, margin and state.
[[nodiscard]] nlohmann::ordered_json by_constraint(std::span<const ConstraintState> states);

}  // namespace sextant
