#include "core/src/model/sample.h"

#include <algorithm>

namespace sextant {
namespace {

/// Steps along active bounds span few directions, so the basis is chosen from a pool that is this
/// many times the sample's size.
constexpr Index kBasisPoolFactor = 5;

}  // namespace

Indices shortest_columns(const Matrix& offsets, Index count) {
  const Vector lengths = offsets.colwise().squaredNorm().transpose();
  Indices order;
  for (Index i = 0; i < lengths.size(); ++i) {
    if (lengths[i] > 0.0) order.push_back(i);
  }
  const auto end = order.begin() + std::min(count, std::ssize(order));
  std::partial_sort(order.begin(), end, order.end(), [&](Index a, Index b) {
    return std::pair(lengths[a], a) < std::pair(lengths[b], b);
  });
  const auto is_repeat = [&](Index a, Index b) { return offsets.col(a) == offsets.col(b); };
  order.erase(std::unique(order.begin(), end, is_repeat), order.end());
  return order;
}

Indices crowded_columns(const Matrix& offsets, double spacing) {
  Matrix kept = Matrix::Zero(offsets.rows(), kBasisPoolFactor * sample_size(offsets.rows()));
  Index count = 1;
  Indices crowded;
  for (const Index k : shortest_columns(offsets, offsets.cols())) {
    if (count == kept.cols()) break;
    if ((kept.leftCols(count).colwise() - offsets.col(k)).colwise().norm().minCoeff() < spacing) {
      crowded.push_back(k);
    } else {
      kept.col(count++) = offsets.col(k);
    }
  }
  std::ranges::sort(crowded);
  return crowded;
}

Index sample_size(Index dimension) {
  // Up to 50 points cost no time, and in few variables they reach the higher orders.
  return std::max<Index>(4 * dimension + 6, std::min<Index>(8 * dimension + 6, 50));
}

bool spans_space(const Matrix& offsets) {
  const Indices pool = shortest_columns(offsets, kBasisPoolFactor * sample_size(offsets.rows()));
  const Matrix near = offsets(kAll, pool);
  return std::ssize(independent_columns(near.colwise().normalized(), kLeastNewDirection)) ==
         offsets.rows();
}

std::optional<Sample> Sample::choose(const Matrix& offsets, Index size) {
  const Indices pool = shortest_columns(offsets, kBasisPoolFactor * size);
  if (std::ssize(pool) < offsets.rows()) return std::nullopt;

  // The error of a slope grows with the distance over which it is taken, so near points come
  // first, down to those so near that rounding would count.
  Matrix weighted = offsets(kAll, pool);
  const Index middle = std::min(offsets.rows() * 2, std::ssize(pool) / 2);
  const double too_near = 1e-8 * weighted.col(middle).squaredNorm();
  for (auto column : weighted.colwise()) column /= column.squaredNorm() + too_near;
  const Indices basis = independent_columns(std::move(weighted), kLeastNewDirection);
  if (std::ssize(basis) < offsets.rows()) return std::nullopt;

  Indices chosen;
  for (const Index position : basis) chosen.push_back(pool[position]);
  for (Index position = 0; position < std::ssize(pool) && std::ssize(chosen) + 1 < size;
       ++position) {
    if (std::ranges::find(basis, position) == basis.end()) chosen.push_back(pool[position]);
  }
  return Sample(offsets, std::move(chosen));
}

Sample::Sample(const Matrix& offsets, Indices chosen)
    : chosen_(std::move(chosen)),
      points_(Matrix::Zero(offsets.rows(), std::ssize(chosen_) + 1)),
      slope_map_(dimension(), basis_size()) {
  points_.rightCols(size() - 1) = offsets(kAll, chosen_);
  measure_basis();
}

Sample Sample::in(const Powers& powers) const {
  Sample transformed = *this;
  if (are_plain(powers)) return transformed;
  transformed.points_ = in_powers(powers, points_);
  transformed.measure_basis();
  return transformed;
}

void Sample::measure_basis() {
  slope_map_.rightCols(dimension()) = invert(points_.middleCols(1, dimension())).transpose();
  slope_map_.col(0) = -slope_map_.rightCols(dimension()).rowwise().sum();
  basis_weights_ = basis_weights(points_.rightCols(contrast_count()));
  measure_spread();
}

Sample Sample::nearest(Index count) const {
  Sample part = *this;
  if (count >= size()) return part;
  part.chosen_.resize(count - 1);
  part.points_ = points_.leftCols(count);
  part.basis_weights_ = basis_weights_.leftCols(part.contrast_count());
  part.measure_spread();
  return part;
}

void Sample::measure_spread() {
  spread_ = quantile(points_.rightCols(size() - 1).colwise().norm().transpose(), 0.5);
}

Matrix Sample::basis_weights(const Matrix& points) const {
  Matrix weights = inner(slope_map_, points);
  weights.row(0).array() += 1.0;
  return weights;
}

Matrix Sample::contrasts(const Matrix& values) const {
  return values.bottomRows(contrast_count()) - inner(basis_weights_, values.topRows(basis_size()));
}

Vector Sample::contrast_variances(const Vector& variances) const {
  return variances.tail(contrast_count()) +
         inner(basis_weights_.cwiseAbs2(), variances.head(basis_size()));
}

}  // namespace sextant
