// How well the measurements of a fit determine its parameters.
#pragma once

#include "core/src/insight/best_design.h"
#include "sextant/insight.h"

namespace sextant {

/// Chi-square and the degrees of freedom, with no standard error yet. None unless the objective is
/// the chi-square of fits.
[[nodiscard]] std::optional<FitStatistics> fit_statistics_of(const ReducedProblem& problem,
                                                             const Evaluation& best);

/// Adds the standard errors and correlations to `fit`, and a sentence on those that are left
/// out. `normals` has a column for each of Insight::active. Needs a model.
void find_standard_errors(const BestDesign& best, const Matrix& normals, InsightWithFit& insight);

}  // namespace sextant
