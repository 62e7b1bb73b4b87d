#include "core/src/model/output_model.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/kernel_fit.h"

namespace sextant {
namespace {

/// Fewer contrasts cannot tell noise from curvature.
constexpr int kLeastContrastsForNoise = 4;
/// Noise must make the values this much likelier, as a logarithm: odds of 150 to 1.
constexpr double kEvidenceForNoise = 5.0;
/// So many outputs, spread evenly, show a shared kernel as well as all would.
constexpr Index kMostOutputsForKernel = 1000;

Vector root_mean_squares(const Matrix& columns) {
  return columns.colwise().norm().transpose() / std::sqrt(columns.rows());
}

/// How far each output departs from a linear function, in standard deviations of the prior kernel.
Vector initial_sizes(const Sample& sample, const Matrix& values, const TaylorKernel& prior) {
  if (sample.contrast_count() == 0) {
    // Nothing shows curvature yet. Expect the slope to change by its own size over one unit.
    return square(sample.spread()) *
           product(sample.slope_map(), values).colwise().norm().transpose();
  }
  const Vector prior_variances =
      sample.contrast_variances(prior.covariance(sample.points()).diagonal());
  return root_mean_squares(prior_variances.cwiseSqrt().cwiseInverse().asDiagonal() *
                           sample.contrasts(values));
}

Vector row_medians(const Matrix& matrix) {
  Vector medians(matrix.rows());
  for (Index i = 0; i < matrix.rows(); ++i) medians[i] = quantile(matrix.row(i).transpose(), 0.5);
  return medians;
}

Posterior likeliest_posterior(const Sample& sample, const FitData& data, bool look_for_noise) {
  KernelFit clean = fit_kernel(sample, data, false);
  if (!look_for_noise || sample.contrast_count() < kLeastContrastsForNoise)
    return std::move(clean.posterior);
  KernelFit noisy = fit_kernel(sample, data, true);
  return std::move(noisy.evidence > clean.evidence + kEvidenceForNoise ? noisy.posterior
                                                                       : clean.posterior);
}

}  // namespace

OutputChanges OutputChanges::in(const Powers& powers) const {
  OutputChanges transformed = *this;
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index k = 0; k < values.rows() && !powers[j].is_plain(); ++k) {
      const Power::Value power = powers[j].of(values(k, j));
      transformed.values(k, j) = power.value;
      transformed.errors(k, j) *= power.slope;
    }
  }
  return transformed;
}

OutputModel::Fit OutputModel::fit(const Sample& sample, const OutputChanges& changes,
                                  const FitOptions& options) {
  TaylorKernel prior = TaylorKernel::typical(sample.dimension(), sample.spread());
  if (!options.has_bands) prior.bands.resize(0);
  // The floor keeps the squares within the range of doubles.
  Vector sizes = initial_sizes(sample, changes.values, prior)
                     .cwiseMax(changes.errors.row(0).transpose())
                     .cwiseMax(1e-150);
  const Matrix values = changes.values * sizes.cwiseInverse().asDiagonal();
  const auto some = Eigen::seq(0, sizes.size() - 1, 1 + (sizes.size() - 1) / kMostOutputsForKernel);
  const FitData data{
      .values = values(Eigen::all, some),
      .known_variances = row_medians(
          (changes.errors(Eigen::all, some) * sizes(some).cwiseInverse().asDiagonal()).cwiseAbs2()),
      .prior = prior,
      .iterations = options.iterations};
  Posterior posterior = likeliest_posterior(sample, data, options.look_for_noise);
  if (sample.contrast_count() > 0 && sizes.size() > 1) {
    sizes.array() *= root_mean_squares(product(posterior.whitener(), values)).array();
  }
  Vector noise = std::sqrt(posterior.kernel().noise) * sizes;
  return {std::move(posterior), std::move(sizes), std::move(noise)};
}

OutputModel::OutputModel(const Sample& sample, const OutputChanges& changes, ModelPowers powers,
                         const FitOptions& options)
    : powers_(std::move(powers)),
      sample_(std::make_unique<const Sample>(sample.in(powers_.variables))),
      fit_(fit(*sample_, changes.in(powers_.outputs), options)) {
  const Matrix values = changes.in(powers_.outputs).values;
  weights_ = posterior().weights(values);
  const Matrix at_basis = posterior().linear_part(values, weights_);
  constants_ = at_basis.row(0).transpose();
  slopes_ = product(sample_->slope_map(), at_basis);
  if (!constants_.allFinite() || !slopes_.allFinite()) throw NumericalBreakdown();
}

PosteriorMean OutputModel::mean() const {
  return {powers_, constants_, slopes_, {posterior().kernel(), sample_->points(), weights_}};
}

Vector OutputModel::errors_at(const Vector& offset) const {
  const double variance = std::max(covariance(offset)(0, 0), 0.0);
  return mean().errors(offset, std::sqrt(variance) * sizes());
}

double OutputModel::variance_of_sum(const Vector& weights) const {
  const Index contrasts = sample_->contrast_count();
  const Vector sizes = weights.cwiseProduct(fit_.sizes);
  if ((weights.array() != 0.0).count() <= 1) return sizes.squaredNorm();
  if (contrasts == 0) return square(sizes.lpNorm<1>());
  // The kernel's weights are the transposed whitener times the whitened residuals.
  const Vector residuals =
      posterior().whitener().rightCols(contrasts).transpose().triangularView<Eigen::Upper>().solve(
          weights_.bottomRows(contrasts) * weights);
  // Errors may cancel, but so few contrasts do not show that reliably.
  return std::max(sizes.squaredNorm(), residuals.squaredNorm() / static_cast<double>(contrasts));
}

Matrix OutputModel::leave_one_out_errors() const {
  // Dubrule's formula gives all the leave-one-out errors from the one factorization.
  const Vector precisions = posterior().whitener().colwise().squaredNorm().transpose();
  return (weights_.array().colwise() / precisions.array()).abs();
}

}  // namespace sextant
