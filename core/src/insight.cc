#include "sextant/insight.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/local_model.h"
#include "core/src/model/stationarity.h"
#include "core/src/problem/text.h"

namespace sextant {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
/// A slope or a multiplier is given if its standard error is below this share of its scale.
constexpr double kMostRelativeError = 0.1;
/// A limit is active within this distance, in meaningful changes of the variables.
constexpr double kActiveDistance = 1e-3;
/// Multipliers have a meaning if they balance all but this share of the objective's gradient.
constexpr double kMostImbalance = 0.05;

/// The problem and the history with the further outputs as constraints without limits. Only
/// outputs that every successful evaluation has can be modelled.
struct Extended {
  Problem problem;
  std::vector<Evaluation> history;
  /// For each further output, its place among the constraints.
  std::vector<std::optional<std::size_t>> places;
};

Extended extend(const Problem& problem, History history,
                const std::vector<std::vector<double>>& further_outputs) {
  Extended extended{problem, {history.begin(), history.end()}};
  for (const std::vector<double>& values : further_outputs) {
    bool is_whole = values.size() == history.size();
    for (std::size_t i = 0; i < history.size() && is_whole; ++i) {
      is_whole = history[i].outcome != Outcome::kSucceeded || std::abs(values[i]) < 1e20;
    }
    extended.places.emplace_back();
    if (!is_whole) continue;
    extended.places.back() = extended.problem.constraints.size();
    extended.problem.constraints.emplace_back();
    for (std::size_t i = 0; i < history.size(); ++i) {
      Responses& responses = extended.history[i].responses;
      responses.constraints.push_back(values[i]);
      if (!responses.noise.empty()) responses.noise.emplace_back();
    }
  }
  return extended;
}

class Explainer {
 public:
  Explainer(const Observations& seen, Index best, Insight& insight)
      : problem_(seen.problem()),
        space_(problem_.space),
        best_(seen.history()[best]),
        frame_{seen.coordinates(best), Vector::Ones(problem_.dimension())},
        model_(problem_.dimension() > 0 ? fit_surrogate(seen, best, frame_, true) : std::nullopt),
        insight_(insight) {}

  void explain(const std::vector<std::optional<std::size_t>>& further,
               std::size_t constraint_count) {
    // With n + 1 points nothing shows how wrong a linear model is.
    if (model_ && model_->sample().contrast_count() < 2) model_.reset();
    find_active_limits();
    if (!model_) {
      insight_.omissions.emplace_back(
          "Slopes, multipliers and the expected gain are left out: too few simulations differ "
          "from the best design to fit a model.");
      return;
    }
    insight_.quantities.push_back(behaviour_of_output(0));
    for (std::size_t j = 0; j < constraint_count; ++j)
      insight_.quantities.push_back(behaviour_of(j));
    for (const auto& place : further) {
      insight_.quantities.push_back(place ? behaviour_of(*place)
                                          : LocalBehaviour{unknown_slopes()});
    }
    explain_unknown_slopes();
    find_multipliers();
    find_expected_gain();
  }

 private:
  [[nodiscard]] std::vector<double> unknown_slopes() const {
    return std::vector<double>(best_.point.size(), kUnknown);
  }

  [[nodiscard]] Index output_of(std::size_t constraint) const {
    return 1 + (std::ranges::find(problem_.simulated, constraint) - problem_.simulated.begin());
  }

  [[nodiscard]] LocalBehaviour behaviour_of(std::size_t constraint) const {
    const auto& linear = problem_.stated.constraints[constraint].linear;
    return linear ? LocalBehaviour{linear->coefficients}
                  : behaviour_of_output(output_of(constraint));
  }

  /// What a slope's error is measured against: at a minimum the slopes themselves vanish.
  [[nodiscard]] double slope_scale(Index output) const {
    return std::max(model_->slopes().col(output).norm(), 0.1 * model_->curvature_of(output).norm());
  }

