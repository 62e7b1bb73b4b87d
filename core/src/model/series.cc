#include "core/src/model/series.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sextant {

Series::Series(TaylorKernel kernel, const Matrix& points, Matrix weights)
    : kernel_(std::move(kernel)),
      directions_(kernel_.relevance.asDiagonal() * points),
      weights_(std::move(weights)) {
  // With fewer, the coefficients take little room, and each value is quicker from them.
  constexpr Index kManyOutputs = 1000;
  if (weights_.cols() > std::max(kManyOutputs, weights_.rows()))
    many_weights_ = std::exchange(weights_, Matrix::Identity(weights_.rows(), weights_.rows()));
  Matrix power = kernel_.pure_relevance.asDiagonal() * directions_;
  for (int p = 0; p < TaylorKernel::kPureOrders; ++p) {
    power.array() *= directions_.array();
    pure_[p] = kernel_.pure[p] * product(power, weights_);
  }
  for (Index band = 1; band <= kernel_.bands.size(); ++band) {
    bands_.emplace_back(std::sqrt(kernel_.bands[band - 1]) *
                        product(kernel_.band_features(directions_, band), weights_));
  }
}

Series Series::subset(const Indices& outputs) const {
  Series part;
  part.kernel_ = kernel_;
  part.directions_ = directions_;
  part.weights_ = weights()(kAll, outputs);
  const auto of_part = [&](const Matrix& coefficients) {
    return has_many_outputs() ? product(coefficients, part.weights_)
                              : Matrix(coefficients(kAll, outputs));
  };
  for (std::size_t p = 0; p < pure_.size(); ++p) part.pure_[p] = of_part(pure_[p]);
  for (const Matrix& band : bands_) part.bands_.push_back(of_part(band));
  return part;
}

Vector Series::values(const Vector& x) const {
  Vector values = weights_.transpose() * kernel_.mixed_series(directions_.transpose() * x).col(0);
  Vector power = x;
  for (const Matrix& coefficients : pure_) {
    power.array() *= x.array();
    values.noalias() += coefficients.transpose() * power;
  }
  for (const Matrix& coefficients : bands_) {
    const Index count = coefficients.rows();
    values.noalias() += coefficients.transpose() * x.head(count).cwiseProduct(x.tail(count));
  }
  if (has_many_outputs()) return many_weights_.transpose() * values;
  return values;
}

Matrix Series::gradients(const Vector& x) const {
  const Vector slopes = kernel_.mixed_series(directions_.transpose() * x, 1);
  Matrix gradients = product(directions_, slopes.asDiagonal() * weights_);
  Vector power = x;
  int order = TaylorKernel::kLowestOrder;
  for (const Matrix& coefficients : pure_) {
    gradients += (order++ * power).asDiagonal() * coefficients;
    power.array() *= x.array();
  }
  for (const Matrix& coefficients : bands_) {
    const Index count = coefficients.rows();
    gradients.topRows(count) += x.tail(count).asDiagonal() * coefficients;
    gradients.bottomRows(count) += x.head(count).asDiagonal() * coefficients;
  }
  if (has_many_outputs()) return product(gradients, many_weights_);
  return gradients;
}

Matrix Series::hessian(const Vector& x, const Vector& of_outputs) const {
  const Vector weights = has_many_outputs() ? many_weights_ * of_outputs : of_outputs;
  const Vector second_derivatives = kernel_.mixed_series(directions_.transpose() * x, 2);
  Matrix hessian = weighted_outer(directions_, second_derivatives.cwiseProduct(weights_ * weights));
  Vector power = Vector::Ones(x.size());
  int order = TaylorKernel::kLowestOrder;
  for (const Matrix& coefficients : pure_) {
    hessian.diagonal() += order * (order - 1) * power.cwiseProduct(coefficients * weights);
    power.array() *= x.array();
    ++order;
  }
  for (const Matrix& coefficients : bands_) {
    const Index band = x.size() - coefficients.rows();
    hessian.diagonal(band) += coefficients * weights;
    hessian.diagonal(-band) += coefficients * weights;
  }
  return hessian;
}

}  // namespace sextant
