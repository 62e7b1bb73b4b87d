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
Vector departures(const Sample& sample, const Matrix& values, const TaylorKernel& prior) {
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

Vector initial_sizes(const Sample& sample, const OutputChanges& changes,
                     const TaylorKernel& prior) {
  // The floor keeps the squares within the range of doubles.
  return departures(sample, changes.values, prior)
      .cwiseMax(changes.errors.row(0).transpose())
      .cwiseMax(1e-150);
}

TaylorKernel prior_kernel(const Sample& sample, const FitOptions& options) {
  TaylorKernel prior = TaylorKernel::typical(sample.dimension(), sample.spread());
  if (!options.has_bands) prior.bands.resize(0);
  return prior;
}

Vector row_medians(const Matrix& matrix) {
  Vector medians(matrix.rows());
  for (Index i = 0; i < matrix.rows(); ++i) medians[i] = quantile(matrix.row(i).transpose(), 0.5);
  return medians;
}

FitData data_for_kernel(const Sample& sample, const ChosenChanges& changes, const Powers& powers,
                        const FitOptions& options) {
  const Index count = std::ssize(changes.outputs);
  Indices some;
  Powers own;
  for (Index j = 0; j < count; j += 1 + (count - 1) / kMostOutputsForKernel) {
    some.push_back(changes.outputs[j]);
    own.push_back(powers[j]);
  }
  const OutputChanges transformed = changes.all.of(changes.rows, some).in(own);
  const TaylorKernel prior = prior_kernel(sample, options);
  const Vector factors = initial_sizes(sample, transformed, prior).cwiseInverse();
  const Vector variances = row_medians((transformed.errors * factors.asDiagonal()).cwiseAbs2());
  return {.values = transformed.values * factors.asDiagonal(),
          .known_variances = variances,
          .prior = prior,
          .iterations = options.iterations};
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

OutputChanges OutputChanges::in(std::span<const Power> powers) const {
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

OutputModel::OutputModel(const Sample& sample, const ChosenChanges& changes, ModelPowers powers,
                         const FitOptions& options)
    : powers_(std::move(powers)),
      sample_(std::make_unique<const Sample>(sample.in(powers_.variables))),
      posterior_(likeliest_posterior(*sample_,
                                     data_for_kernel(*sample_, changes, powers_.outputs, options),
                                     options.look_for_noise)),
      sizes_(changes.outputs.size()),
      mean_(fit_outputs(changes, options)) {}

PosteriorMean OutputModel::fit_outputs(const ChosenChanges& changes, const FitOptions& options) {
  const Sample& sample = *sample_;
  Matrix all_weights(sample.size(), sizes_.size());
  Vector constants(sizes_.size());
  Matrix slopes(sample.dimension(), sizes_.size());
  changes.for_each_block([&](Index first, const OutputChanges& plain) {
    const Index count = plain.values.cols();
    const OutputChanges block = plain.in(std::span(powers_.outputs).subspan(first, count));
    Vector sizes = initial_sizes(sample, block, prior_kernel(sample, options));
    if (sample.contrast_count() > 0 && sizes_.size() > 1) {
      const Matrix scaled = block.values * sizes.cwiseInverse().asDiagonal();
      sizes.array() *= root_mean_squares(product(posterior_.whitener(), scaled)).array();
    }
    const Matrix weights = posterior_.weights(block.values);
    const Matrix at_basis = posterior_.linear_part(block.values, weights);
    sizes_.segment(first, count) = sizes;
    all_weights.middleCols(first, count) = weights;
    constants.segment(first, count) = at_basis.row(0).transpose();
    slopes.middleCols(first, count) = product(sample.slope_map(), at_basis);
  });
  if (!constants.allFinite() || !slopes.allFinite()) throw NumericalBreakdown();
  return {powers_,
          std::move(constants),
          std::move(slopes),
          {posterior_.kernel(), sample.points(), std::move(all_weights)}};
}

Vector OutputModel::errors_at(const Vector& offset) const {
  const double variance = std::max(covariance(offset)(0, 0), 0.0);
  return mean().errors(offset, std::sqrt(variance) * sizes());
}

double OutputModel::variance_of_sum(const Vector& weights) const {
  const Index contrasts = sample_->contrast_count();
  const Vector sizes = weights.cwiseProduct(sizes_);
  if ((weights.array() != 0.0).count() <= 1) return sizes.squaredNorm();
  if (contrasts == 0) return square(sizes.lpNorm<1>());
  // The kernel's weights are the transposed whitener times the whitened residuals.
  const Vector residuals =
      posterior().whitener().rightCols(contrasts).transpose().triangularView<Eigen::Upper>().solve(
          mean_.series().weights().bottomRows(contrasts) * weights);
  // Errors may cancel, but so few contrasts do not show that reliably.
  return std::max(sizes.squaredNorm(), residuals.squaredNorm() / static_cast<double>(contrasts));
}

Matrix OutputModel::leave_one_out_errors() const {
  // Dubrule's formula gives all the leave-one-out errors from the one factorization.
  const Vector precisions = posterior().whitener().colwise().squaredNorm().transpose();
  return (mean_.series().weights().array().colwise() / precisions.array()).abs();
}

}  // namespace sextant
