#include "sextant/insight.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/insight/variable_effects.h"
#include "core/src/model/noisy_fit.h"
#include "core/src/model/stationarity.h"
#include "core/src/model/units.h"
#include "core/src/problem/text.h"
#include "sextant/value_tally.h"

namespace sextant {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
/// A slope or a multiplier is given if its standard error is below this share of its scale.
constexpr double kMostRelativeError = 0.1;
/// A limit is active within this distance, in meaningful changes of the variables.
constexpr double kActiveDistance = 1e-3;
/// Multipliers have a meaning if they balance all but this share of the objective's gradient.
constexpr double kMostImbalance = 0.05;
/// No slope is known to a smaller share of the gradient, whatever a model says of itself.
constexpr double kLeastRelativeError = 1e-8;
/// A model finds no effect of a variable that causes less than this share of its changes.
constexpr double kNegligibleEffect = 1e-2;

/// The problem and the history with the further outputs as constraints without limits. Only
/// outputs that every successful evaluation has can be modelled.
struct Extended {
  Problem problem;
  std::vector<Evaluation> history;
  /// For each further output, its place among the constraints.
  std::vector<std::optional<std::size_t>> places;
  /// The constraints that are flat at the best design. No model fits them, so they have no limits.
  std::vector<std::size_t> flat;
  /// The evaluations that violate one of those.
  Indices beyond_flat_limits;
};

void set_flat_constraints_aside(const Settings& settings, const Evaluation& best,
                                Extended& extended) {
  const History history = extended.history;
  for (std::size_t j = 0; j < extended.problem.constraints.size(); ++j) {
    Constraint& constraint = extended.problem.constraints[j];
    ValueTally tally;
    Indices beyond;
    for (Index i = 0; i < std::ssize(history); ++i) {
      if (history[i].outcome != Outcome::kSucceeded) continue;
      const double value = history[i].responses.constraints[j];
      tally.add(value);
      if (violation(constraint, value) > allowed_violation(constraint, value, settings))
        beyond.push_back(i);
    }
    if (!tally.is_flat_at(best.responses.constraints[j], constraint)) continue;
    extended.flat.push_back(j);
    std::ranges::copy(beyond, std::back_inserter(extended.beyond_flat_limits));
    constraint = {.name = constraint.name};
  }
}

/// Whether it is a flag, or is constant wherever a flat constraint is, and nowhere else.
bool is_flat_output(const std::vector<double>& values, std::size_t best, const Extended& extended) {
  const History history = extended.history;
  ValueTally tally;
  std::vector<std::size_t> alike = extended.flat;
  for (std::size_t i = 0; i < history.size(); ++i) {
    if (history[i].outcome != Outcome::kSucceeded) continue;
    tally.add(values[i]);
    std::erase_if(alike, [&](std::size_t j) {
      return (values[i] == values[best]) !=
             (history[i].responses.constraints[j] == history[best].responses.constraints[j]);
    });
  }
  return tally.is_flag() || !alike.empty();
}

Extended extend(const Problem& problem, const Settings& settings, History history, std::size_t best,
                const std::vector<std::vector<double>>& further_outputs) {
  Extended extended{problem, {history.begin(), history.end()}};
  for (Evaluation& each : extended.history) {
    if (each.outcome == Outcome::kSucceeded && has_failure_value(problem, each.responses))
      each.outcome = Outcome::kFailed;
  }
  set_flat_constraints_aside(settings, history[best], extended);
  for (const std::vector<double>& values : further_outputs) {
    bool is_whole = values.size() == history.size();
    for (std::size_t i = 0; i < history.size() && is_whole; ++i) {
      is_whole = extended.history[i].outcome != Outcome::kSucceeded || !is_failure_value(values[i]);
    }
    extended.places.emplace_back();
    if (!is_whole || is_flat_output(values, best, extended)) continue;
    extended.places.back() = extended.problem.constraints.size();
    extended.problem.constraints.emplace_back();
    for (std::size_t i = 0; i < history.size(); ++i) {
      Responses& responses = extended.history[i].responses;
      responses.constraints.push_back(values[i]);
      if (!responses.noise.empty()) responses.noise.emplace_back();
    }
  }
  // A jump or a kink would break the fit, which all outputs share.
  for (Evaluation& each : extended.history) {
    if (each.outcome != Outcome::kSucceeded) continue;
    for (const std::size_t j : extended.flat) each.responses.constraints[j] = 0.0;
  }
  return extended;
}

/// The centre and the units of the models. All that follows works in this frame, and goes to and
/// from the search coordinates only through its `units`.
Frame frame_around(const Observations& seen, Index best) {
  return {seen.coordinates(best), units_shown_by(seen, best)};
}

class Explainer {
 public:
  Explainer(const Extended& extended, const Observations& seen, Index best, Insight& insight)
      : extended_(extended),
        seen_(seen),
        problem_(seen.problem()),
        space_(problem_.space),
        best_(seen.history()[best]),
        frame_(frame_around(seen, best)),
        model_(problem_.dimension() > 0 ? fit_beyond_noise(seen, best, frame_) : std::nullopt),
        insight_(insight) {}

