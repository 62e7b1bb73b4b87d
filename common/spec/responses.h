// What a campaign's formulas give for a stored result, as the API shows it.
#pragma once

#include "common/spec/definition.h"

namespace sextant {

/// For an evaluation whose status is OK: adds the objective, the constraints and the governing
/// cases. If the formulas have no value, it becomes a failure instead.
void add_responses(const Definition& definition, v1::Evaluation& evaluation);

}  // namespace sextant
