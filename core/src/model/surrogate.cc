#include "core/src/model/surrogate.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/kernel_fit.h"
#include "core/src/tune.h"

namespace sextant {
namespace {

/// Simulators add up many terms, so their rounding is a few times that of one.
constexpr double kRoundings = 2.0;

/// How many kernels can be fitted in about a tenth of a second.
Index affordable_kernels(const Sample& sample) {
  const double work = square(static_cast<double>(sample.size())) * static_cast<double>(sample.dimension());
  return static_cast<Index>(TUNE(work, 8e6) / work);
}

/// The largest change at each point that is in keeping with the other points' changes.
Vector tame_changes(const Sample& sample, const Vector& changes, double usual_slope) {
  const Eigen::ArrayXd distances = sample.points().colwise().norm().transpose() / sample.spread();
  const Eigen::ArrayXd reach = (distances + distances.square()).max(kEpsilon);
  // The sample alone would mislead where most of its points lie on the output's limit.
  const double usual = std::max(quantile(changes.array().abs() / reach, TUNE(wild_q, 0.6)), usual_slope * sample.spread());
  return TUNE(wild, 1e3) * usual * reach;
}

bool is_linear(const Sample& sample, const Vector& changes, const Vector& rounding) {
  if (changes.isZero(0.0)) return true;
  // Twenty standard deviations, as the rounding is only roughly known.
  const Vector allowed = 400.0 * sample.contrast_variances(rounding.cwiseAbs2());
  return sample.contrast_count() > 0 &&
         (sample.contrasts(changes).array().square() <= allowed.array()).all();
}

}  // namespace

Surrogate::Surrogate(Sample sample, const SampleValues& data, bool look_for_noise)
    : sample_(std::make_unique<const Sample>(std::move(sample))),
      expected_hessians_(data.expected_hessians),
      constants_(data.values.cols()),
      slopes_(sample_->dimension(), data.values.cols()),
      noise_(data.known_errors.row(0).transpose()),
      known_errors_(data.values.cols()) {
  const Matrix& points = sample_->points();
  Matrix changes = data.values.rowwise() - data.values.row(0);
  for (Index j = 0; j < std::ssize(expected_hessians_); ++j) {
    changes.col(j) -= 0.5 * product(expected_hessians_[j], points).cwiseProduct(points).colwise().sum().transpose();
  }
  Matrix errors = data.known_errors;
  Indices linear;
  Indices curved;
  for (Index j = 0; j < changes.cols(); ++j) {
    // A wild value is cut down, and given an error of its own size, or it would bend the model.
    const Vector tame = tame_changes(*sample_, changes.col(j), data.usual_slopes[j]);
    const Vector cut = changes.col(j).cwiseMin(TUNE(cut, 1e3) * tame).cwiseMax(-TUNE(cut, 1e3) * tame);
    const double slope = (sample_->slope_map() * cut.head(sample_->basis_size())).norm();
    const Vector rounding = kRoundings * (kEpsilon * (data.values(0, j) + cut.array()).abs() + data.resolution * slope);
    known_errors_[j] = errors(0, j) + rounding[0];
    if (noise_[j] == 0.0 && is_linear(*sample_, changes.col(j), rounding)) {
      linear.push_back(j);
      continue;
    }
    curved.push_back(j);
    changes.col(j) = cut;
    errors.col(j) += rounding + (cut.cwiseAbs() - tame).cwiseMax(0.0);
  }

  add_linear(linear, changes);
  const Index affordable = affordable_kernels(*sample_);
  const int iterations = affordable > 0 ? static_cast<int>(TUNE(iterations, 5)) : 2;
  // The objective comes first, and keeps a kernel of its own where the constraints must share.
  const Index alone = std::ssize(curved) <= affordable ? std::ssize(curved) : std::min<Index>(1, std::ssize(curved));
  for (Index i = 0; i < alone; ++i) add_curved({curved[i]}, changes, errors, iterations, look_for_noise);
  add_curved({curved.begin() + alone, curved.end()}, changes, errors, iterations, look_for_noise);
  if (!constants_.allFinite() || !slopes_.allFinite()) throw NumericalBreakdown();
}

void Surrogate::add_linear(const Indices& outputs, const Matrix& changes) {
  if (outputs.empty()) return;
  // Least squares, in which far points count for less as their values are larger.
  TaylorKernel none = TaylorKernel::typical(sample_->dimension(), sample_->spread());
  none.amplify(0.0);
  const Vector variances = sample_->points().colwise().squaredNorm().transpose().array() + 1.0;
  const Posterior posterior(*sample_, none, variances);
  const Matrix values = changes(Eigen::all, outputs);
  set_linear_part(outputs, posterior.linear_part(values, posterior.weights(values)));
  constants_(outputs).setZero();
}

void Surrogate::add_curved(const Indices& outputs, const Matrix& changes, const Matrix& errors,
                           int iterations, bool look_for_noise) {
  if (outputs.empty()) return;
  const Sample& sample = *sample_;
  FitData data{.values = changes(Eigen::all, outputs),
               .belief = TaylorKernel::typical(sample.dimension(), sample.spread()),
               .iterations = iterations};
  Vector sizes(std::ssize(outputs));
  if (sample.contrast_count() == 0) {
    // Nothing shows curvature yet. Expect the slope to change by itself over one unit.
    sizes = square(sample.spread()) *
            product(sample.slope_map(), data.values).colwise().norm().transpose();
  } else {
    const Vector prior = sample.contrast_variances(data.belief.covariance(sample.points()).diagonal());
    sizes = (prior.cwiseSqrt().cwiseInverse().asDiagonal() * sample.contrasts(data.values)).colwise().norm().transpose() / std::sqrt(sample.contrast_count());
  }
  sizes = sizes.cwiseMax(errors(0, outputs).transpose()).cwiseMax(1e-150);
  data.values *= sizes.cwiseInverse().asDiagonal();
  const Matrix variances = (errors(Eigen::all, outputs) * sizes.cwiseInverse().asDiagonal()).cwiseAbs2();
  data.known_variances = Vector(sample.size());
  for (Index i = 0; i < sample.size(); ++i) data.known_variances[i] = quantile(variances.row(i).transpose(), 0.5);

  KernelFit fit = fit_kernel(sample, data, false);
  if (look_for_noise && sample.contrast_count() >= TUNE(noise_contrasts, 4)) {
    KernelFit noisy = fit_kernel(sample, data, true);
    if (noisy.evidence > fit.evidence + TUNE(noise_evidence, 5.0)) fit = std::move(noisy);
  }
  const Matrix weights = fit.posterior.weights(data.values) * sizes.asDiagonal();
  set_linear_part(outputs, fit.posterior.linear_part(changes(Eigen::all, outputs), weights));
  if (outputs.size() > 1 && sample.contrast_count() > 0) {
    sizes.array() *= product(fit.posterior.whitener(), data.values).colwise().norm().transpose().array() / std::sqrt(sample.contrast_count());
  }
  noise_(outputs) = (noise_(outputs).cwiseAbs2() + fit.posterior.kernel().noise * sizes.cwiseAbs2()).cwiseSqrt();
  Series series(fit.posterior.kernel(), sample.points(), weights);
  groups_.push_back({outputs, std::move(sizes), std::move(fit.posterior), std::move(series)});
}

void Surrogate::set_linear_part(const Indices& outputs, const Matrix& at_basis) {
  constants_(outputs) = at_basis.row(0).transpose();
  slopes_(Eigen::all, outputs) = product(sample_->slope_map(), at_basis);
}

Vector Surrogate::values(const Vector& x) const {
  Vector values = constants_ + slopes_.transpose() * x;
  for (const Group& group : groups_) values(group.outputs) += group.series.values(x);
  for (Index j = 0; j < std::ssize(expected_hessians_); ++j) values[j] += 0.5 * x.dot(expected_hessians_[j] * x);
  return values;
}

Matrix Surrogate::gradients(const Vector& x) const {
  Matrix gradients = slopes_;
  for (const Group& group : groups_) gradients(Eigen::all, group.outputs) += group.series.gradients(x);
  for (Index j = 0; j < std::ssize(expected_hessians_); ++j) gradients.col(j) += expected_hessians_[j] * x;
  return gradients;
}

Matrix Surrogate::hessian(const Vector& x, const Vector& weights) const {
  Matrix hessian = Matrix::Zero(x.size(), x.size());
  for (const Group& group : groups_) {
    const Vector own = weights(group.outputs);
    if (!own.isZero(0.0)) hessian += group.series.hessian(x, own);
  }
  for (Index j = 0; j < std::ssize(expected_hessians_); ++j) hessian += weights[j] * expected_hessians_[j];
  return hessian;
}

double Surrogate::Group::variance_factor(const Vector& weights) const {
  return weights(outputs).cwiseProduct(sizes).squaredNorm();
}

Matrix Surrogate::covariance(const Matrix& points, const Vector& weights) const {
  Matrix sum = Matrix::Zero(points.cols(), points.cols());
  for (const Group& group : groups_) {
    const double factor = group.variance_factor(weights);
    if (factor > 0.0) sum += factor * group.posterior.covariance(points);
  }
  return sum;
}

Matrix Surrogate::gradient_covariance(const Vector& weights) const {
  Matrix sum = Matrix::Zero(slopes_.rows(), slopes_.rows());
  for (const Group& group : groups_) {
    const double factor = group.variance_factor(weights);
    if (factor > 0.0) sum += factor * group.posterior.gradient_covariance();
  }
  return sum;
}

Vector Surrogate::bending(const Vector& weights) const {
  Vector sum = Vector::Zero(slopes_.rows());
  for (const Group& group : groups_) {
    const TaylorKernel& kernel = group.posterior.kernel();
    const auto relevance = kernel.relevance.array();
    sum.array() += group.variance_factor(weights) * relevance *
                   (kernel.mixed[0] * relevance.sum() + kernel.pure[0] * kernel.own_share.array() * relevance);
  }
  return sum;
}

}  // namespace sextant
