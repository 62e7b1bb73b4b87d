#include "core/src/scatter/probable_points.h"

namespace sextant::scatter {

NormalSpace::NormalSpace(const Fit& fit, const Neighbourhood& around, Matrix nominals, Vector sizes)
    : fit_(fit),
      around_(around),
      nominals_(nominals.size() > 0 ? std::move(nominals) : Matrix::Zero(around.dimension(), 1)),
      sizes_(std::move(sizes)) {}

Matrix NormalSpace::offsets(const Matrix& points) const {
  if (nominals_.cols() == 1) return around_.copies(nominals_.col(0), points, sizes_);
  Matrix all(nominals_.rows(), points.cols());
  for (Index j = 0; j < all.cols(); ++j)
    all.col(j) = around_.copies(nominals_.col(j), points.col(j), sizes_);
  return all;
}

Matrix NormalSpace::gradients(const Matrix& points) const {
  // Each offset depends on its own normal alone. The step is long for a truncated law's sake.
  constexpr double kStep = 1e-2;
  const Matrix at = offsets(points);
  return fit_.gradients(at)
             .cwiseProduct(offsets(points.array() + kStep) - at)
             .topRows(points.rows()) /
         kStep;
}

Matrix NormalSpace::worst_points(Matrix points, double distance, int steps) const {
  for (int step = 0; step < steps; ++step) {
    const Matrix slopes = gradients(points);
    // A whole step would jump to and fro where the limit state is concave or a law is bounded.
    for (Index j = 0; j < points.cols(); ++j) {
      const Vector between = points.col(j) + 0.8 * distance * slopes.col(j).stableNormalized();
      points.col(j) = distance * between.stableNormalized();
    }
  }
  return points;
}

Matrix NormalSpace::probable_points(Matrix points, double farthest) const {
  constexpr int kSteps = 8;
  for (int step = 0; step < kSteps; ++step) {
    const Matrix slopes = gradients(points);
    const Vector gaps = fit_.threshold - values(points).array();
    for (Index j = 0; j < points.cols(); ++j) {
      const double slope = slopes.col(j).stableNorm();
      if (slope == 0.0) continue;
      const Vector uphill = slopes.col(j) / slope;
      const double distance =
          std::clamp(uphill.dot(points.col(j)) + gaps[j] / slope, -farthest, farthest);
      points.col(j) = 0.5 * (points.col(j) + distance * uphill);
    }
  }
  return points;
}

}  // namespace sextant::scatter
