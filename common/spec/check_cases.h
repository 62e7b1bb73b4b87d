// Checks a campaign's cases: their names and values, their order, and the formulas that name them.
#pragma once

#include "common/spec/cases.h"
#include "common/spec/invalid_spec.h"

namespace sextant {

/// Throws InvalidSpec.
void check_cases(const v1::CampaignSpec& spec, const Cases& cases);

/// In a fit of one case's output, `simulated_x` without a case means that case's.
void qualify_abscissae(v1::CampaignSpec& spec);

/// Where a name that formulas use first stands.
[[nodiscard]] KeyPath place_of_name(const v1::CampaignSpec& spec, const std::string& name);

}  // namespace sextant
