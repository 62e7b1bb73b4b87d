// Finds the constants and properties that only formulas use. All are in params.json, so what a
// simulation reads can only be told from the words of its command and its files.
#pragma once

#include "common/spec/definition.h"

namespace sextant {

/// Sets CampaignSpec.formula_only. Where it cannot see how the simulation gets its variables, it
/// takes all as read: that may cost simulations, and the opposite would give wrong results.
void find_formula_only(CheckedSpec& checked);

}  // namespace sextant
