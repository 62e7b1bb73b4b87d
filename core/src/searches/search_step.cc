#include "core/src/searches/search_step.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/kriging.h"
#include "core/src/model/sample.h"
#include "core/src/model/sampling_region.h"
#include "core/src/numerics/normal.h"
#include "core/src/problem/output_kinds.h"

namespace sextant::searches {
namespace {

/// These three keep a round's cost near 0.05 s.
constexpr Index kMostPoints = 250;
constexpr Index kCandidateCount = 400;
constexpr KrigingEffort kPollEffort = {.evaluations = 8, .most_points = 80};
/// In units: half the side of the box that is modelled, which holds most candidates.
constexpr double kHalfSide = 3.0;
/// In units, times the root of the dimension: the distance over which outputs are alike.
constexpr double kCorrelationLength = 1.2;
/// In correlation lengths. Designs that lie nearer to each other tell the same at this scale.
constexpr double kLeastDistance = 0.02;
/// In units: the standard deviation of a variable's move in the farthest candidates.
constexpr double kLongestMove = 2.0;
/// Merits above this quantile are clamped, or one outlier would dominate the model.
constexpr double kUsualQuantile = 0.8;

/// The nearest of these evaluations, without those that crowd one that is nearer or better.
Indices thinned(const Observations& observations, const LocalFrame& frame, const Indices& which,
                Index centre) {
  const Matrix offsets = frame.offsets(observations, which);
  Indices kept = {centre};
  Matrix points = Matrix::Zero(offsets.rows(), kMostPoints);
  for (const Index position : shortest_columns(offsets, offsets.cols())) {
    const Index count = std::ssize(kept);
    if (count == kMostPoints) break;
    if (is_near_any(offsets.col(position), points.leftCols(count), kLeastDistance)) continue;
    points.col(count) = offsets.col(position);
    kept.push_back(which[position]);
  }
  return kept;
}

/// The frame's unit is the correlation length.
Kriging::Prediction predicted(const Observations& observations, const LocalFrame& frame,
                              const Indices& known, const Vector& values,
                              const Matrix& candidates) {
  const double scale = kCorrelationLength * std::sqrt(frame.centre.size()) / kHalfSide;
  const BoxData data{scale * frame.offsets(observations, known), values};
  return Kriging(KrigingPrior::of(data, kPollEffort), data).predict(scale * candidates);
}

/// Each moves a random share of the variables, by lengths that span a decade.
Matrix candidates_around(const LocalFrame& frame, const SearchSpace& space, double unit,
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

/// The expected improvement of the merit function at each candidate, leaving the flags aside.
Vector expected_improvements(const Observations& observations, const sqpdfo::Iterate& iterate,
                             const LocalFrame& frame, const Indices& known,
                             const Matrix& candidates) {
  const Vector at_centre = observations.outputs(iterate.centre);
  Vector merits(std::ssize(known));
  for (Index i = 0; i < merits.size(); ++i) {
    Vector outputs = observations.outputs(known[i]);
    for (Index j = 1; j < outputs.size(); ++j)
      outputs[j] = observations.output_kinds()[j] == OutputKind::kFlag ? at_centre[j] : outputs[j];
    merits[i] = iterate.merit->value(observations.problem(), outputs) -
                iterate.merit->value(observations.problem(), at_centre);
  }
  const double usual = quantile(merits.cwiseAbs(), kUsualQuantile);
  if (!(usual > 0.0)) return Vector::Ones(candidates.cols());
  const auto [means, deviations] =
      predicted(observations, frame, known, (merits / usual).cwiseMin(1.0), candidates);
  Vector improvements(candidates.cols());
  for (Index i = 0; i < improvements.size(); ++i) {
    const double z = -means(i) / (deviations(i) + kEpsilon);
    improvements[i] = deviations(i) * (z * normal_cdf(z) + normal_density(z));
  }
  return improvements;
}

/// For each candidate, the probability that all columns of `labels` are negative there. A label is
/// 1 at a bad evaluation and -1 at a good one.
Vector probabilities_of_good(const Observations& observations, const LocalFrame& frame,
                             const Indices& known, const Matrix& labels, const Matrix& candidates) {
  Vector probabilities = Vector::Ones(candidates.cols());
  for (const auto& own : labels.colwise()) {
    // Labels that are all alike favour no candidate.
    if (own.minCoeff() == own.maxCoeff()) continue;
    const auto [means, deviations] = predicted(observations, frame, known, own, candidates);
    // The tenth leaves some chance even beside a bad point.
    for (Index i = 0; i < probabilities.size(); ++i)
      probabilities[i] *= normal_cdf(-means[i] / (deviations[i] + 0.1));
  }
  return probabilities;
}

Vector probabilities_of_success(const Observations& observations, Index centre,
                                const LocalFrame& frame, const Matrix& candidates) {
  Indices finished = observations.succeeded();
  finished.insert(finished.end(), observations.failed().begin(), observations.failed().end());
  const Indices known = thinned(observations, frame, finished, centre);
  Vector labels(std::ssize(known));
  for (Index i = 0; i < labels.size(); ++i)
    labels[i] = observations.has_succeeded(known[i]) ? -1.0 : 1.0;
  return probabilities_of_good(observations, frame, known, labels, candidates);
}

Vector probabilities_of_flags(const Observations& observations, const LocalFrame& frame,
                              const Indices& known, const Matrix& candidates) {
  Matrix labels =
      Matrix::Constant(std::ssize(known), std::ssize(observations.output_kinds()), -1.0);
  for (Index j = 1; j < labels.cols(); ++j) {
    for (Index i = 0; i < labels.rows() && observations.output_kinds()[j] == OutputKind::kFlag; ++i)
      labels(i, j) = violates(observations, known[i], j) ? 1.0 : -1.0;
  }
  return probabilities_of_good(observations, frame, known, labels, candidates);
}

}  // namespace

void add_search_points(const Observations& observations, const sqpdfo::Iterate& iterate,
                       const Vector& units, bool lacks_slope, Index count, Batch& batch) {
  const double length = kCorrelationLength * std::sqrt(units.size());
  const LocalFrame frame{observations.coordinates(iterate.centre), length * units};
  Random random(observations.problem().settings.seed, observations.history().size());
  const Matrix candidates =
      candidates_around(frame, observations.problem().space, 1.0 / length, random);
  const Indices known = thinned(observations, frame, observations.succeeded(), iterate.centre);
  Vector acquisition =
      probabilities_of_success(observations, iterate.centre, frame, candidates)
          .cwiseProduct(probabilities_of_flags(observations, frame, known, candidates));
  const Parameters& parameters = parameters_of(observations.problem());
  if (!parameters.avoid_failures) acquisition.setOnes();
  if (parameters.search_away_from_centre)
    acquisition =
        (candidates.colwise().norm().transpose().array() < kLeastDistance).select(0.0, acquisition);
  if (lacks_slope) {
    // The objective does not matter yet, and the best hope is far from all that has been tried.
    const Matrix points = frame.offsets(observations, known);
    for (Index i = 0; i < acquisition.size(); ++i)
      acquisition[i] *=
          std::tanh((points.colwise() - candidates.col(i)).colwise().norm().minCoeff());
  } else {
    acquisition.array() *=
        expected_improvements(observations, iterate, frame, known, candidates).array();
  }
  // Points within a third of the correlation length would tell the same.
  const auto discount_near = [&](const Vector& point) {
    const Eigen::ArrayXd squares =
        (candidates.colwise() - point).colwise().squaredNorm().transpose();
    acquisition.array() *= 1.0 - (-10.0 * squares).exp();
  };
  const Matrix expected = batch.pending_offsets(frame.centre, frame.units);
  for (const auto& point : expected.colwise()) discount_near(point);
  Index pick = 0;
  while (count > 0 && batch.room() > 0 && acquisition.maxCoeff(&pick) > 0.0) {
    if (batch.add(frame.coordinates(candidates.col(pick)), Purpose::kDirectSearch)) --count;
    discount_near(candidates.col(pick));
  }
}

}  // namespace sextant::searches
