#include "core/src/insight/fit_statistics.h"

#include <cmath>

#include "core/src/formula/known_formulas.h"
#include "core/src/model/fit_jacobian.h"
#include "core/src/model/local_model.h"
#include "core/src/problem/text.h"

namespace sextant {
namespace {

constexpr double kNotGiven = std::numeric_limits<double>::quiet_NaN();
/// A singular value that may be 0 is a finding only if its error is this small, so that the
/// correlation is 0.999 or more. Otherwise the model is just too poor.
constexpr double kMostErrorOfZero = 1e-2;
/// Standard errors describe the minimum. The best design stands for it if it lies within a third of
/// a standard error of it, or this many units.
constexpr double kMostSquaredDeviations = 0.1;
constexpr double kNearMinimum = 1e-4;
/// A standard error of so many times a parameter's value and unit is far beyond the range in which
/// the outputs are linear, and says only that the parameter is not determined.
constexpr double kMostErrorInSizes = 10.0;
/// Relative errors of the singular values that add up to less leave nothing to improve.
constexpr double kGoodTotalError = 0.01;
/// A variable within this many units of its bound is on it, but for rounding.
constexpr double kOnBound = 1e-9;
/// A limit holds a variable if that has more than this share in its normal.
constexpr double kLeastShareInLimit = 1e-3;

std::string names_text(const BestDesign& best, const std::vector<std::size_t>& variables) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const std::size_t i : variables) names.push_back(best.problem().stated.variables[i].name);
  return list_text(names);
}

/// The linear theory of least squares, for residuals with a variance of 1.
class LinearFit {
 public:
  /// The residuals are modelled in the frame of the best design, with its units times `stretch`.
  LinearFit(const BestDesign& best, const Surrogate& residuals, const Matrix& normals,
            const Vector& stretch)
      : spectrum_(residuals, stretch.asDiagonal() * normals),
        gradients_(best.frame.units.size(), std::ssize(best.evaluation.point)) {
    spectrum_.directions = stretch.asDiagonal() * spectrum_.directions;
    for (Index k = 0; k < spectrum_.values.size(); ++k) {
      const double least = std::max(kZeroWithinErrors * spectrum_.errors[k], kLeastSingularValue);
      (spectrum_.values[k] > least ? determined_ : free_).push_back(k);
    }
    for (Index i = 0; i < gradients_.cols(); ++i) {
      gradients_.col(i) = best.frame.units.cwiseProduct(
          best.problem().space.gradient_of_variable(i, best.evaluation.point));
    }
    const Matrix whitened = spectrum_.directions(kAll, determined_) *
                            spectrum_.values(determined_).cwiseInverse().asDiagonal();
    root_ = inner(whitened, gradients_);
    const Vector along = inner(
        whitened, (residuals.slopes() * residuals.values(0.0 * stretch)).cwiseQuotient(stretch));
    reduction_left_ = along.squaredNorm();
    distance_left_ = (whitened * along).norm();
  }

  /// Whether the model shows in which directions the residuals do not change.
  [[nodiscard]] bool is_rank_known() const {
    return (spectrum_.errors(free_).array() <= kMostErrorOfZero).all();
  }
  /// The sum of the singular values' relative errors. One that may be 0 counts by its absolute
  /// error.
  [[nodiscard]] double total_error() const {
    return spectrum_.errors(determined_).cwiseQuotient(spectrum_.values(determined_)).sum() +
           spectrum_.errors(free_).sum() / kMostErrorOfZero;
  }
  [[nodiscard]] bool is_at_minimum(double negligible_reduction) const {
    return reduction_left_ <= negligible_reduction || distance_left_ <= kNearMinimum;
  }

  [[nodiscard]] auto gradient(Index variable) const { return gradients_.col(variable); }
  [[nodiscard]] double deviation(Index variable) const { return root_.col(variable).norm(); }
  [[nodiscard]] double correlation(Index one, Index other) const {
    const double cosine = root_.col(one).normalized().dot(root_.col(other).normalized());
    return one == other ? 1.0 : std::clamp(cosine, -1.0, 1.0);
  }

  /// Whether it moves along a direction in which the residuals do not change, by more than the
  /// error of that direction would make it.
  [[nodiscard]] bool is_free(Index variable) const {
    return std::ranges::any_of(free_, [&](Index k) {
      const double error = std::max(spectrum_.values[k] + spectrum_.errors[k], kLeastSingularValue);
      return std::abs(gradient(variable).dot(spectrum_.directions.col(k))) >
             kZeroWithinErrors * error * deviation(variable);
    });
  }

