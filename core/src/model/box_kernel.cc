#include "core/src/model/box_kernel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "sextant/infinity.h"

namespace sextant {
namespace {

/// The rough part is this power of the likeness, so it varies over a third of the distance.
constexpr double kRoughPower = 8.0;
/// This share of the largest variance always counts as noise, or rounding would decide the fit.
constexpr double kLeastNoiseShare = 1e-12;

struct NormalPrior {
  double centre;
  double spread;
};

// In the order of the parameters. They are wide, since a variable without effect has a rate and a
// variance of 0. Halving or doubling a spread changes the model's error by a tenth at most.
constexpr std::array<NormalPrior, 3> kPriorsOfMeans = {{{-3, 4}, {-5, 5}, {-2, 2}}};
constexpr std::array<double, 3> kSpreadsAboutMeans = {6, 6, 2};
constexpr std::array<NormalPrior, 3> kPriorsOfVariances = {{{-1, 4}, {-6, 5}, {-10, 6}}};

void pull(double parameter, NormalPrior prior, double& value, double& slope) {
  value += 0.5 * square((parameter - prior.centre) / prior.spread);
  slope += (parameter - prior.centre) / square(prior.spread);
}

}  // namespace

Matrix legendre_terms(const Matrix& points, Index degree) {
  Matrix terms(points.rows() * degree, points.cols());
  double* term = terms.data();
  for (const double x : points.reshaped()) {
    const double inside = std::clamp(x, -1.0, 1.0);
    double before = 1.0;
    double last = inside;
    for (Index d = 1; d <= degree; ++d) {
      const auto k = static_cast<double>(d);
      *term++ = std::sqrt(2.0 * k + 1.0) * (d == 1 ? x : d == 2 ? 1.5 * x * x - 0.5 : last);
      before = std::exchange(last, ((2.0 * k + 1.0) * inside * last - k * before) / (k + 1.0));
    }
  }
  return terms;
}

Index BoxKernel::degree_of(Index dimension) {
  // 12 follows two whole waves. With many variables, more terms than about 200 cost too much.
  return std::clamp<Index>(200 / std::max<Index>(dimension, 1), 4, 12);
}

double BoxKernel::work_of_evaluation(Index dimension, Index count) {
  const auto size = static_cast<double>(count);
  // The last term is for the exponentials and the passes over whole matrices.
  return square(size) *
         (2.5 * size + static_cast<double>(dimension * (3 * degree_of(dimension) + 4)) + 150.0);
}

BoxKernel::BoxKernel(const Matrix& points, const Vector& values)
    : dimension_(points.rows()), parameters_(3 * dimension_ + 3) {
  const Index n = dimension_;
  const Matrix terms = legendre_terms(points, 2);
  Matrix normal = inner(terms.transpose());
  normal.diagonal().array() += 1.0;
  const Vector fitted = invert(normal) * (terms * values);
  const double left = (values - terms.transpose() * fitted).squaredNorm() /
                      static_cast<double>(std::max<Index>(values.size() - 2 * n, 1));
  const double rest = std::clamp(left, 1e-4, 1.0);
  const Eigen::ArrayXd own = fitted.reshaped(2, n).colwise().squaredNorm().transpose().array() +
                             rest / static_cast<double>(values.size());
  // What the parabolas leave is put down mostly to the smooth part, along the variables that
  // matter.
  const Eigen::ArrayXd relevance = own.sqrt() / own.sqrt().sum();
  parameters_ << (0.5 * relevance).log(), own.log(), Vector::Constant(n, -1.5), std::log(3 * rest),
      std::log(0.03 * rest), std::log(0.01 * rest);
}

BoxKernel BoxKernel::wavy() const {
  const auto n = static_cast<double>(dimension_);
  BoxKernel other = *this;
  other.parameters_ << Vector::Constant(dimension_, std::log(1.5 / n)),
      Vector::Constant(dimension_, std::log(0.1 / n)), Vector::Constant(dimension_, 1.0),
      std::log(0.5), std::log(0.01), std::log(0.003);
  return other;
}

Vector BoxKernel::rates() const {
  return parameters_.head(dimension_).array().exp();
}

Vector BoxKernel::term_variances() const {
  Matrix variances(degree(), dimension_);
  variances.row(0) = parameters_.segment(dimension_, dimension_).array().exp();
  const Eigen::RowVectorXd shares =
      (1.0 + (-parameters_.segment(2 * dimension_, dimension_)).array().exp()).inverse();
  for (Index d = 1; d < degree(); ++d) variances.row(d) = variances.row(d - 1).cwiseProduct(shares);
  return variances.reshaped();
}

double BoxKernel::smooth_variance() const {
  return std::exp(parameters_[3 * dimension_]);
}

double BoxKernel::rough_variance() const {
  return std::exp(parameters_[3 * dimension_ + 1]);
}

double BoxKernel::noise_variance() const {
  return std::exp(parameters_[3 * dimension_ + 2]) +
         kLeastNoiseShare * (kConstantVariance + smooth_variance() + term_variances().sum());
}

Matrix BoxKernel::likeness(const Matrix& a, const Matrix& b) const {
  const Vector scales = rates();
  Matrix exponents = inner(2.0 * scales.asDiagonal() * a, b);
  exponents.colwise() -= a.cwiseAbs2().transpose() * scales;
  exponents.rowwise() -= scales.transpose() * b.cwiseAbs2();
  // The floor keeps the powers of the result from being denormal, which is slow.
  return exponents.array().min(0.0).max(-40.0).exp();
}

Matrix BoxKernel::rough_likeness(const Matrix& likeness) {
  static_assert(kRoughPower == 8.0);
  return likeness.array().square().square().square();
}

Matrix BoxKernel::joint_part(const Matrix& likeness) const {
  return smooth_variance() * likeness + rough_variance() * rough_likeness(likeness);
}

Matrix BoxKernel::covariances(const Matrix& a, const Matrix& b) const {
  const Matrix additive = inner(term_variances().asDiagonal() * legendre_terms(a, degree()),
                                legendre_terms(b, degree()));
  return (additive + joint_part(likeness(a, b))).array() + kConstantVariance;
}

Matrix BoxKernel::covariances_of(const Matrix& terms, const Matrix& likeness) const {
  Matrix all = inner(term_variances().cwiseSqrt().asDiagonal() * terms) + joint_part(likeness);
  all.array() += kConstantVariance;
  all.diagonal().array() += noise_variance();
  return all;
}

Matrix BoxKernel::covariances(const Matrix& points) const {
  return covariances_of(legendre_terms(points, degree()), likeness(points, points));
}

Vector BoxKernel::variances(const Matrix& points) const {
  return (legendre_terms(points, degree()).cwiseAbs2().transpose() * term_variances()).array() +
         (kConstantVariance + smooth_variance() + rough_variance() + noise_variance());
}

/// The negative logarithm of the values' likelihood. Its slope by a parameter p is half the sum of
/// the elements of W * dK/dp, where W is inverse(K) - weights weights'.
ValueAndGradient BoxKernel::misfit(const Matrix& points, const Matrix& terms,
                                   const Vector& values) const {
  const Index n = dimension_;
  const Matrix alike = likeness(points, points);
  const std::optional<Matrix> factor = cholesky(covariances_of(terms, alike));
  if (!factor) return {kInfinity};
  Matrix w = inner(invert_lower(*factor));
  const Vector weights = w * values;
  w.noalias() -= weights * weights.transpose();

  const Matrix smooth = smooth_variance() * w.cwiseProduct(alike);
  const Matrix rough = rough_variance() * w.cwiseProduct(rough_likeness(alike));
  const Matrix falling = smooth + kRoughPower * rough;
  const Matrix by_term = product(terms, w)
                             .cwiseProduct(terms)
                             .rowwise()
                             .sum()
                             .cwiseProduct(term_variances())
                             .reshaped(degree(), n);
  Vector slopes(parameters_.size());
  slopes << 2.0 *
                rates().cwiseProduct(product(points, falling).cwiseProduct(points).rowwise().sum() -
                                     points.cwiseAbs2() * falling.rowwise().sum()),
      by_term.colwise().sum().transpose(),
      (by_term.transpose() * Vector::LinSpaced(degree(), 0.0, static_cast<double>(degree() - 1)))
              .array() /
          (1.0 + parameters_.segment(2 * n, n).array().exp()),
      smooth.sum(), rough.sum(), w.trace() * std::exp(parameters_[3 * n + 2]);
  return {0.5 * solve_lower(*factor, values).squaredNorm() + factor->diagonal().array().log().sum(),
          0.5 * slopes};
}

/// There are three parameters for each variable, and often only ten values. So those of one kind
/// are drawn towards their mean.
void BoxKernel::add_prior(ValueAndGradient& misfit) const {
  const Index n = dimension_;
  for (Index kind = 0; kind < 3; ++kind) {
    const double mean = parameters_.segment(kind * n, n).mean();
    double by_mean = 0.0;
    pull(mean, kPriorsOfMeans[kind], misfit.value, by_mean);
    for (Index i = kind * n; i < (kind + 1) * n; ++i) {
      pull(parameters_[i], {mean, kSpreadsAboutMeans[kind]}, misfit.value, misfit.gradient[i]);
      misfit.gradient[i] += by_mean / static_cast<double>(n);
    }
    pull(parameters_[3 * n + kind], kPriorsOfVariances[kind], misfit.value,
         misfit.gradient[3 * n + kind]);
  }
}

double BoxKernel::tune(const Matrix& points, const Vector& values, int most_evaluations) {
  const Matrix terms = legendre_terms(points, degree());
  BoxKernel trial = *this;
  const auto improbability = [&](const Vector& parameters) {
    trial.parameters_ = parameters;
    ValueAndGradient found = trial.misfit(points, terms, values);
    if (std::isfinite(found.value)) trial.add_prior(found);
    return found;
  };
  // The data cannot tell apart parameters whose densities differ by less.
  constexpr double kNegligible = 0.3;
  Minimum least = minimize_by_bfgs(improbability, parameters_, most_evaluations, kNegligible);
  parameters_ = std::move(least.x);
  return least.value;
}

}  // namespace sextant
