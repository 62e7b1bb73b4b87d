#include "core/src/model/output_means.h"

namespace sextant {

OutputMeans::OutputMeans(Vector constants, Matrix linear_slopes, std::vector<Part> parts,
                         std::vector<Matrix> prior_hessians)
    : constants_(std::move(constants)),
      linear_slopes_(std::move(linear_slopes)),
      parts_(std::move(parts)),
      prior_hessians_(std::move(prior_hessians)),
      slopes_(OutputMeans::gradients(Vector::Zero(linear_slopes_.rows()))) {}

OutputMeans OutputMeans::subset(const Indices& outputs) const {
  Indices new_index(constants_.size(), -1);
  std::vector<Matrix> hessians;
  for (Index j = 0; j < std::ssize(outputs); ++j) {
    new_index[outputs[j]] = j;
    if (!prior_hessians_.empty()) hessians.push_back(prior_hessians_[outputs[j]]);
  }
  std::vector<Part> parts;
  for (const Part& part : parts_) {
    Indices columns;
    Indices kept;
    for (Index k = 0; k < std::ssize(part.outputs); ++k) {
      if (new_index[part.outputs[k]] < 0) continue;
      columns.push_back(k);
      kept.push_back(new_index[part.outputs[k]]);
    }
    if (!kept.empty())
      parts.push_back({std::move(kept), part.variables, part.mean.subset(columns)});
  }
  return {constants_(outputs), linear_slopes_(kAll, outputs), std::move(parts),
          std::move(hessians)};
}

Vector OutputMeans::values(const Vector& x) const {
  Vector values = constants_ + linear_slopes_.transpose() * x;
  for (const auto& [outputs, variables, mean] : parts_)
    values(outputs) += mean.values(x(variables));
  for (Index j = 0; j < std::ssize(prior_hessians_); ++j) {
    if (prior_hessians_[j].size() > 0) values[j] += 0.5 * x.dot(prior_hessians_[j] * x);
  }
  return values;
}

Matrix OutputMeans::gradients(const Vector& x) const {
  Matrix gradients = linear_slopes_;
  for (const auto& [outputs, variables, mean] : parts_) {
    const Matrix own = mean.gradients(x(variables));
    for (Index k = 0; k < own.cols(); ++k) {
      for (Index i = 0; i < own.rows(); ++i) gradients(variables[i], outputs[k]) += own(i, k);
    }
  }
  for (Index j = 0; j < std::ssize(prior_hessians_); ++j) {
    if (prior_hessians_[j].size() > 0) gradients.col(j) += prior_hessians_[j] * x;
  }
  return gradients;
}

Matrix OutputMeans::hessian(const Vector& x, const Vector& weights) const {
  Matrix hessian = Matrix::Zero(x.size(), x.size());
  for (const auto& [outputs, variables, mean] : parts_) {
    const Vector own = weights(outputs);
    if (!own.isZero(0.0)) hessian(variables, variables) += mean.hessian(x(variables), own);
  }
  for (Index j = 0; j < std::ssize(prior_hessians_); ++j) {
    if (prior_hessians_[j].size() > 0) hessian += weights[j] * prior_hessians_[j];
  }
  return hessian;
}

}  // namespace sextant
