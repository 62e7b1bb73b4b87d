#include "core/src/model/posterior.h"

namespace sextant {
namespace {

/// Adds to the diagonal the least share of `sizes` that outweighs the rounding of the entries.
Matrix factorize(const Matrix& covariance, const Vector& sizes) {
  for (const double share : {1e-14, 1e-12, 1e-9, 1e-5}) {
    Matrix padded = covariance;
    padded.diagonal() += share * sizes;
    if (std::optional<Matrix> root = cholesky(padded)) return std::move(*root);
  }
  throw NumericalBreakdown();
}

}  // namespace

Posterior::Posterior(const Sample& sample, TaylorKernel kernel, const Vector& known_variances)
    : sample_(&sample),
      kernel_(std::move(kernel)),
      whitener_(sample.contrast_count(), sample.size()) {
  Matrix prior = kernel_.covariance(sample.points());
  prior.diagonal().array() += known_variances.array() + kernel_.noise;
  with_basis_ = prior.leftCols(sample.basis_size());

  const Matrix root = factorize(sample.contrasts(sample.contrasts(prior).transpose()),
                                sample.contrast_variances(prior.diagonal()));
  log_determinant_ = 2.0 * root.diagonal().array().log().sum();
  const Matrix inverse_root = invert_lower(root);
  whitener_.leftCols(sample.basis_size()) =
      -product(inverse_root, sample.basis_weights().transpose());
  whitener_.rightCols(sample.contrast_count()) = inverse_root;
}

Matrix Posterior::weights(const Matrix& values) const {
  const auto inverse_root = whitener_.rightCols(sample_->contrast_count());
  return inner(whitener_, product(inverse_root, sample_->contrasts(values)));
}

Matrix Posterior::linear_part(const Matrix& values, const Matrix& weights) const {
  return values.topRows(sample_->basis_size()) - inner(with_basis_, weights);
}

Matrix Posterior::covariance(const Matrix& points) const {
  // Each point's value less its linear interpolation from the basis is one more contrast.
  const Matrix weights = sample_->basis_weights(points);
  const Matrix with_values = kernel_.covariance(sample_->points(), points);
  const Matrix with_contrasts = with_values - product(with_basis_, weights);
  const Index basis = sample_->basis_size();
  return kernel_.covariance(points) - inner(with_values.topRows(basis), weights) -
         inner(weights, with_contrasts.topRows(basis)) - inner(product(whitener_, with_contrasts));
}

Matrix Posterior::gradient_covariance() const {
  // The nonlinear part has no slope at the centre, so only its values at the basis matter.
  const Matrix with_slopes = product(with_basis_, sample_->slope_map().transpose());
  return product(sample_->slope_map(), with_slopes.topRows(sample_->basis_size())) -
         inner(product(whitener_, with_slopes));
}

}  // namespace sextant
