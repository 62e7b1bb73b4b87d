// Checks a campaign's cases: their names and values, their order, and the formulas that name them.
#pragma once

#include "common/spec/cases.h"

namespace sextant {

/// Throws InvalidSpec.
void check_cases(const v1::CampaignSpec& spec, const Cases& cases);

/// In a fit of one case's output, `simulated_x` without a case means that case's.
void qualify_abscissae(v1::CampaignSpec& spec);

}  // namespace sextant