  /// The relative error of deviation() that follows from those of the singular values.
  [[nodiscard]] double relative_error(Index variable) const {
    const Vector shares = root_.col(variable).normalized().cwiseAbs2();
    return shares.dot(spectrum_.errors(determined_).cwiseQuotient(spectrum_.values(determined_)));
  }

 private:
  JacobianSpectrum spectrum_;
  /// Into the spectrum: the directions in which the residuals change, and the others.
  Indices determined_;
  Indices free_;
  /// A column for each variable: its gradient, and a factor of the covariance.
  Matrix gradients_;
  Matrix root_;
  /// By how much Gauss and Newton's step would lower chi-square, and its length.
  double reduction_left_ = 0.0;
  double distance_left_ = 0.0;
};

/// The residuals are modelled again if that may show their slopes better. A fit may end orders of
/// magnitude from its start, and so from its units, and it may end in a cluster of designs.
LinearFit linear_fit_of(const BestDesign& best, const Surrogate& residuals, const Matrix& normals) {
  const Vector slopes = residuals.slopes().rowwise().norm();
  LinearFit first(best, residuals, normals, Vector::Ones(slopes.size()));
  const double median = quantile(slopes, 0.5);
  if (first.total_error() <= kGoodTotalError || !(median > kLeastSingularValue * slopes.maxCoeff()))
    return first;
  const Vector stretch = (median * slopes.cwiseInverse()).cwiseMin(1.0);
  const LocalFrame frame{best.frame.centre, best.frame.units.cwiseProduct(stretch)};
  // Over this distance, noise and curvature spoil a difference about equally.
  const double spacing = std::sqrt(residuals.noise().norm() / median);
  Indices crowded =
      crowded_columns(frame.offsets(best.observations, best.observations.succeeded()), spacing);
  for (Index& each : crowded) each = best.observations.succeeded()[each];
  const Observations spread(best.problem(), best.observations.history(), {}, crowded);
  const Index centre = &best.evaluation - spread.history().data();
  const std::optional<Surrogate> model =
      fit_surrogate(spread, centre, frame, /*look_for_noise=*/true);
  const std::optional<Surrogate> again = model ? residuals_of(*model) : std::nullopt;
  if (!again || model->sample().contrast_count() < 2) return first;
  LinearFit second(best, *again, normals, stretch);
  return second.total_error() < first.total_error() ? second : first;
}

/// The active limits, without the bounds that the design is only near. A search ends exactly on a
/// bound that holds it, and a unit may be far more than a parameter's standard error.
struct HoldingLimits {
  HoldingLimits(const BestDesign& best, const Matrix& all_normals,
                const std::vector<ActiveLimit>& active) {
    Indices kept;
    for (Index i = 0; i < all_normals.cols(); ++i) {
      const ActiveLimit& limit = active[i];
      if (limit.is_bound && std::abs(best.evaluation.point[limit.index] - limit.limit) >
                                kOnBound * all_normals.col(i).norm())
        continue;
      kept.push_back(i);
      if (limit.side == ActiveLimit::Side::kEqual) equalities.push_back(std::ssize(limits));
      limits.push_back(limit);
    }
    normals = all_normals(kAll, kept);
  }

  Matrix normals;
  std::vector<ActiveLimit> limits;
  /// Into those two.
  Indices equalities;
};

bool is_held_by_limit(const LinearFit& fit, std::size_t variable, const HoldingLimits& holding) {
  const auto& [normals, active, equalities] = holding;
  const Vector direction = fit.gradient(static_cast<Index>(variable)).normalized();
  for (Index i = 0; i < normals.cols(); ++i) {
    const bool holds =
        active[i].is_bound
            ? active[i].index == variable
            : active[i].side != ActiveLimit::Side::kEqual &&
                  std::abs(direction.dot(normals.col(i).normalized())) > kLeastShareInLimit;
    if (holds) return true;
  }
  return false;
}

void explain_missing_errors(const BestDesign& best, const std::vector<std::size_t>& inaccurate,
                            InsightWithFit& insight) {
  const FitStatistics& statistics = insight.fit.value();
  const auto omit = [&](const std::vector<std::size_t>& variables, const char* one,
                        const char* several) {
    if (variables.empty()) return;
    insight.omissions.push_back("No standard error is given for " + names_text(best, variables) +
                                ": " + (variables.size() == 1 ? one : several));
  };
  omit(statistics.at_limits, "it lies on a bound or on the limit of a constraint.",
       "they lie on bounds or on the limits of constraints.");
  omit(statistics.undetermined, "the data do not determine it. Other values fit as well.",
       "the data cannot tell them apart, or do not determine them. Other values fit as well.");
  const char* const too_coarse =
      "the simulations near the best design do not show the slopes accurately enough. Let the "
      "simulation print more digits.";
  omit(inaccurate, too_coarse, too_coarse);
}

