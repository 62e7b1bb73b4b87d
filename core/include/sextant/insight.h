// What the stored evaluations say about the best design, at no cost in simulations.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "sextant/evaluation.h"
#include "sextant/problem.h"

namespace sextant {

/// A constraint's limit or a variable's bound on which the design lies. A constraint that has no
/// slope there, such as a yes-or-no flag, is not listed.
struct ActiveLimit {
  enum class Side : std::uint8_t { kEqual, kLower, kUpper };

  /// Into Problem::variables for a bound, else into Problem::constraints.
  std::size_t index = 0;
  bool is_bound = false;
  Side side = Side::kEqual;
  double limit = 0.0;
  /// The change of the least objective for each unit by which the limit is raised.
  std::optional<double> multiplier;
  /// Its standard error, if there is a multiplier.
  double multiplier_error = 0.0;
};

/// How one quantity behaves at the design.
struct LocalBehaviour {
  /// The derivative by each variable. NaN where the evaluations do not show it.
  std::vector<double> slopes;
  /// The standard deviation of its noise, if the evaluations show any.
  std::optional<double> noise;
  /// The standard error of each slope.
  std::vector<double> slope_errors;
};

/// How well the measurements determine the variables, by the linear theory of least squares.
struct FitStatistics {
  double chi_square = 0.0;
  /// The measurements, less the variables that are neither fixed nor tied by equalities.
  std::int64_t degrees_of_freedom = 0;
  /// Whether a fit has no sigma. The errors are then scaled by sqrt(chi_square /
  /// degrees_of_freedom).
  bool is_scaled = false;
  /// For each variable, and for each pair. NaN where none is given, as for a fixed variable.
  std::vector<double> standard_errors;
  std::vector<std::vector<double>> correlations;
  /// Into Problem::variables: those that a bound or an inequality holds, and those that the data
  /// cannot tell apart or do not determine. The other errors assume that those limits stay active.
  std::vector<std::size_t> at_limits;
  std::vector<std::size_t> undetermined;
};

/// All figures are in the user's units, and the objective is the minimized one.
struct Insight {
  /// The index of the best design in the history. Before the first success it is empty, and so is
  /// everything else.
  std::optional<std::size_t> best;
  std::vector<ActiveLimit> active;
  /// The objective, each constraint, and then each further output. Empty without a model.
  std::vector<LocalBehaviour> quantities;
  /// How much lower the model expects that the objective can still get nearby.
  std::optional<double> expected_gain;
  /// For each figure that is left out, a sentence on why.
  std::vector<std::string> omissions;
  /// Into Problem::variables: those whose change made no difference to the objective or to a
  /// simulated constraint.
  std::vector<std::size_t> variables_without_effect;
};

/// Fits models around the best evaluation, whichever method chose the designs.
/// Each of `further_outputs` has a value for every evaluation, NaN where it has none.
[[nodiscard]] Insight explain(const Problem& problem, const Settings& settings, History history,
                              const std::vector<std::vector<double>>& further_outputs = {});

struct InsightWithFit : Insight {
  /// Set if the objective is the chi-square of fits. `omissions` says why a figure is left out.
  std::optional<FitStatistics> fit;
};

/// explain(), with the statistics of a fit.
[[nodiscard]] InsightWithFit explain_with_fit(
    const Problem& problem, const Settings& settings, History history,
    const std::vector<std::vector<double>>& further_outputs = {});

/// The same around any successful evaluation, whose index then stands in `best`. Multipliers,
/// noise, the expected gain and the statistics of a fit hold only at the best one, and are left out
/// elsewhere.
[[nodiscard]] InsightWithFit explain_at(
    std::size_t index, const Problem& problem, const Settings& settings, History history,
    const std::vector<std::vector<double>>& further_outputs = {});

}  // namespace sextant