  [[nodiscard]] LocalBehaviour behaviour_of_output(Index output) const {
    LocalBehaviour behaviour{unknown_slopes()};
    if (model_->noise()[output] > 0.0) behaviour.noise = model_->noise()[output];
    const Vector variances =
        model_->gradient_covariance(Vector::Unit(model_->slopes().cols(), output)).diagonal();
    const double most_variance = square(kMostRelativeError * slope_scale(output));
    for (Index k = 0; k < variances.size(); ++k) {
      const Index variable = space_.variable_of(k);
      if (variances[k] > most_variance || space_.moves_others(k)) continue;
      behaviour.slopes[variable] =
          model_->slopes()(k, output) / space_.axis(variable).slope(best_.point[variable]);
    }
    return behaviour;
  }

  void explain_unknown_slopes() {
    const auto has_gap = [](const LocalBehaviour& each) {
      return std::ranges::any_of(each.slopes, [](double slope) { return std::isnan(slope); });
    };
    if (std::ranges::none_of(insight_.quantities, has_gap)) return;
    insight_.omissions.emplace_back(
        problem_.dimension() < std::ssize(best_.point)
            ? "Some slopes are left out: a variable that is fixed or tied by a linear equality "
              "was never changed alone."
            : "Some slopes are left out: the simulations near the best design do not show them "
              "to within 10%.");
  }

  void add_if_active(ActiveLimit limit, double lower, double upper, double value, double allowed,
                     const Vector& normal) {
    const bool at_lower = value - lower < upper - value;
    limit.limit = at_lower ? lower : upper;
    limit.side = lower == upper ? ActiveLimit::Side::kEqual
                 : at_lower     ? ActiveLimit::Side::kLower
                                : ActiveLimit::Side::kUpper;
    const double gap = std::abs(value - limit.limit);
    if (std::isinf(gap) || gap > std::max(allowed, kActiveDistance * normal.norm())) return;
    insight_.active.push_back(limit);
    normals_.conservativeResize(problem_.dimension(), normals_.cols() + 1);
    normals_.rightCols(1) = normal;
  }

  void find_active_limits() {
    for (std::size_t j = 0; j < problem_.stated.constraints.size(); ++j) {
      const Constraint& each = problem_.stated.constraints[j];
      const double value = best_.responses.constraints[j];
      Vector normal = Vector::Zero(problem_.dimension());
      double allowed = each.lower == each.upper || !model_
                           ? allowed_violation(each, value, problem_.settings)
                           : 0.0;
      if (each.linear) {
        normal = space_.gradient_of(each.linear->coefficients, best_.point);
      } else if (model_) {
        normal = model_->slopes().col(output_of(j));
        allowed += 3.0 * model_->noise()[output_of(j)];
      }
      add_if_active({.index = j}, each.lower, each.upper, value, allowed, normal);
    }
    for (std::size_t i = 0; i < best_.point.size(); ++i) {
      const Variable& each = problem_.stated.variables[i];
      if (each.lower == each.upper) continue;
      add_if_active({.index = i, .is_bound = true}, each.lower, each.upper, best_.point[i], 0.0,
                    space_.gradient_of_variable(static_cast<Index>(i), best_.point));
    }
  }

  /// The multipliers that best balance the objective's gradient, each with its proper sign.
  [[nodiscard]] QuadraticSolution balance() const {
    LinearRows cone{normals_, Vector::Zero(normals_.cols()), Vector::Zero(normals_.cols())};
    for (Index i = 0; i < cone.size(); ++i) {
      if (insight_.active[i].side == ActiveLimit::Side::kLower) cone.upper[i] = kInfinity;
      if (insight_.active[i].side == ActiveLimit::Side::kUpper) cone.lower[i] = -kInfinity;
    }
    return project(-model_->slopes().col(0), cone);
  }

