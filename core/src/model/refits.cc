#include "core/src/model/refits.h"

#include <algorithm>

namespace sextant {
namespace {

/// `columns` are positions among the successful evaluations.
std::optional<Surrogate> refit_without(Indices columns, const Observations& observations,
                                       Index centre, const LocalFrame& frame) {
  for (Index& each : columns) each = observations.succeeded()[each];
  std::ranges::sort(columns);
  const Observations others(observations.problem(), observations.history(), {}, columns);
  std::optional<Surrogate> model = fit_surrogate(others, centre, frame, /*look_for_noise=*/true);
  std::optional<Surrogate> narrow =
      model ? refit_if_noise_is_refuted(others, centre, frame, *model) : std::nullopt;
  return narrow ? std::move(narrow) : std::move(model);
}

double variance_of_objective_slopes(const Surrogate& model) {
  return model.gradient_covariance(model.only(0)).trace();
}

}  // namespace

std::optional<Surrogate> refit_if_noise_is_refuted(const Observations& observations, Index centre,
                                                   const LocalFrame& frame,
                                                   const Surrogate& model) {
  // Two estimates of true noise agree far better than this.
  constexpr double kMostNoiseRatio = 30.0;
  const Matrix offsets = frame.offsets(observations, observations.succeeded());
  const Indices by_distance = shortest_columns(offsets, offsets.cols());
  const Index count = sample_size(offsets.rows());
  if (std::ssize(by_distance) <= count || model.noise().isZero(0.0)) return std::nullopt;
  std::vector<bool> is_near(observations.history().size());
  is_near[centre] = true;
  for (Index rank = 0; rank < count; ++rank)
    is_near[observations.succeeded()[by_distance[rank]]] = true;
  Indices far;
  for (Index i = 0; i < std::ssize(is_near); ++i) {
    if (!is_near[i] && observations.history()[i].outcome == Outcome::kSucceeded) far.push_back(i);
  }
  std::optional<Surrogate> narrow =
      fit_surrogate(Observations(observations.problem(), observations.history(), {}, far), centre,
                    frame, /*look_for_noise=*/true);
  if (!narrow) return std::nullopt;
  // No noise is greater than the usual change between near designs, also where they show none.
  Matrix changes(count, model.noise().size());
  for (Index rank = 0; rank < count; ++rank)
    changes.row(rank) = (observations.outputs(observations.succeeded()[by_distance[rank]]) -
                         observations.outputs(centre))
                            .cwiseAbs();
  for (Index j = 0; j < changes.cols(); ++j) {
    const double shown =
        narrow->noise()[j] > 0.0 ? narrow->noise()[j] : quantile(changes.col(j), 0.5);
    if (shown > 0.0 && model.noise()[j] > kMostNoiseRatio * shown) return narrow;
  }
  return std::nullopt;
}

std::optional<Surrogate> refit_without_cluster(const Observations& observations, Index centre,
                                               const LocalFrame& frame, const Surrogate& nearest) {
  if (nearest.noise()[0] == 0.0) return std::nullopt;
  // Far designs alone would pass the noise off as curvature, so it is stated.
  const ReducedProblem& problem = observations.problem();
  std::vector<Evaluation> history(observations.history().begin(), observations.history().end());
  for (Evaluation& each : history) {
    each.responses.noise.resize(1 + problem.stated.constraints.size());
    each.responses.noise[0] = nearest.noise()[0];
    for (Index j = 0; j < problem.constraint_count(); ++j)
      each.responses.noise[1 + problem.simulated[j]] = nearest.noise()[1 + j];
  }
  const Observations with_noise(problem, history);
  std::optional<Surrogate> widest;
  const Index size = nearest.sample().size();
  const Matrix offsets = frame.offsets(observations, observations.succeeded());
  // Few searches end in a cluster of more than four samples' worth of designs.
  for (int widening = 1; widening <= 4; ++widening) {
    const Index count = std::min(widening * size, offsets.cols() - size);
    if (count <= 0) break;
    std::optional<Surrogate> wider =
        refit_without(shortest_columns(offsets, count), with_noise, centre, frame);
    const Surrogate& before = widest ? *widest : nearest;
    // That of a formula's raw outputs is not. A model that has lost it is too sure of its slopes.
    if (!wider || wider->noise()[0] < 0.5 * before.noise()[0] ||
        !(variance_of_objective_slopes(*wider) < 0.5 * variance_of_objective_slopes(before)))
      continue;
    widest = std::move(wider);
  }
  return widest;
}

std::optional<Surrogate> refit_on_fewer(const Observations& observations, Index centre,
                                        const LocalFrame& frame) {
  const Matrix offsets = frame.offsets(observations, observations.succeeded());
  const Indices near = shortest_columns(offsets, offsets.cols());
  const Index spare = std::ssize(near) - offsets.rows() - 2;
  Indices left_out;
  for (Index rank = 0; rank < std::ssize(near) && std::ssize(left_out) < spare; rank += 4)
    left_out.push_back(near[rank]);
  return refit_without(std::move(left_out), observations, centre, frame);
}

}  // namespace sextant
