#include "core/src/model/posterior_mean.h"

#include <cmath>

namespace sextant {

PosteriorMean::PosteriorMean(ModelPowers powers, Vector constants, Matrix slopes, Series series)
    : powers_(std::move(powers)),
      constants_(std::move(constants)),
      slopes_(std::move(slopes)),
      series_(std::make_shared<const Series>(std::move(series))),
      are_variables_plain_(are_plain(powers_.variables)),
      are_outputs_plain_(are_plain(powers_.outputs)) {}

PosteriorMean PosteriorMean::subset(const Indices& outputs) const {
  ModelPowers powers{powers_.variables};
  for (const Index j : outputs) powers.outputs.push_back(powers_.outputs[j]);
  return {std::move(powers), constants_(outputs), slopes_(kAll, outputs), series_->subset(outputs)};
}

Vector PosteriorMean::values_in_powers(const Vector& w) const {
  return constants_ + slopes_.transpose() * w + series_->values(w);
}

Matrix PosteriorMean::gradients_in_powers(const Vector& w) const {
  if (w.isZero(0.0)) return slopes_;
  Matrix gradients = series_->gradients(w);
  gradients += slopes_;
  return gradients;
}

Vector PosteriorMean::values(const Vector& x) const {
  Vector values = values_in_powers(in_powers(powers_.variables, x));
  for (Index j = 0; j < values.size() && !are_outputs_plain_; ++j)
    values[j] = powers_.outputs[j].inverse_of(values[j]).value;
  return values;
}

Matrix PosteriorMean::gradients(const Vector& x) const {
  const Vector w = in_powers(powers_.variables, x);
  Matrix gradients = gradients_in_powers(w);
  for (Index i = 0; i < x.size() && !are_variables_plain_; ++i)
    gradients.row(i) *= powers_.variables[i].of_variable(x[i]).slope;
  if (are_outputs_plain_) return gradients;
  const Vector values = values_in_powers(w);
  for (Index j = 0; j < values.size(); ++j)
    gradients.col(j) *= powers_.outputs[j].inverse_of(values[j]).slope;
  return gradients;
}

Matrix PosteriorMean::hessian(const Vector& x, const Vector& weights) const {
  if (are_variables_plain_ && are_outputs_plain_) return series_->hessian(x, weights);
  const Vector w = in_powers(powers_.variables, x);
  const Vector values = values_in_powers(w);
  const Matrix gradients = gradients_in_powers(w);
  Vector first = weights;
  Vector second = weights;
  for (Index j = 0; j < values.size(); ++j) {
    const Power::Value inverse = powers_.outputs[j].inverse_of(values[j]);
    first[j] *= inverse.slope;
    second[j] *= inverse.curvature;
  }
  Matrix hessian = series_->hessian(w, first);
  if (!are_outputs_plain_) hessian += weighted_outer(gradients, second);
  const Vector gradient = gradients * first;
  for (Index i = 0; i < x.size(); ++i) {
    const Power::Value power = powers_.variables[i].of_variable(x[i]);
    hessian.row(i) *= power.slope;
    hessian.col(i) *= power.slope;
    hessian(i, i) += power.curvature * gradient[i];
  }
  return hessian;
}

Vector PosteriorMean::errors(const Vector& x, Vector errors_of_powers) const {
  const Vector values = values_in_powers(in_powers(powers_.variables, x));
  for (Index j = 0; j < values.size(); ++j) {
    const Power::Value inverse = powers_.outputs[j].inverse_of(values[j]);
    double& error = errors_of_powers[j];
    error *= std::abs(inverse.slope) + 0.5 * error * std::abs(inverse.curvature);
  }
  return errors_of_powers;
}

}  // namespace sextant
