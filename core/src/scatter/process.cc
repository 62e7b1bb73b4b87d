#include "core/src/scatter/process.h"

#include <cmath>

namespace sextant::scatter {

Process::Process(ProcessData data, Covariance covariance)
    : data_(std::move(data)),
      covariance_(covariance),
      rates_((data_.relevance.size() > 0 ? data_.relevance : Vector::Ones(data_.offsets.rows())) /
             covariance.length),
      points_(rates_.asDiagonal() * positions(data_.offsets)) {}

std::shared_ptr<const Process> Process::of(ProcessData data, Covariance covariance) {
  Process process(std::move(data), covariance);
  const ProcessData& own = process.data_;
  const Index count = own.offsets.cols();
  const Matrix features = process.features(own.offsets);
  Matrix covariances = features.topRows(count);
  covariances.diagonal().array() += covariance.nugget;
  if (own.variances.size() > 0) covariances.diagonal() += own.variances;
  const std::optional<Matrix> root = cholesky(covariances);
  if (!root) return nullptr;
  process.inverse_root_ = invert_lower(*root);
  process.white_trend_ =
      product(process.inverse_root_, features.bottomRows(features.rows() - count).transpose());
  Matrix precision = inner(process.white_trend_);
  if (own.trend_precisions.size() > 0) precision.diagonal() += own.trend_precisions;
  const std::optional<Matrix> trend_root = cholesky(precision);
  if (!trend_root) return nullptr;
  process.trend_root_ = invert_lower(*trend_root);
  const Matrix basis = product(process.white_trend_, process.trend_root_.transpose());
  process.whitener_ = process.inverse_root_ - product(basis, inner(basis, process.inverse_root_));
  process.log_determinant_ =
      2.0 * (root->diagonal().array().log().sum() + trend_root->diagonal().array().log().sum());
  return std::make_shared<const Process>(std::move(process));
}

Matrix Process::positions(const Matrix& offsets) const {
  return (data_.is_plain ? data_.around->plain(offsets) : offsets) / data_.around->radius();
}

Eigen::ArrayXXd Process::squared_distances(const Matrix& positions) const {
  const Matrix scaled = rates_.asDiagonal() * positions;
  Matrix squares = -2.0 * inner(points_, scaled);
  squares.colwise() += points_.colwise().squaredNorm().transpose();
  squares.rowwise() += scaled.colwise().squaredNorm();
  // The cap keeps the covariances from being denormal, which is slow.
  return squares.array().max(0.0).min(400.0);
}

Matrix Process::features(const Matrix& offsets) const {
  const Matrix at = positions(offsets);
  const Index count = points_.cols();
  Matrix all(count + 1 + std::ssize(data_.trend), at.cols());
  Eigen::ArrayXXd distances = squared_distances(at);
  if (covariance_.is_rough) {
    distances = (3.0 * distances).sqrt();
    all.topRows(count) = covariance_.variance * (1.0 + distances) * (-distances).exp();
  } else {
    all.topRows(count) = covariance_.variance * (-0.5 * distances).exp();
  }
  all.row(count).setOnes();
  all.bottomRows(std::ssize(data_.trend)) = at(data_.trend, kAll);
  return all;
}

Matrix Process::coefficients(const Matrix& values) const {
  const Matrix white = product(inverse_root_, values);
  const Matrix trend = inner(trend_root_, product(trend_root_, inner(white_trend_, white)));
  Matrix all(points_.cols() + trend.rows(), values.cols());
  all << inner(inverse_root_, white - product(white_trend_, trend)), trend;
  return all;
}

Vector Process::variances(const Matrix& features) const {
  const Matrix white = product(inverse_root_, features.topRows(points_.cols()));
  const Matrix of_trend =
      product(trend_root_, features.bottomRows(trend_root_.rows()) - inner(white_trend_, white));
  return (covariance_.variance - white.colwise().squaredNorm().array() +
          of_trend.colwise().squaredNorm().array())
      .max(0.0)
      .transpose();
}

Matrix Process::gradients(const Vector& coefficients, const Matrix& offsets) const {
  const Matrix at = positions(offsets);
  const Eigen::ArrayXXd squares = squared_distances(at);
  // The covariance's slope by the distance, over minus that distance.
  Matrix pulls = covariance_.is_rough ? Matrix(3.0 * (-(3.0 * squares).sqrt()).exp())
                                      : Matrix((-0.5 * squares).exp());
  pulls = (covariance_.variance * coefficients.head(points_.cols())).asDiagonal() * pulls;
  Matrix slopes =
      rates_.asDiagonal() *
      (product(points_, pulls) - rates_.asDiagonal() * at * pulls.colwise().sum().asDiagonal());
  slopes(data_.trend, kAll).colwise() += coefficients.tail(std::ssize(data_.trend));
  constexpr double kStep = 1e-4;
  return slopes.cwiseProduct(positions(offsets.array() + kStep) - at) / kStep;
}

}  // namespace sextant::scatter
