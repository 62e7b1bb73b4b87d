#include "core/src/model/output_models.h"

namespace sextant {
namespace {

OutputMeans means_of(Vector constants, Matrix slopes, const std::vector<ModelPart>& parts,
                     std::vector<Matrix> prior_hessians) {
  std::vector<OutputMeans::Part> means;
  means.reserve(parts.size());
  for (const auto& [outputs, variables, model] : parts)
    means.push_back({outputs, variables, model.mean()});
  return {std::move(constants), std::move(slopes), std::move(means), std::move(prior_hessians)};
}

}  // namespace

OutputModels::OutputModels(Sample sample, Vector constants, Matrix linear_slopes,
                           std::vector<ModelPart> parts, std::vector<Matrix> prior_hessians,
                           const Observed& observed)
    : sample_(std::move(sample)),
      parts_(std::move(parts)),
      means_(means_of(std::move(constants), std::move(linear_slopes), parts_,
                      std::move(prior_hessians))),
      observed_(observed.values),
      noise_(observed.noise),
      known_errors_(observed.noise + observed.rounding) {
  // The slopes between far designs may be many orders above those at the centre.
  const Vector at_centre = kEpsilon * observed.values.cwiseAbs() +
                           observed.resolution * means_.slopes().colwise().norm().transpose();
  known_errors_ =
      known_errors_.cwiseMin(observed.noise + 2.0 * at_centre + 1e-6 * observed.rounding);
  for (const ModelPart& part : parts_) {
    noise_(part.outputs) =
        (observed.noise(part.outputs).cwiseAbs2() + part.model.estimated_noise().cwiseAbs2())
            .cwiseSqrt();
  }
}

Matrix OutputModels::covariance(const Matrix& points, const Vector& weights) const {
  Matrix sum = Matrix::Zero(points.cols(), points.cols());
  for (const ModelPart& part : parts_) {
    const double factor = part.variance_factor(weights);
    if (factor > 0.0) sum += factor * part.model.covariance(points(part.variables, kAll));
  }
  return sum;
}

Vector OutputModels::errors_at(const Vector& offset) const {
  Vector errors = Vector::Zero(observed_.size());
  for (const auto& [outputs, variables, model] : parts_)
    errors(outputs) = model.errors_at(offset(variables));
  return errors;
}

Matrix OutputModels::gradient_covariance(const Vector& weights, bool is_of_sum) const {
  Matrix sum = Matrix::Zero(sample_.dimension(), sample_.dimension());
  for (const ModelPart& part : parts_) {
    const double factor = is_of_sum ? part.model.variance_of_sum(weights(part.outputs))
                                    : part.variance_factor(weights);
    if (factor > 0.0)
      sum(part.variables, part.variables) += factor * part.model.posterior().gradient_covariance();
  }
  return sum;
}

Vector OutputModels::curvature_variances(const Vector& weights) const {
  Vector sum = Vector::Zero(sample_.dimension());
  for (const ModelPart& part : parts_) {
    const TaylorKernel& kernel = part.model.posterior().kernel();
    const auto relevance = kernel.relevance.array();
    const Vector own = relevance * (kernel.mixed[0] * relevance.sum() +
                                    kernel.pure[0] * kernel.pure_relevance.array() * relevance);
    sum(part.variables) += part.variance_factor(weights) * own;
  }
  return sum;
}

}  // namespace sextant
