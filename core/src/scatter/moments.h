// Means, deviations, shares and histograms of quantities under scatter.
#pragma once

#include <span>

#include "core/src/scatter/fit.h"
#include "sextant/scatter.h"

namespace sextant::scatter {

/// Of the values themselves, and not of a sample that they stand for.
[[nodiscard]] double deviation_of(const Vector& values);

/// In the quantities' own units.
[[nodiscard]] Prediction unwarped(std::span<const Fit> fits, Prediction prediction);

/// From the models of a number, or of each element of a list. It leaves the name empty.
[[nodiscard]] QuantityScatter scatter_by_models(std::span<const Fit> fits,
                                                const Neighbourhood& around);

/// Of equally probable values. It leaves out the farthest thousandth at each end.
[[nodiscard]] Histogram histogram_of(const Vector& values);

}  // namespace sextant::scatter