  void explain(std::size_t constraint_count, bool is_feasible) {
    is_feasible_ = is_feasible;
    // With n + 1 points nothing shows how wrong a linear model is.
    if (model_ && model_->sample().contrast_count() < 2) model_.reset();
    find_active_limits();
    explain_flat_constraints();
    if (!model_) {
      insight_.omissions.emplace_back(
          "Slopes, multipliers and the expected gain are left out: too few simulations differ "
          "from the best design to fit a model.");
      return;
    }
    insight_.quantities.push_back(behaviour_of_output(0));
    for (std::size_t j = 0; j < constraint_count; ++j)
      insight_.quantities.push_back(behaviour_of(j));
    for (const auto& place : extended_.places) {
      insight_.quantities.push_back(place ? behaviour_of(*place) : unknown_behaviour());
    }
    std::erase_if(insight_.variables_without_effect, [&](std::size_t variable) {
      return models_an_effect(variable, constraint_count);
    });
    if (is_level(0)) {
      insight_.omissions.emplace_back(
          "The objective's slopes and gains are left out: the simulations nearest to the best "
          "design all give it the same value. It is level there, or has too few digits.");
      return;
    }
    explain_unknown_slopes();
    find_multipliers();
    find_expected_gain();
  }

 private:
  [[nodiscard]] LocalBehaviour unknown_behaviour() const {
    const std::vector<double> unknown(best_.point.size(), kUnknown);
    return {.slopes = unknown, .slope_errors = unknown};
  }

  [[nodiscard]] bool is_flat(std::size_t constraint) const {
    return std::ranges::binary_search(extended_.flat, constraint);
  }

  /// A gradient by the search coordinates as one in the frame.
  [[nodiscard]] Vector in_frame(const Vector& gradient) const {
    return frame_.units.cwiseProduct(gradient);
  }

  [[nodiscard]] Index output_of(std::size_t constraint) const {
    return 1 + (std::ranges::find(problem_.simulated, constraint) - problem_.simulated.begin());
  }

  [[nodiscard]] LocalBehaviour behaviour_of(std::size_t constraint) const {
    if (const auto& linear = problem_.stated.constraints[constraint].linear) {
      return {.slopes = linear->coefficients,
              .slope_errors = std::vector<double>(best_.point.size(), 0.0)};
    }
    return is_flat(constraint) ? unknown_behaviour() : behaviour_of_output(output_of(constraint));
  }

  /// What a slope's error is measured against: at a minimum the slopes themselves vanish.
  [[nodiscard]] double slope_scale(Index output) const {
    return std::max(model_->slopes().col(output).norm(), 0.1 * model_->curvature_of(output).norm());
  }