/// Why no standard error can be given at all.
std::optional<std::string> obstacle(const BestDesign& best, const LinearFit& fit,
                                    const FitStatistics& statistics, double variance) {
  if (!best.is_feasible) return "no design is feasible yet.";
  if (statistics.is_scaled && statistics.degrees_of_freedom <= 0)
    return "without a sigma, they need more measurements than parameters.";
  if (!fit.is_rank_known())
    return "the simulations near the best design do not show its slopes accurately enough.";
  if (!fit.is_at_minimum(kMostSquaredDeviations * variance + 4.0 * best.model->noise()[0]))
    return "the slopes of the residuals point to a lower chi-square farther away. If the search "
           "has ended, try another start.";
  return std::nullopt;
}

}  // namespace

std::optional<FitStatistics> fit_statistics_of(const ReducedProblem& problem,
                                               const Evaluation& best) {
  const KnownFormulas* known = problem.stated.formulas.get();
  if (known == nullptr || !known->is_fit || !best.responses.outputs) return std::nullopt;
  Index freedom = (problem.lower.array() == problem.upper.array()).count() - problem.dimension();
  for (const Instruction& each : known->formulas[0].instructions) {
    if (each.operation == Operation::kName && known->is_output(each.name))
      freedom += static_cast<Index>(best.responses.outputs->summaries.at(each.name).length);
  }
  const std::vector<double> none(best.point.size(), kNotGiven);
  return FitStatistics{.chi_square = best.responses.objective,
                       .degrees_of_freedom = freedom,
                       .is_scaled = !known->has_sigmas,
                       .standard_errors = none,
                       .correlations = std::vector(none.size(), none)};
}

void find_standard_errors(const BestDesign& best, const Matrix& normals, InsightWithFit& insight) {
  FitStatistics& statistics = insight.fit.value();
  const std::optional<Surrogate> residuals = residuals_of(*best.model);
  if (!residuals) {
    insight.omissions.emplace_back(
        "The standard errors are left out: the number of residuals differs between designs.");
    return;
  }
  const HoldingLimits holding(best, normals, insight.active);
  const LinearFit fit = linear_fit_of(best, *residuals, holding.normals);
  const double variance =
      statistics.is_scaled
          ? statistics.chi_square / static_cast<double>(statistics.degrees_of_freedom)
          : 1.0;
  if (const std::optional<std::string> cause = obstacle(best, fit, statistics, variance)) {
    insight.omissions.push_back("The standard errors are left out: " + *cause);
    return;
  }

  // Parameters that cannot be told apart may have drifted to a bound, which then seems to fix them.
  const LinearFit unheld =
      holding.equalities.size() == holding.limits.size()
          ? fit
          : linear_fit_of(best, *residuals, holding.normals(kAll, holding.equalities));
  const bool do_limits_hold = !unheld.is_at_minimum(kMostSquaredDeviations * variance);
  Indices given;
  std::vector<std::size_t> inaccurate;
  for (Index i = 0; i < std::ssize(best.evaluation.point); ++i) {
    const double unit = fit.gradient(i).norm();
    const double error = std::sqrt(variance) * fit.deviation(i);
    if (unit == 0.0 || best.problem().stated.variables[i].is_discrete()) continue;
    const bool is_free = fit.is_free(i) || (unheld.is_rank_known() && unheld.is_free(i));
    if (is_held_by_limit(fit, i, holding) && (do_limits_hold || !is_free)) {
      statistics.at_limits.push_back(i);
    } else if (is_free ||
               error > kMostErrorInSizes * std::max(unit, std::abs(best.evaluation.point[i]))) {
      statistics.undetermined.push_back(i);
    } else if (fit.relative_error(i) > kMostRelativeError) {
      inaccurate.push_back(i);
    } else {
      statistics.standard_errors[i] = error;
      given.push_back(i);
    }
  }
  for (const Index one : given) {
    for (const Index other : given)
      statistics.correlations[one][other] = fit.correlation(one, other);
  }
  explain_missing_errors(best, inaccurate, insight);
}

}  // namespace sextant
