#include "core/src/model/noisy_fit.h"

#include <algorithm>

namespace sextant {
namespace {

/// Each widening leaves out one more sample's worth of designs. Few searches end in a larger
/// cluster than this many.
constexpr int kMostWidenings = 4;

double variance_of_objective_slopes(const Surrogate& model) {
  return model.gradient_covariance(model.only(0)).trace();
}

}  // namespace

std::optional<Surrogate> refit_without_cluster(const Observations& observations, Index centre,
                                               const LocalFrame& frame, const Surrogate& nearest) {
  if (nearest.noise()[0] == 0.0) return std::nullopt;
  std::optional<Surrogate> widest;
  const Index size = nearest.sample().size();
  const Matrix offsets = frame.offsets(observations, observations.succeeded());
  for (int widening = 1; widening <= kMostWidenings; ++widening) {
    const Index count = std::min(widening * size, offsets.cols() - size);
    if (count <= 0) break;
    Indices left_out = shortest_columns(offsets, count);
    for (Index& each : left_out) each = observations.succeeded()[each];
    std::ranges::sort(left_out);
    const Observations others(observations.problem(), observations.history(), 0, {}, left_out);
    std::optional<Surrogate> wider = fit_surrogate(others, centre, frame, /*look_for_noise=*/true);
    const Surrogate& before = widest ? *widest : nearest;
    // A model that no longer detects the noise takes it for slopes, and is too sure of them.
    if (!wider || wider->noise()[0] < 0.5 * before.noise()[0] ||
        !(variance_of_objective_slopes(*wider) < 0.5 * variance_of_objective_slopes(before)))
      break;
    widest = std::move(wider);
  }
  return widest;
}

}  // namespace sextant
