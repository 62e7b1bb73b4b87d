#include "core/src/insight/active_limits.h"

#include <cmath>

#include "core/src/problem/text.h"

namespace sextant {
namespace {

/// Multipliers mean something only near a KKT point: where they balance all but this share of the
/// objective's gradient.
constexpr double kMostImbalance = 0.05;
/// Noise and the errors of the slopes may account for a further imbalance, but for no more than
/// this.
constexpr double kMostExplainedImbalance = 0.3;

/// A constraint or a bound, at the best design.
struct LimitedValue {
  double lower = 0.0;
  double upper = 0.0;
  double value = 0.0;
  /// It is also active if the value lies this near to a limit.
  double allowed = 0.0;
  Vector normal;
};

LimitedValue constraint_at(const BestDesign& best, std::size_t j) {
  const ReducedProblem& problem = best.problem();
  const Constraint& each = problem.stated.constraints[j];
  LimitedValue limited{each.lower, each.upper, best.evaluation.responses.constraints[j], 0.0,
                       Vector::Zero(problem.dimension())};
  if (each.lower == each.upper || best.model == nullptr)
    limited.allowed = allowed_violation(each, limited.value, problem.settings);
  if (each.linear) {
    limited.normal = best.frame.units.cwiseProduct(
        problem.space.gradient_of(each.linear->coefficients, best.evaluation.point));
  } else if (best.model != nullptr) {
    limited.normal = best.model->slopes().col(best.output_of(j));
    limited.allowed += 3.0 * best.model->noise()[best.output_of(j)];
  }
  return limited;
}

LimitedValue variable_at(const BestDesign& best, std::size_t i) {
  const Variable& each = best.problem().stated.variables[i];
  const Point& point = best.evaluation.point;
  const Vector gradient = best.problem().space.gradient_of_variable(static_cast<Index>(i), point);
  return {each.lower, each.upper, point[i], 0.0, best.frame.units.cwiseProduct(gradient)};
}

void add_if_active(ActiveLimit limit, const LimitedValue& limited, Matrix& normals,
                   Insight& insight) {
  const auto& [lower, upper, value, allowed, normal] = limited;
  const bool at_lower = value - lower < upper - value;
  limit.limit = at_lower ? lower : upper;
  limit.side = lower == upper ? ActiveLimit::Side::kEqual
               : at_lower     ? ActiveLimit::Side::kLower
                              : ActiveLimit::Side::kUpper;
  const double gap = std::abs(value - limit.limit);
  if (std::isinf(gap) || gap > std::max(allowed, kActiveDistance * normal.norm())) return;
  insight.active.push_back(limit);
  normals.conservativeResize(normal.size(), normals.cols() + 1);
  normals.rightCols(1) = normal;
}

/// The active limits in the variables of a smooth model, followed by its active branches.
struct ActiveSet {
  const Surrogate& model;
  /// The cone of the directions that keep them.
  LinearRows cone;
  /// The model's function that each is, or 0 for a bound or a linear constraint.
  Indices functions;
};

/// Whether the lifted model has the constraint mirrored at the middle of its range.
bool is_folded(const BestDesign& best, Index function) {
  return best.lifted != nullptr && function > 0 && std::isinf(best.lifted->lower[function - 1]) &&
         std::isfinite(best.problem().lower[function - 1]);
}

ActiveSet active_set_of(const BestDesign& best, const Matrix& normals,
                        const std::vector<ActiveLimit>& active) {
  const Surrogate& model = best.lifted != nullptr ? best.lifted->model : *best.model;
  const Index own = best.model->slopes().cols();
  const Index count = normals.cols() + model.slopes().cols() - own;
  ActiveSet set{model,
                {Matrix::Zero(model.slopes().rows(), count), Vector::Constant(count, -kInfinity),
                 Vector::Zero(count)}};
  set.cone.normals.topLeftCorner(normals.rows(), normals.cols()) = normals;
  for (Index i = 0; i < normals.cols(); ++i) {
    const ActiveLimit& limit = active[i];
    const bool is_simulated =
        !limit.is_bound && !best.problem().stated.constraints[limit.index].linear;
    set.functions.push_back(is_simulated ? best.output_of(limit.index) : 0);
    if (limit.side == ActiveLimit::Side::kUpper || is_folded(best, set.functions[i])) continue;
    set.cone.lower[i] = 0.0;
    if (limit.side == ActiveLimit::Side::kLower) set.cone.upper[i] = kInfinity;
  }
  for (Index branch = own; branch < model.slopes().cols(); ++branch)
    set.functions.push_back(branch);
  for (Index i = 0; i < count; ++i) {
    if (set.functions[i] > 0) set.cone.normals.col(i) = model.slopes().col(set.functions[i]);
  }
  return set;
}

/// The weight of each function in the Lagrangian.
Vector lagrangian_weights(const ActiveSet& set, const Vector& multipliers) {
  Vector weights = set.model.only(0);
  for (Index i = 0; i < multipliers.size(); ++i) {
    if (set.functions[i] > 0) weights[set.functions[i]] = -multipliers[i];
  }
  return weights;
}

/// Noise lets the best design lie off the optimum, and the slopes have errors of their own, so
/// twice the imbalance that those two would cause is allowed too.
double allowed_imbalance(const BestDesign& best, const Surrogate& model, const Vector& weights,
                         const Matrix& covariance) {
  const double curvature = model.hessian_at_centre(weights).norm();
  const double explained = 2.0 * std::sqrt(std::max(0.0, covariance.trace()) +
                                           curvature * weights.cwiseProduct(model.noise()).norm());
  return kMostImbalance * best.slope_scale(0) +
         std::min(explained, kMostExplainedImbalance * best.slope_scale(0));
}

/// The standard error of a multiplier, if that is small enough to report the multiplier. It is
/// determined by the part of its normal that the other normals do not span.
std::optional<double> error_if_determined(const BestDesign& best, const Matrix& normals,
                                          Index limit, double multiplier,
                                          const Matrix& covariance) {
  Matrix others = normals;
  others.col(limit).setZero();
  const Matrix rest = complement(others(kAll, independent_columns(others, kActiveDistance)));
  const Vector own = rest * (rest.transpose() * normals.col(limit));
  if (own.norm() <= kActiveDistance * normals.col(limit).norm()) return std::nullopt;
  const double error = std::sqrt(std::max(0.0, own.dot(covariance * own))) / own.squaredNorm();
  const double negligible = 0.1 * best.slope_scale(0) / normals.col(limit).norm();
  if (error > kMostRelativeError * std::max(std::abs(multiplier), negligible)) return std::nullopt;
  return std::max(error, kLeastRelativeError * negligible);
}

}  // namespace

Matrix find_active_limits(const BestDesign& best, Insight& insight) {
  const Problem& stated = best.problem().stated;
  Matrix normals(best.problem().dimension(), 0);
  for (std::size_t j = 0; j < stated.constraints.size(); ++j) {
    if (!best.is_flat(j)) add_if_active({.index = j}, constraint_at(best, j), normals, insight);
  }
  for (std::size_t i = 0; i < stated.variables.size(); ++i) {
    if (stated.variables[i].lower == stated.variables[i].upper || stated.variables[i].is_discrete())
      continue;
    add_if_active({.index = i, .is_bound = true}, variable_at(best, i), normals, insight);
  }
  // A discrete variable that the models span is held, as if by an equality.
  const SearchSpace& space = best.problem().space;
  const Matrix rows = best.frame.rows(space.polytope()).normals;
  for (const DiscreteRow& each : space.discrete_rows()) {
    add_if_active({.index = static_cast<std::size_t>(each.variable), .is_bound = true},
                  {.normal = rows.col(each.row)}, normals, insight);
  }
  return normals;
}

void find_multipliers(const BestDesign& best, const Matrix& normals, Insight& insight) {
  const Problem& stated = best.problem().stated;
  if (insight.active.empty() || !stated.has_objective) return;
  ActiveSet set = active_set_of(best, normals, insight.active);
  // The least-squares multipliers with their proper signs. The solution's `x` is the part of the
  // objective's gradient that they leave unbalanced.
  const QuadraticSolution balanced = project(-set.model.slopes().col(0), set.cone);
  for (Index i = normals.cols(); i < set.cone.size(); ++i) {
    if (balanced.multipliers[i] == 0.0) set.cone.normals.col(i).setZero();
  }
  const Vector weights = lagrangian_weights(set, balanced.multipliers);
  const Matrix covariance = best.gradient_covariance(set.model, weights);
  if (!best.is_feasible ||
      balanced.x.norm() > allowed_imbalance(best, set.model, weights, covariance)) {
    insight.omissions.push_back(
        std::string("What relaxing a limit would gain is left out: ") +
        (best.is_feasible ? "the model's slopes do not balance against the limits closely enough."
                          : "no design is feasible yet."));
    return;
  }
  std::vector<std::string> undetermined;
  for (Index i = 0; i < normals.cols(); ++i) {
    ActiveLimit& limit = insight.active[i];
    if (limit.is_bound && stated.variables[limit.index].is_discrete()) continue;
    // The multiplier of a folded constraint is for moving both of its limits.
    const std::optional<double> error =
        is_folded(best, set.functions[i])
            ? std::nullopt
            : error_if_determined(best, set.cone.normals, i, balanced.multipliers[i], covariance);
    if (error) {
      limit.multiplier = balanced.multipliers[i];
      limit.multiplier_error = *error;
    } else {
      undetermined.push_back(limit.is_bound ? stated.variables[limit.index].name
                                            : stated.constraints[limit.index].name);
    }
  }
  if (undetermined.empty()) return;
  insight.omissions.push_back("What relaxing " + list_text(undetermined) +
                              " would gain is left out: the simulations do not separate its effect "
                              "from that of the other limits to within 10%.");
}

}  // namespace sextant
