#include "core/src/methods/sqpdfo/wide_search.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/kriging.h"
#include "core/src/model/sampling_region.h"
#include "core/src/numerics/normal.h"
#include "core/src/problem/output_kinds.h"

namespace sextant::sqpdfo {
namespace {

/// These two keep a round's cost near 0.05 s.
constexpr Index kMostPoints = 250;
constexpr Index kCandidateCount = 400;
/// In units, times the root of the dimension: the distance over which outputs are alike.
constexpr double kCorrelationLength = 1.2;
/// In such lengths. Nearer points tell the same at this scale.
constexpr double kLeastDistance = 0.02;
/// In units: the standard deviation of a variable's move in the farthest candidates.
constexpr double kLongestMove = 2.0;
/// Merits above this quantile are cut down, or one wild value would shape the whole picture.
constexpr double kUsualQuantile = 0.8;

/// The nearest of these evaluations, without those that crowd one that is nearer or better.
Indices thinned(const Observations& seen, const Frame& frame, const Indices& which, Index centre) {
  const Matrix offsets = frame.offsets(seen, which);
  Indices kept = {centre};
  Matrix points = Matrix::Zero(offsets.rows(), kMostPoints);
  for (const Index place : shortest_columns(offsets, offsets.cols())) {
    const Index count = std::ssize(kept);
    if (count == kMostPoints) break;
    if (is_near_any(offsets.col(place), points.leftCols(count), kLeastDistance)) continue;
    points.col(count) = offsets.col(place);
    kept.push_back(which[place]);
  }
  return kept;
}

/// Each moves a random share of the variables, by lengths that span a decade.
Matrix candidates_around(const Frame& frame, const SearchSpace& space, double unit,
                         Random& random) {
  const Index dimension = frame.centre.size();
  Matrix candidates(dimension, kCandidateCount);
  for (auto candidate : candidates.colwise()) {
    const double share = random.uniform();
    const double length = kLongestMove * unit * std::pow(0.1, random.uniform());
    const auto surely_moved = static_cast<Index>(random.uniform() * static_cast<double>(dimension));
    for (Index k = 0; k < dimension; ++k)
      candidate[k] = k == surely_moved || random.uniform() < share ? length * random.normal() : 0.0;
    const Vector inside =
        space.coordinates(space.point(frame.coordinates(candidate))).value_or(frame.centre);
    candidate = (inside - frame.centre).cwiseQuotient(frame.units);
  }
  return candidates;
}

/// Of the merit function without the flags.
Vector expected_improvements(const Observations& seen, const State& state, const Frame& frame,
                             const Indices& known, const Matrix& candidates) {
  const Vector at_centre = seen.outputs(state.centre);
  Vector merits(std::ssize(known));
  for (Index i = 0; i < merits.size(); ++i) {
    Vector outputs = seen.outputs(known[i]);
    for (Index j = 1; j < outputs.size(); ++j)
      outputs[j] = seen.output_kinds()[j] == OutputKind::kFlag ? at_centre[j] : outputs[j];
    merits[i] = state.merit(seen.problem(), outputs) - state.merit(seen.problem(), at_centre);
  }
  const double usual = quantile(merits.cwiseAbs(), kUsualQuantile);
  if (!(usual > 0.0)) return Vector::Ones(candidates.cols());
  const auto [means, deviations] =
      Kriging(frame.offsets(seen, known), (merits / usual).cwiseMin(1.0)).predict(candidates);
  Vector improvements(candidates.cols());
  for (Index i = 0; i < improvements.size(); ++i) {
    const double z = -means(i) / (deviations(i) + kEpsilon);
    improvements[i] = deviations(i) * (z * normal_cdf(z) + normal_density(z));
  }
  return improvements;
}

/// That each function is negative, where it was 1 at the `bad` ones of the evaluations, else -1.
Vector chances_of_good(const Observations& seen, const Frame& frame, const Indices& known,
                       const Matrix& labels, const Matrix& candidates) {
  const auto [means, deviations] = Kriging(frame.offsets(seen, known), labels).predict(candidates);
  Vector chances = Vector::Ones(candidates.cols());
  for (Index j = 0; j < labels.cols(); ++j) {
    // Labels that are all alike favour no candidate.
    if (deviations.col(j).maxCoeff() <= 1e-6) continue;
    // The tenth leaves some chance even beside a bad point.
    for (Index i = 0; i < chances.size(); ++i)
      chances[i] *= normal_cdf(-means(i, j) / (deviations(i, j) + 0.1));
  }
  return chances;
}

Vector chances_of_success(const Observations& seen, Index centre, const Frame& frame,
                          const Matrix& candidates) {
  Indices finished = seen.succeeded();
  finished.insert(finished.end(), seen.failed().begin(), seen.failed().end());
  const Indices known = thinned(seen, frame, finished, centre);
  Vector labels(std::ssize(known));
  for (Index i = 0; i < labels.size(); ++i) labels[i] = seen.has_succeeded(known[i]) ? -1.0 : 1.0;
  return chances_of_good(seen, frame, known, labels, candidates);
}

Vector chances_of_flags(const Observations& seen, const Frame& frame, const Indices& known,
                        const Matrix& candidates) {
  Matrix labels = Matrix::Constant(std::ssize(known), std::ssize(seen.output_kinds()), -1.0);
  for (Index j = 1; j < labels.cols(); ++j) {
    for (Index i = 0; i < labels.rows() && seen.output_kinds()[j] == OutputKind::kFlag; ++i)
      labels(i, j) = violates(seen, known[i], j) ? 1.0 : -1.0;
  }
  return chances_of_good(seen, frame, known, labels, candidates);
}

}  // namespace

void add_promising_points(const Observations& seen, const State& state, const Vector& units,
                          Index count, Batch& batch) {
  const double length = kCorrelationLength * std::sqrt(units.size());
  const Frame frame{seen.coordinates(state.centre), length * units};
  Random random(seen.problem().settings.seed, seen.history().size());
  const Matrix candidates = candidates_around(frame, seen.problem().space, 1.0 / length, random);
  const Indices known = thinned(seen, frame, seen.succeeded(), state.centre);
  Vector promise = chances_of_success(seen, state.centre, frame, candidates)
                       .cwiseProduct(chances_of_flags(seen, frame, known, candidates));
  if (state.poll.lacks_slope) {
    // The objective does not matter yet, and the best hope is far from all that has been tried.
    const Matrix points = frame.offsets(seen, known);
    promise.array() *=
        Kriging(points, Vector::Unit(points.cols(), 0)).predict(candidates).deviations.array();
  } else {
    promise.array() *= expected_improvements(seen, state, frame, known, candidates).array();
  }
  // Points within a third of the correlation length would tell the same.
  const auto discount_near = [&](const Vector& point) {
    const Eigen::ArrayXd squares =
        (candidates.colwise() - point).colwise().squaredNorm().transpose();
    promise.array() *= 1.0 - (-10.0 * squares).exp();
  };
  const Matrix expected = batch.expected_offsets(frame.centre, frame.units);
  for (const auto& point : expected.colwise()) discount_near(point);
  Index pick = 0;
  while (count > 0 && batch.room() > 0 && promise.maxCoeff(&pick) > 0.0) {
    if (batch.add(frame.coordinates(candidates.col(pick)))) --count;
    discount_near(candidates.col(pick));
  }
}

}  // namespace sextant::sqpdfo
