#include "core/src/methods/sqpdfo/metric.h"

#include <algorithm>
#include <cmath>

#include "core/src/numerics/ensure.h"
#include "core/src/problem/guessed_units.h"

namespace sextant::sqpdfo {

Metric::Metric(Vector units) : units_(std::move(units)), shape_(Vector::Ones(units_.size())) {
  ensure(fits(units_.size()), "units are positive and finite");
}

void Metric::follow_curvature(const Vector& variances, const Parameters& parameters) {
  if (!(variances.maxCoeff() > 0.0) || !variances.allFinite()) return;
  // The floor stands in for the variables in which nothing curves.
  const Eigen::ArrayXd logs = (variances.array() + 1e-6 * variances.maxCoeff()).log();
  const Eigen::ArrayXd change = (parameters.shape_rate * (logs - logs.mean()))
                                    .max(-parameters.most_shape_change)
                                    .min(parameters.most_shape_change);
  const Eigen::ArrayXd shape = parameters.shape_memory * shape_.array().log() - change;
  shape_ = (shape - shape.mean()).exp();
}

void Metric::follow_design(const ReducedProblem& problem, const Point& design) {
  for (Index k = 0; k < units_.size(); ++k) {
    const Variable& variable = problem.variable(k);
    if (!has_guessed_unit(variable)) continue;
    // A variable may be on its way through 0, so it keeps what a start of 0 would give it.
    const double size =
        std::max(std::abs(design[problem.space.variable_of(k)]), zero_start_unit(variable));
    units_[k] = std::min(units_[k], parameters_of(problem).most_unit_over_size * size /
                                        problem.space.unit_at(k, design));
  }
}

void Metric::extend_to(const Vector& move) {
  *this = Metric(units_.cwiseMax(move.cwiseAbs()));
}

bool Metric::fits(Index dimension) const {
  const auto are_lengths = [&](const Vector& lengths) {
    return lengths.size() == dimension && lengths.allFinite() && (lengths.array() > 0.0).all();
  };
  return are_lengths(units_) && are_lengths(shape_);
}

}  // namespace sextant::sqpdfo
