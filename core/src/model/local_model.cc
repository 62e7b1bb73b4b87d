#include "core/src/model/local_model.h"

#include <algorithm>

#include "core/src/numerics/digits.h"
#include "core/src/tune.h"

namespace sextant {

namespace {

/// The median of each output's slopes from the first point to the next few, where it has any.
Vector first_slopes(const Observations& seen, const Frame& frame) {
  const Indices& all = seen.succeeded();
  const Indices next(all.begin() + 1, all.begin() + std::min(std::ssize(all), frame.centre.size() + 3));
  const Vector distances = seen.offsets(next, seen.coordinates(all[0]), frame.units).colwise().norm().transpose();
  const Vector first = seen.outputs(all[0]);
  Matrix changes(first.size(), distances.size());
  for (Index k = 0; k < changes.cols(); ++k) changes.col(k) = (seen.outputs(next[k]) - first).cwiseAbs();

  Vector medians = Vector::Constant(first.size(), kInfinity);
  for (Index j = 0; j < first.size(); ++j) {
    std::vector<double> slopes;
    for (Index k = 0; k < changes.cols(); ++k) {
      const bool is_rounding = changes(j, k) <= 1e3 * kEpsilon * std::abs(first[j]);
      if (!is_rounding && distances[k] > 0.0) slopes.push_back(changes(j, k) / distances[k]);
    }
    if (!slopes.empty()) medians[j] = quantile(Eigen::Map<Vector>(slopes.data(), std::ssize(slopes)), 0.5);
  }
  return medians;
}

}  // namespace

Index sample_size(Index dimension) {
  return std::max<Index>(TUNE(size_n, 4) * dimension + 6, std::min<Index>(TUNE(size_small, 8) * dimension + 6, TUNE(size_cap, 50)));
}

std::optional<Surrogate> fit_surrogate(const Observations& seen, Index centre, const Frame& frame,
                                       bool look_for_noise, const std::vector<Matrix>& expected_hessians) {
  const ReducedProblem& problem = seen.problem();
  std::optional<Sample> sample =
      Sample::choose(frame.offsets(seen, seen.succeeded()), sample_size(problem.dimension()));
  if (!sample) return std::nullopt;

  SampleValues data{
      .values = Matrix(sample->size(), 1 + problem.constraint_count()),
      .known_errors = Matrix(sample->size(), 1 + problem.constraint_count()),
      .resolution = kEpsilon * ((1.0 + frame.centre.array().abs()) / frame.units.array()).mean(),
      .usual_slopes = first_slopes(seen, frame)};
  for (Index row = 0; row < sample->size(); ++row) {
    const Index i = row == 0 ? centre : seen.succeeded()[sample->chosen()[row - 1]];
    data.values.row(row) = seen.outputs(i);
    data.known_errors.row(row) = problem.stated_errors_of(seen.history()[i].responses);
  }
  for (Index j = 0; j < data.values.cols(); ++j) {
    data.known_errors.col(j) = data.known_errors.col(j).cwiseMax(printing_errors(data.values.col(j)));
  }
  for (const Matrix& hessian : expected_hessians) {
    data.expected_hessians.emplace_back(frame.units.asDiagonal() * hessian * frame.units.asDiagonal());
  }
  return Surrogate(std::move(*sample), data, look_for_noise);
}

}  // namespace sextant
