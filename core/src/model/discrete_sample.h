// Keeps a model's sample from lying at one set of discrete values. The runs at such values leave a
// cluster that is far nearer to the centre than any other allowed value, and says nothing of those.
#pragma once

#include "core/src/problem/observations.h"

namespace sextant {

/// `offsets` has a column for each successful evaluation. Returns the columns to leave out: for
/// each set of discrete values, all but the nearest few.
[[nodiscard]] Indices surplus_columns(const Observations& observations, const Matrix& offsets);

}  // namespace sextant
