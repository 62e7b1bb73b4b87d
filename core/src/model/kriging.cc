#include "core/src/model/kriging.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/posterior.h"

namespace sextant {
namespace {

Vector logarithms_if(double sign, const Vector& values) {
  return sign == 0.0 ? values : Vector((sign * values).array().log());
}

KrigingPrior guess(const BoxData& data, Vector growths, double sign) {
  const Vector values = logarithms_if(sign, data.values);
  const double centre = values.mean();
  const double spread = (values.array() - centre).matrix().stableNorm() / std::sqrt(values.size());
  // The mean of equal values may differ from them by rounding.
  const double scale = std::max({spread, 1e-12 * std::abs(centre), 1e-150});
  const Vector standard = (values.array() - centre) / scale;
  KrigingPrior prior{std::move(growths), sign, centre, scale, BoxKernel(data.points, standard)};
  if (prior.growths.size() > 0) prior.kernel = BoxKernel(prior.warped(data.points), standard);
  return prior;
}

/// The likelihood has several peaks. So the best rival also starts from a second guess, if the
/// effort is enough to follow both.
KrigingPrior likeliest_of(std::vector<KrigingPrior> rivals, const BoxData& data,
                          KrigingEffort effort) {
  constexpr int kEvaluationsForTwo = 50;
  int left = effort.evaluations;
  if (rivals.size() > 1) {
    const int each = std::max(1, left / 2 / static_cast<int>(rivals.size()));
    for (KrigingPrior& rival : rivals) rival.tune(data, {each, effort.most_points});
    left -= each * static_cast<int>(rivals.size());
  }
  KrigingPrior best = *std::ranges::min_element(rivals, {}, &KrigingPrior::misfit);
  if (left < kEvaluationsForTwo) {
    best.tune(data, {left, effort.most_points});
    return best;
  }
  KrigingPrior other = best;
  other.kernel = best.kernel.wavy();
  for (KrigingPrior* each : {&best, &other}) each->tune(data, {left / 2, effort.most_points});
  return other.misfit < best.misfit ? other : best;
}

}  // namespace

KrigingPrior KrigingPrior::of(const BoxData& data, KrigingEffort effort) {
  std::vector<KrigingPrior> rivals = {guess(data, {}, 0.0)};
  if (effort.evaluations == 0) return rivals[0];
  const double sign = data.values.minCoeff() > 0.0   ? 1.0
                      : data.values.maxCoeff() < 0.0 ? -1.0
                                                     : 0.0;
  const bool has_growths = !data.growths.isZero(0.0);
  if (has_growths) rivals.push_back(guess(data, data.growths, 0.0));
  if (sign != 0.0) rivals.push_back(guess(data, {}, sign));
  if (has_growths && sign != 0.0) rivals.push_back(guess(data, data.growths, sign));
  return likeliest_of(std::move(rivals), data, effort);
}

KrigingPrior KrigingPrior::anew(const BoxData& data, KrigingEffort effort) const {
  return likeliest_of({guess(data, growths, sign)}, data, effort);
}

void KrigingPrior::tune(const BoxData& data, KrigingEffort effort) {
  const Index count = std::min(effort.most_points, data.values.size());
  Indices taken = first_indices(count);
  for (Index& each : taken) each = each * data.values.size() / count;
  const BoxData some = data.subset(taken);
  // With the transformation's Jacobian, densities in different scales can be compared.
  misfit = kernel.tune(warped(some.points), transformed(some.values), effort.evaluations) +
           static_cast<double>(count) * std::log(scale) +
           (sign == 0.0 ? 0.0 : logarithms_if(sign, some.values).sum());
}

Matrix KrigingPrior::warped(Matrix points) const {
  for (Index i = 0; i < growths.size(); ++i) {
    if (growths[i] == 0.0) continue;
    const double low = std::log1p(-growths[i]);
    const double high = std::log1p(growths[i]);
    // A variable that has left the box far enough to be negative has no logarithm.
    const double least = 0.1 * (1.0 - growths[i]) - 1.0;
    for (double& x : points.row(i))
      x = (2.0 * std::log1p(std::max(growths[i] * x, least)) - low - high) / (high - low);
  }
  return points;
}

Vector KrigingPrior::transformed(const Vector& values) const {
  return (logarithms_if(sign, values).array() - centre) / scale;
}

Matrix KrigingPrior::restored(Matrix transformed) const {
  transformed = scale * transformed.array() + centre;
  // The cap keeps the squares of the result finite.
  if (sign != 0.0) transformed = sign * transformed.array().min(300.0).exp();
  return transformed;
}

Kriging::Kriging(KrigingPrior prior, const BoxData& data)
    : prior_(std::move(prior)), points_(prior_.warped(data.points)) {
  Matrix covariances = prior_.kernel.covariances(points_);
  std::optional<Matrix> factor = cholesky(covariances);
  // Points that the tuning has not seen may lie closer together than those that it has.
  for (double share = 1e-10; !factor && share < 1.0; share *= 100.0) {
    covariances.diagonal() *= 1.0 + share;
    factor = cholesky(covariances);
  }
  if (!factor) throw NumericalBreakdown();
  factor_ = std::move(*factor);
  weights_ = factor_.transpose().triangularView<Eigen::Upper>().solve(
      Vector(solve_lower(factor_, prior_.transformed(data.values))));
  coefficients_ = prior_.kernel.term_variances().cwiseProduct(
      legendre_terms(points_, prior_.kernel.degree()) * weights_);
}

Vector Kriging::additive_means(const Matrix& warped) const {
  return (legendre_terms(warped, prior_.kernel.degree()).transpose() * coefficients_).array() +
         BoxKernel::kConstantVariance * weights_.sum();
}

Vector Kriging::means(const Matrix& points) const {
  const BoxKernel& kernel = prior_.kernel;
  const Matrix warped = prior_.warped(points);
  return prior_.restored(additive_means(warped) +
                         kernel.joint_part(kernel.likeness(warped, points_)) * weights_);
}

Kriging::Prediction Kriging::predict(const Matrix& points) const {
  const Matrix warped = prior_.warped(points);
  const Matrix shared = prior_.kernel.covariances(points_, warped);
  const Eigen::ArrayXd whole = prior_.kernel.variances(warped);
  const Eigen::ArrayXd known = solve_lower(factor_, shared).colwise().squaredNorm().transpose();
  Prediction prediction{prior_.restored(shared.transpose() * weights_),
                        prior_.scale * (whole - known).max(100.0 * kEpsilon * whole).sqrt()};
  if (prior_.sign != 0.0) {
    for (double& each : prediction.deviations) each = std::expm1(std::min(each, 30.0));
    prediction.deviations.array() *= prediction.means.array().abs();
  }
  return prediction;
}

/// The likeness is a product over the variables. So a line costs two products of matrices, and no
/// exponential for each of its points.
std::vector<Matrix> Kriging::means_along_axes(const Matrix& points, const Matrix& levels) const {
  const BoxKernel& kernel = prior_.kernel;
  const Index degree = kernel.degree();
  const Vector rates = kernel.rates();
  const Matrix bases = prior_.warped(points);
  const Matrix stops = prior_.warped(levels);
  const auto exponents = [&](Index i, const Matrix& others) -> Matrix {
    return -rates[i] *
           (points_.row(i).transpose().replicate(1, others.cols()).rowwise() - others.row(i))
               .cwiseAbs2();
  };
  const auto own_term = [&](Index i, const Matrix& others) -> Vector {
    return legendre_terms(others.row(i), degree).transpose() *
           coefficients_.segment(i * degree, degree);
  };
  Matrix all = Matrix::Zero(points_.cols(), bases.cols());
  for (Index i = 0; i < bases.rows(); ++i) all += exponents(i, bases);
  const Vector additive = additive_means(bases);

  std::vector<Matrix> lines;
  for (Index i = 0; i < bases.rows(); ++i) {
    const Matrix across = (all - exponents(i, bases)).array().max(-40.0).exp();
    const Matrix along = exponents(i, stops).array().max(-40.0).exp();
    Matrix line =
        kernel.smooth_variance() * inner(weights_.asDiagonal() * along, across) +
        kernel.rough_variance() * inner(weights_.asDiagonal() * BoxKernel::rough_likeness(along),
                                        BoxKernel::rough_likeness(across));
    line.colwise() += own_term(i, stops);
    line.rowwise() += (additive - own_term(i, bases)).transpose();
    lines.push_back(prior_.restored(std::move(line)));
  }
  return lines;
}

}  // namespace sextant
