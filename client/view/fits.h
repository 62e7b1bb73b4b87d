// How well a design reproduces the measurements of [fit.*], and how well they determine it.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "common/text/layout.h"
#include "sextant/formulation.h"

namespace sextant {

/// One for each fit. The outputs must be those of a design that succeeded.
[[nodiscard]] std::vector<Comparison> comparisons_of(const v1::CampaignSpec& spec,
                                                     const v1::Evaluation& evaluation);

/// A row for each fit, with its number of measurements and the size of its residuals.
[[nodiscard]] Table fit_table(const v1::CampaignSpec& spec,
                              const std::vector<Comparison>& comparisons);

/// The lines of the data files that were left out.
[[nodiscard]] std::vector<std::string> data_notes(const v1::CampaignSpec& spec);

/// Each variable at the best design with its standard error, or with why it has none.
[[nodiscard]] Table standard_error_table(const CampaignView& campaign, const v1::Insight& insight);

/// The pairs of variables that are correlated most strongly.
[[nodiscard]] Table correlation_table(const CampaignView& campaign, const v1::Insight& insight);

/// What chi-square says about the fit, and what the standard errors assume.
[[nodiscard]] std::vector<std::string> fit_remarks(const v1::Insight& insight);

/// Adds the keys `fits` and `chi_square`, if the campaign has fits.
void add_comparison_keys(const v1::CampaignSpec& spec, const v1::Evaluation& evaluation,
                         nlohmann::ordered_json& object);

/// Adds all keys of `best --json` that are about fits.
void add_fit_keys(const CampaignView& campaign, const v1::Insight& insight,
                  nlohmann::ordered_json& best);

}  // namespace sextant
