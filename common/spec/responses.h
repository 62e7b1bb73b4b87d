// What a campaign's formulas give for a stored result, as the API shows it.
#pragma once

#include "common/spec/definition.h"

namespace sextant {

/// For an evaluation whose status is OK: adds the objective, the constraints and the governing
/// cases. If the formulas have no value, it becomes a failure instead.
void add_responses(const Definition& definition, v1::Evaluation& evaluation);

/// Nothing if the design keeps all limits exactly. `constraints` has a value for each.
[[nodiscard]] std::optional<v1::WorstMiss> worst_miss_of(const Definition& definition,
                                                         const Point& point,
                                                         std::span<const double> constraints);

}  // namespace sextant