  /// Whether it varies, but not among the model's points, which may be too close for its digits.
  [[nodiscard]] bool is_level(Index output) const {
    if (slope_scale(output) > 0.0) return false;
    const double at_best = problem_.outputs_of(best_.responses)[output];
    return std::ranges::any_of(seen_.succeeded(),
                               [&](Index i) { return seen_.outputs(i)[output] != at_best; });
  }

  [[nodiscard]] LocalBehaviour behaviour_of_output(Index output) const {
    LocalBehaviour behaviour = unknown_behaviour();
    if (is_level(output)) return behaviour;
    if (model_->noise()[output] > 0.0) behaviour.noise = model_->noise()[output];
    const Vector variances =
        model_->gradient_covariance(Vector::Unit(model_->slopes().cols(), output)).diagonal();
    const double most_variance = square(kMostRelativeError * slope_scale(output));
    for (Index k = 0; k < variances.size(); ++k) {
      const Index variable = space_.variable_of(k);
      if (variances[k] > most_variance || space_.moves_others(k)) continue;
      const double unit = frame_.units[k] * space_.axis(variable).slope(best_.point[variable]);
      behaviour.slopes[variable] = model_->slopes()(k, output) / unit;
      behaviour.slope_errors[variable] = std::max(std::sqrt(std::max(0.0, variances[k])),
                                                  kLeastRelativeError * slope_scale(output)) /
                                         unit;
    }
    return behaviour;
  }

  /// A variable may have done nothing alone only because a factor of it was 0 there.
  [[nodiscard]] bool models_an_effect(std::size_t variable, std::size_t constraint_count) const {
    const Matrix& points = model_->sample().points();
    Vector changes = Vector::Zero(model_->slopes().cols());
    Vector effects = changes;
    for (Index i = 0; i < points.cols(); ++i) {
      Vector unmoved = points.col(i);
      for (Index k = 0; k < unmoved.size(); ++k) {
        if (std::cmp_equal(space_.variable_of(k), variable)) unmoved[k] = 0.0;
      }
      const Vector values = model_->values(points.col(i));
      changes = changes.cwiseMax(values.cwiseAbs());
      effects = effects.cwiseMax((values - model_->values(unmoved)).cwiseAbs());
    }
    const Vector excess = effects - kNegligibleEffect * changes - 3.0 * model_->noise();
    for (std::size_t j = 0; j < constraint_count; ++j) {
      if (!problem_.stated.constraints[j].linear && !is_flat(j) && excess[output_of(j)] > 0.0)
        return true;
    }
    return excess[0] > 0.0;
  }

  void explain_flat_constraints() {
    std::vector<std::string> names;
    names.reserve(extended_.flat.size());
    for (const std::size_t j : extended_.flat) names.push_back(problem_.stated.constraints[j].name);
    if (names.empty()) return;
    insight_.omissions.push_back(
        "No slope or gain is given for " + list_text(names) +
        ": a value that is yes or no, or is constant where it holds, does not show how near the "
        "design is to its limit.");
  }

