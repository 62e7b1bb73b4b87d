// How often each constraint fails around one design, by its models.
#pragma once

#include <optional>
#include <vector>

#include "core/src/scatter/importance_sample.h"
#include "core/src/scatter/scatter_model.h"

namespace sextant::scatter {

/// One limit state, to first order. Distances are in standard deviations.
struct StateTail {
  /// Into ScatterModel::fits().
  Index fit = 0;
  /// Where its value is locally greatest at the distance of its Tail, the greatest first.
  Matrix worst_points;
  /// How much it rises on the way there, for each standard deviation. It is positive.
  double slope = 0.0;
  /// With LimitStates::slack().
  double threshold = 0.0;
  /// How far beyond the threshold it is there, in such slopes.
  double excess = 0.0;
  /// Whether it may reach the threshold at all.
  bool matters = false;
  bool needs_simulations = true;
  /// It hardly rises from the design, so the slope comes from its spread.
  bool is_near_maximum = false;
};

/// The limit states of one constraint, or the failure of the simulation itself.
struct Tail {
  std::optional<std::size_t> constraint;
  /// The rate of failure that the problem allows, if it states one.
  std::optional<double> allowed;
  /// The distance at which a half-space has that rate, or else a rate of 1e-3.
  double distance = 0.0;
  /// The greatest excess first.
  std::vector<StateTail> states;
  /// The most probable points of failure of the states that matter most, the nearest first.
  std::vector<Vector> probable_points;

  /// At each point of the sample, the greatest excess of any state, by the lower ends of the
  /// models' intervals, their means and their upper ends. They are empty if no state matters.
  Vector low;
  Vector excess;
  Vector high;
  Estimate failure;
  /// The simulation fails without any pattern.
  bool is_random = false;
  /// Monte Carlo has counted more failures than the models allow, so the excesses were raised.
  bool is_overruled = false;

  /// No study tells smaller rates apart.
  [[nodiscard]] double negligible() const { return std::min(1e-4, 0.1 * allowed.value_or(1.0)); }
};

class Tails {
 public:
  /// Unless it `is_for_search`, no constraint fails where the simulation does, as in Monte Carlo.
  /// Rates that were `counted` at this design overrule models that give less.
  Tails(const LimitStates& states, const ScatterModel& model,
        const std::vector<FailureRate>& counted, bool is_for_search);

  /// In the order of the constraints. That of the simulation's failure comes last.
  [[nodiscard]] const std::vector<Tail>& all() const { return all_; }
  [[nodiscard]] const ImportanceSample& sample() const { return sample_; }
  /// Of any of them.
  [[nodiscard]] const Estimate& failure() const { return failure_; }

 private:
  void evaluate(const ScatterModel& model);
  void overrule(const FailureRate& counted);
  [[nodiscard]] Estimate failure_of_any() const;

  std::vector<Tail> all_;
  ImportanceSample sample_;
  Estimate failure_;
};

}  // namespace sextant::scatter
