#include "core/src/model/surrogate.h"

namespace sextant {

Surrogate::Surrogate(Sample sample, Vector constants, Matrix linear_slopes,
                     std::vector<SurrogatePart> parts, std::vector<Matrix> prior_hessians,
                     const KnownErrors& known)
    : sample_(std::move(sample)),
      parts_(std::move(parts)),
      prior_hessians_(std::move(prior_hessians)),
      constants_(std::move(constants)),
      slopes_(std::move(linear_slopes)),
      noise_(known.noise),
      known_errors_(known.noise + known.rounding) {
  for (const auto& [outputs, variables, model] : parts_) {
    constants_(outputs) += model.constants();
    slopes_(variables, outputs) = model.slopes();
    noise_(outputs) =
        (known.noise(outputs).cwiseAbs2() + model.estimated_noise().cwiseAbs2()).cwiseSqrt();
  }
}

Vector Surrogate::values(const Vector& x) const {
  Vector values = constants_ + slopes_.transpose() * x;
  for (const auto& [outputs, variables, model] : parts_)
    values(outputs) += model.series().values(x(variables));
  for (Index j = 0; j < std::ssize(prior_hessians_); ++j)
    values[j] += 0.5 * x.dot(prior_hessians_[j] * x);
  return values;
}

Matrix Surrogate::gradients(const Vector& x) const {
  Matrix gradients = slopes_;
  for (const auto& [outputs, variables, model] : parts_)
    gradients(variables, outputs) += model.series().gradients(x(variables));
  for (Index j = 0; j < std::ssize(prior_hessians_); ++j)
    gradients.col(j) += prior_hessians_[j] * x;
  return gradients;
}

Matrix Surrogate::hessian(const Vector& x, const Vector& weights) const {
  Matrix hessian = Matrix::Zero(x.size(), x.size());
  for (const auto& [outputs, variables, model] : parts_) {
    const Vector own = weights(outputs);
    if (!own.isZero(0.0))
      hessian(variables, variables) += model.series().hessian(x(variables), own);
  }
  for (Index j = 0; j < std::ssize(prior_hessians_); ++j)
    hessian += weights[j] * prior_hessians_[j];
  return hessian;
}

Matrix Surrogate::covariance(const Matrix& points, const Vector& weights) const {
  Matrix sum = Matrix::Zero(points.cols(), points.cols());
  for (const SurrogatePart& part : parts_) {
    const double factor = part.variance_factor(weights);
    if (factor > 0.0)
      sum += factor * part.model.posterior().covariance(points(part.variables, Eigen::all));
  }
  return sum;
}

Matrix Surrogate::gradient_covariance(const Vector& weights) const {
  Matrix sum = Matrix::Zero(slopes_.rows(), slopes_.rows());
  for (const SurrogatePart& part : parts_) {
    const double factor = part.variance_factor(weights);
    if (factor > 0.0)
      sum(part.variables, part.variables) += factor * part.model.posterior().gradient_covariance();
  }
  return sum;
}

Vector Surrogate::curvature_variances(const Vector& weights) const {
  Vector sum = Vector::Zero(slopes_.rows());
  for (const SurrogatePart& part : parts_) {
    const TaylorKernel& kernel = part.model.posterior().kernel();
    const auto relevance = kernel.relevance.array();
    const Vector own = relevance * (kernel.mixed[0] * relevance.sum() +
                                    kernel.pure[0] * kernel.pure_relevance.array() * relevance);
    sum(part.variables) += part.variance_factor(weights) * own;
  }
  return sum;
}

}  // namespace sextant
