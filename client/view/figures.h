// How the views write a design's numbers, and what they call its objectives.
#pragma once

#include <array>
#include <string>

#include "sextant/problem.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

inline constexpr int kDesignDigits = 7;

[[nodiscard]] std::string design_figure(double value);

/// An allowed value of a discrete variable has all its digits. Any other is rounded to `digits`,
/// unless it would then pass for an allowed one. A choice has its option's name.
[[nodiscard]] std::string variable_figure(const Variable& variable, double value,
                                          int digits = kDesignDigits);

/// For a campaign with two objectives: their formulas, or "objective 1" and "objective 2" for those
/// that are too long for a table's heading.
[[nodiscard]] std::array<std::string, 2> objective_labels(const v1::CampaignSpec& spec);

}  // namespace sextant
