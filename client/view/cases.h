// What the views say of a campaign's cases.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "common/spec/cases.h"
#include "common/text/layout.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// "ok", "failed", "running", "queued" or "not run".
[[nodiscard]] std::string status_word(const v1::Task& task);

/// "gust", "gust and cruise", or "gust, cruise, climb and 5 more".
[[nodiscard]] std::string cases_in_short(const std::vector<std::string>& names);

/// A row for each case of a design that has its tasks: its time, its outputs that formulas use, and
/// what it governs. Cases that govern something come first, since a long table is cut.
[[nodiscard]] Table case_table(const v1::CampaignSpec& spec, const v1::Evaluation& design);

/// Adds the keys about cases to an evaluation's object.
void add_case_keys(const v1::Evaluation& evaluation, nlohmann::ordered_json& object);
/// The same for a status.
void add_case_keys(const v1::CampaignStatus& status, nlohmann::ordered_json& object);

}  // namespace sextant
