// Pareto dominance: a design dominates another if it is no worse in both objectives, and better in
// one.
#pragma once

#include <algorithm>
#include <tuple>

#include "core/src/numerics/linalg.h"
#include "sextant/history.h"

namespace sextant {

using Objectives = Eigen::Array2d;

/// A design that is better than its neighbour in one objective by less than this share of the
/// front's extent is as good as dominated.
inline constexpr double kLeastAdvantage = 1e-4;

[[nodiscard]] inline Objectives objectives_of(const Evaluation& evaluation) {
  return {evaluation.responses.objective, evaluation.responses.second_objective};
}

/// Those of the successful evaluations that none of the others dominates, sorted by the first
/// objective. Of several with the same objectives, the earliest stays.
[[nodiscard]] inline Indices nondominated(History history, Indices evaluations) {
  std::ranges::sort(evaluations, {}, [history](Index i) {
    return std::tuple(history[i].responses.objective, history[i].responses.second_objective, i);
  });
  Indices kept;
  for (const Index i : evaluations) {
    if (kept.empty() ||
        history[i].responses.second_objective < history[kept.back()].responses.second_objective)
      kept.push_back(i);
  }
  return kept;
}

}  // namespace sextant
