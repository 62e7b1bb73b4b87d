// Chooses the copies of one design that are worth simulating. They answer three questions in turn:
//
//   1. Is there a region of failure that no result is near?
//   2. Does a simulation near each most probable point of failure agree with the model?
//   3. Where does the models' error still leave a figure in doubt?
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/src/scatter/tails.h"

namespace sextant::scatter {

struct StudyGoal {
  /// A search asks only where the constraints with a probability reach that, and how the moments
  /// change with the design. Otherwise all rates are wanted.
  bool is_for_search = false;
  /// As ScatterOptions::most_simulations.
  std::optional<Index> most_simulations = std::nullopt;
  /// Further quantities whose means and deviations are wanted.
  std::function<std::vector<Fit>(const ScatterModel&)> further_fits = nullptr;
};

/// The limit states must outlive it.
class Study {
 public:
  /// It sees only the first `known` evaluations.
  Study(const LimitStates& states, const Point& design, Index known, StudyGoal goal);

  /// None once it is finished. If it `is_hurried`, the second question comes first.
  [[nodiscard]] std::vector<Point> next_copies(Index count, bool is_hurried = false) const;
  [[nodiscard]] bool is_finished() const { return next_copies(1).empty(); }
  /// Whether the first two questions are answered, and whether the third is for this tail. A study
  /// that has had all its simulations may have finished without that.
  [[nodiscard]] bool is_verified() const;
  [[nodiscard]] bool is_settled(const Tail& tail) const;
  [[nodiscard]] bool has_settled_moments() const;

  [[nodiscard]] const Neighbourhood& around() const { return around_; }
  [[nodiscard]] const NearResults& results() const { return results_; }
  /// These two are made when they are first needed. Both are null if there are too few results.
  [[nodiscard]] const ScatterModel* model() const;
  [[nodiscard]] const Tails* tails() const;

 private:
  class Choice;

  void explore(Choice& choice) const;
  void verify(Choice& choice) const;
  void settle_tails(Choice& choice) const;
  void settle_moments(Choice& choice) const;
  /// The excess at which the tail's figure is decided.
  [[nodiscard]] double level_of(const Tail& tail) const;

  const LimitStates& states_;
  Index known_;
  StudyGoal goal_;
  Neighbourhood around_;
  NearResults results_;
  mutable std::optional<std::optional<ScatterModel>> model_;
  mutable std::optional<Tails> tails_;
};

}  // namespace sextant::scatter