  void find_multipliers() {
    if (insight_.active.empty() || !problem_.stated.has_objective) return;
    const QuadraticSolution balanced = balance();
    Vector weights = Vector::Unit(model_->slopes().cols(), 0);
    for (Index i = 0; i < normals_.cols(); ++i) {
      const ActiveLimit& limit = insight_.active[i];
      if (limit.is_bound || problem_.stated.constraints[limit.index].linear) continue;
      weights[output_of(limit.index)] = -balanced.multipliers[i];
    }
    const Matrix covariance = model_->gradient_covariance(weights);
    // Noise lets the best design lie off the optimum, and the slopes have errors of their own.
    const double curvature = model_->hessian(Vector::Zero(normals_.rows()), weights).norm();
    const double excused =
        2.0 * std::sqrt(std::max(0.0, covariance.trace()) +
                        curvature * weights.cwiseProduct(model_->noise()).norm());
    if (!problem_.standing_of(best_).feasible() ||
        balanced.x.norm() >
            kMostImbalance * slope_scale(0) + std::min(excused, 0.3 * slope_scale(0))) {
      insight_.omissions.emplace_back(
          "What relaxing a limit would gain is left out: the slopes at the best design are not "
          "those of an optimum.");
      return;
    }
    std::vector<std::string> doubtful;
    for (Index i = 0; i < normals_.cols(); ++i) {
      ActiveLimit& limit = insight_.active[i];
      if (is_determined(i, balanced.multipliers[i], covariance)) {
        limit.multiplier = balanced.multipliers[i];
      } else {
        doubtful.push_back(limit.is_bound ? problem_.stated.variables[limit.index].name
                                          : problem_.stated.constraints[limit.index].name);
      }
    }
    if (doubtful.empty()) return;
    insight_.omissions.push_back("What relaxing " + list_text(doubtful) +
                                 " would gain is left out: the simulations do not set that apart "
                                 "from the other limits to within 10%.");
  }

  /// A multiplier is fixed by the part of its normal that the other normals do not span.
  [[nodiscard]] bool is_determined(Index limit, double multiplier, const Matrix& covariance) const {
    Matrix others = normals_;
    others.col(limit).setZero();
    const Matrix rest =
        complement(others(Eigen::all, independent_columns(others, kActiveDistance)));
    const Vector own = rest * (rest.transpose() * normals_.col(limit));
    if (own.norm() <= kActiveDistance * normals_.col(limit).norm()) return false;
    const double error = std::sqrt(std::max(0.0, own.dot(covariance * own))) / own.squaredNorm();
    const double negligible = 0.1 * slope_scale(0) / normals_.col(limit).norm();
    return error <= kMostRelativeError * std::max(std::abs(multiplier), negligible);
  }

  void find_expected_gain() {
    if (!problem_.stated.has_objective) return;
    if (!problem_.standing_of(best_).feasible()) {
      insight_.omissions.emplace_back("The expected gain is left out: no design is feasible yet.");
      return;
    }
    const Index count = problem_.constraint_count();
    const Vector values = problem_.outputs_of(best_.responses).tail(count);
    const Vector slopes = model_->slopes().rightCols(count).colwise().norm().transpose();
    const LocalProblem local{
        *model_, (problem_.lower - values).cwiseMin(0.0), (problem_.upper - values).cwiseMax(0.0),
        (slopes.array() > 0.0).select(slopes.cwiseInverse(), 1.0), frame_.rows(space_.polytope())};
    // The model holds about as far as its points reach.
    const Step step = composite_step(local, model_->sample().spread());
    insight_.expected_gain = std::max(0.0, model_->values(0.0 * step.offset)[0] - step.values[0]);
  }

  const ReducedProblem& problem_;
  const SearchSpace& space_;
  const Evaluation& best_;
  Frame frame_;
  std::optional<Surrogate> model_;
  Insight& insight_;
  /// A column for each active limit.
  Matrix normals_;
};

}  // namespace

Insight explain(const Problem& problem, const Settings& settings, History history,
                const std::vector<std::vector<double>>& further_outputs) {
  Insight insight{.best = best_of(problem, settings, history)};
  if (!insight.best) return insight;
  const Extended extended = extend(problem, history, further_outputs);
  const ReducedProblem reduced(extended.problem, settings);
  const Observations seen(reduced, extended.history);
  const auto best = static_cast<Index>(*insight.best);
  if (!seen.is_candidate(best)) {
    insight.omissions.emplace_back(
        "The model's figures are left out: the best design is outside the present bounds or linear "
        "constraints, or its outputs stand for a failure.");
    return insight;
  }
  try {
    Explainer(seen, best, insight).explain(extended.places, problem.constraints.size());
  } catch (const NumericalBreakdown&) {
    insight.omissions.emplace_back("The model's figures are left out: no model fits these values.");
  }
  return insight;
}

}  // namespace sextant
