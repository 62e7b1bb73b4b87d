// The outputs and formulas that models say something of, in words and in JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "common/spec/labels.h"
#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

/// An output's name, "objective", or "constraint NAME".
[[nodiscard]] std::string quantity_label(const v1::Quantity& quantity);

[[nodiscard]] Caption caption_of(const Labels& labels, const v1::Quantity& quantity);
/// quantity_label() with the user's label and unit: "Wing mass (mass) [kg]".
[[nodiscard]] std::string quantity_title(const Labels& labels, const v1::Quantity& quantity);

/// Whether it is a formula that is just one of these outputs, which are numbers, and so says
/// nothing new.
[[nodiscard]] bool repeats_an_output(const v1::CampaignSpec& spec, const v1::Quantity& quantity,
                                     const std::vector<std::string>& numbers);

/// An object with `objective`, `constraints` and `outputs`, and the place of a quantity in it.
[[nodiscard]] nlohmann::ordered_json per_quantity();
nlohmann::ordered_json& place_of(const v1::Quantity& quantity, nlohmann::ordered_json& figures);

}  // namespace sextant