  void explain_unknown_slopes() {
    // Where all are unknown, the quantity is flat or has no model, and is not shown at all.
    const auto has_gap = [&](const LocalBehaviour& each) {
      const auto is_unknown = [](double slope) { return std::isnan(slope); };
      return std::ranges::any_of(each.slopes, is_unknown) &&
             (&each == &insight_.quantities.front() ||
              !std::ranges::all_of(each.slopes, is_unknown));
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
      if (is_flat(j)) continue;
      const Constraint& each = problem_.stated.constraints[j];
      const double value = best_.responses.constraints[j];
      Vector normal = Vector::Zero(problem_.dimension());
      double allowed = each.lower == each.upper || !model_
                           ? allowed_violation(each, value, problem_.settings)
                           : 0.0;
      if (each.linear) {
        normal = in_frame(space_.gradient_of(each.linear->coefficients, best_.point));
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
                    in_frame(space_.gradient_of_variable(static_cast<Index>(i), best_.point)));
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
    if (!is_feasible_ || balanced.x.norm() > kMostImbalance * slope_scale(0) +
                                                 std::min(excused, 0.3 * slope_scale(0))) {
      insight_.omissions.push_back(
          std::string("What relaxing a limit would gain is left out: ") +
          (is_feasible_ ? "the model's slopes do not balance against the limits closely enough."
                        : "no design is feasible yet."));
      return;
    }
    std::vector<std::string> doubtful;
    for (Index i = 0; i < normals_.cols(); ++i) {
      ActiveLimit& limit = insight_.active[i];
      if (const auto error = error_if_determined(i, balanced.multipliers[i], covariance)) {
        limit.multiplier = balanced.multipliers[i];
        limit.multiplier_error = *error;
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
  [[nodiscard]] std::optional<double> error_if_determined(Index limit, double multiplier,
                                                          const Matrix& covariance) const {
    Matrix others = normals_;
    others.col(limit).setZero();
    const Matrix rest =
        complement(others(Eigen::all, independent_columns(others, kActiveDistance)));
    const Vector own = rest * (rest.transpose() * normals_.col(limit));
    if (own.norm() <= kActiveDistance * normals_.col(limit).norm()) return std::nullopt;
    const double error = std::sqrt(std::max(0.0, own.dot(covariance * own))) / own.squaredNorm();
    const double negligible = 0.1 * slope_scale(0) / normals_.col(limit).norm();
    if (error > kMostRelativeError * std::max(std::abs(multiplier), negligible))
      return std::nullopt;
    return std::max(error, kLeastRelativeError * negligible);
  }

  void find_expected_gain() {
    if (!problem_.stated.has_objective) return;
    if (!is_feasible_) {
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
    if (heads_for_an_edge(step.offset)) {
      insight_.omissions.emplace_back(
          "The expected gain is left out: the model knows nothing of the failures and yes-or-no "
          "limits that lie in the way.");
      return;
    }
    insight_.expected_gain = std::max(0.0, model_->values(0.0 * step.offset)[0] - step.values[0]);
  }

  /// Whether a design that failed, or broke a flat limit, is within two steps of the best. In any
  /// direction, since a search leaves such designs along an edge rather than across it.
  [[nodiscard]] bool heads_for_an_edge(const Vector& step) const {
    Indices beyond = seen_.failed();
    std::ranges::copy_if(extended_.beyond_flat_limits, std::back_inserter(beyond),
                         [&](Index i) { return seen_.has_succeeded(i); });
    const Matrix offsets = frame_.offsets(seen_, beyond);
    return (offsets.colwise().norm().array() < 2.0 * step.norm()).any();
  }

  const Extended& extended_;
  const Observations& seen_;
  const ReducedProblem& problem_;
  const SearchSpace& space_;
  const Evaluation& best_;
  Frame frame_;
  std::optional<Surrogate> model_;
  Insight& insight_;
  bool is_feasible_ = false;
  /// A column for each active limit.
  Matrix normals_;
};

}  // namespace

Insight explain(const Problem& problem, const Settings& settings, History history,
                const std::vector<std::vector<double>>& further_outputs) {
  Insight insight{.best = best_of(problem, settings, history)};
  if (!insight.best) return insight;
  const Extended extended = extend(problem, settings, history, *insight.best, further_outputs);
  insight.variables_without_effect = variables_without_effect(problem, history);
  const ReducedProblem reduced(extended.problem, settings);
  const Observations seen(reduced, extended.history);
  const auto best = static_cast<Index>(*insight.best);
  if (!seen.is_candidate(best)) {
    insight.omissions.emplace_back(
        "The model's figures are left out: the best design is outside the present bounds or linear "
        "constraints.");
    return insight;
  }
  try {
    const Standing standing =
        standing_of(problem, settings, history[best].point, history[best].responses);
    Explainer(extended, seen, best, insight)
        .explain(problem.constraints.size(), standing.feasible());
  } catch (const NumericalBreakdown&) {
    insight.omissions.emplace_back("The model's figures are left out: no model fits these values.");
  }
  return insight;
}

}  // namespace sextant
