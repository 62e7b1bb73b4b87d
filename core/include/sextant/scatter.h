// What becomes of one design when its inputs scatter as Variable::scatter says: how often it breaks
// each limit, and how much its outputs vary.
//
// A *scattered copy* of a design has values that were drawn from those laws. It may lie outside the
// bounds and off the allowed values.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "sextant/box_model.h"
#include "sextant/history.h"
#include "sextant/insight.h"

namespace sextant {

/// The interval is meant to hold the truth 19 times in 20. It includes the error of the models and
/// that of sampling. All three numbers are NaN if the results tell nothing.
struct Estimate {
  double value = std::numeric_limits<double>::quiet_NaN();
  double low = value;
  double high = value;
};

struct FailureRate {
  /// Into Problem::constraints.
  std::size_t constraint = 0;
  /// For a list, that of any element failing.
  Estimate failure;
};

struct Histogram {
  /// The bins divide this range evenly.
  double low = 0.0;
  double high = 0.0;
  /// The probability of each.
  std::vector<double> shares;
};

struct QuantityScatter {
  QuantityName of;
  bool is_list = false;
  /// One for a number, and one for each element of a list.
  std::vector<Estimate> means;
  std::vector<Estimate> deviations;
  /// For each of ScatterFigures::inputs, its share of the variance: its total Sobol index. Those of
  /// a list are its elements', weighted by their variances. Empty if the quantity does not vary.
  std::vector<Estimate> shares;
  /// Empty for a list, and if the quantity does not vary.
  Histogram histogram;
};

struct ScatterFigures {
  /// Into Problem::variables: those that scatter at this design.
  std::vector<std::size_t> inputs;
  /// The probability that the simulation succeeds, and that all of `rates` hold.
  Estimate yield;
  /// For each constraint but the equalities, and those with `expected` or `deviation`.
  std::vector<FailureRate> rates;
  /// The probability that the simulation itself fails.
  Estimate simulation_failure;
  /// The objective, each constraint's worst element, and each output.
  std::vector<QuantityScatter> quantities;
  /// The successes on which the figures rest, and the failed simulations near the design.
  std::int64_t results = 0;
  std::int64_t failed = 0;
  /// Whether the study has all the simulations that it needs, or may have. Until then, the
  /// intervals may miss a region of failure that no simulation has visited.
  bool is_finished = false;
  bool is_monte_carlo = false;
  /// Sentences on what is left out or in doubt.
  std::vector<std::string> notes;
};

struct ScatterOptions {
  /// If it is positive, the figures are counted on so many random copies, and rest on no model.
  std::int64_t monte_carlo = 0;
  /// Otherwise a study stops at so many simulations near the design. Without it, that is 20 (d + 1)
  /// for d inputs that scatter.
  std::optional<std::int64_t> most_simulations = std::nullopt;
};

/// The study of one design, as far as the history has got. It is a pure function of its arguments,
/// which must outlive it.
class ScatterStudy {
 public:
  /// Without `outputs_at`, the figures have no outputs. Throws InvalidProblem if no input scatters
  /// at the design.
  ScatterStudy(const Problem& problem, const Settings& settings, History history, Point design,
               ScatterOptions options = {}, BoxModel::OutputsAt outputs_at = nullptr);

  /// The copies to simulate next, under purpose(), and none once it is finished. They are at most
  /// `count`, but for Monte Carlo they are all that are missing. The design itself is not among
  /// them.
  [[nodiscard]] std::vector<Point> next_copies(std::int64_t count) const;
  [[nodiscard]] Purpose purpose() const {
    return options_.monte_carlo > 0 ? Purpose::kMonteCarlo : Purpose::kScatter;
  }

  /// Where the history has Monte Carlo's copies and none of a study by models, they are counted.
  [[nodiscard]] ScatterFigures figures() const;

  /// About the most memory that either needs.
  [[nodiscard]] static double bytes_for(const Problem& problem);

 private:
  const Problem& problem_;
  const Settings& settings_;
  History history_;
  Point design_;
  ScatterOptions options_;
  BoxModel::OutputsAt outputs_at_;
};

/// Reads a size such as "2%". Throws InvalidProblem, which names the input, for any other text.
[[nodiscard]] double parse_scatter_share(std::string_view text, const std::string& input);

/// What the scatter costs at the best design of a search under scatter. The objective is the
/// minimized one.
struct ScatterCost {
  struct Tightening {
    /// Into Problem::variables.
    std::size_t input = 0;
    /// How much lower the objective could be if the size of its scatter were halved, to first
    /// order.
    double gain = 0.0;
  };

  /// As explain() gives it, but the active limits and their multipliers are those under scatter.
  Insight insight;
  /// How much lower the objective could be without any scatter, to first order. None if the models
  /// cannot tell.
  std::optional<double> cost;
  /// The greatest gain first. Empty if the models cannot tell.
  std::vector<Tightening> tightenings;
  /// Into the history: the best design that keeps the limits at its nominal values alone, if it
  /// shows about that cost, as the end of an earlier search without scatter does.
  std::optional<std::size_t> nominal_best;
};

/// `best` is an index into the history. `further_outputs` are as for explain().
[[nodiscard]] ScatterCost explain_under_scatter(
    std::size_t best, const Problem& problem, const Settings& settings, History history,
    const std::vector<std::vector<double>>& further_outputs = {});

}  // namespace sextant
