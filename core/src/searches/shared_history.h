// The history as all searches share it during one round. The designs that one search adds are
// pending for the next.
#pragma once

#include <array>
#include <span>

#include "core/src/methods/sqpdfo/sqpdfo.h"
#include "core/src/problem/dominance.h"
#include "core/src/searches/state.h"

namespace sextant::searches {

/// Turns a goal into a problem with one objective.
class Goals {
 public:
  Goals(const Problem& problem, const Settings& settings, WarmStart warm_start);

  /// The problem as it was stated.
  [[nodiscard]] const ReducedProblem& problem() const { return problem_; }
  [[nodiscard]] Problem problem_of(const Goal& goal) const;
  [[nodiscard]] sqpdfo::Sqpdfo method_of(const Goal& goal) const;

 private:
  ReducedProblem problem_;
  WarmStart warm_start_;
  /// With the second objective in the place of the first, and the first in its place.
  std::shared_ptr<const KnownFormulas> swapped_formulas_;
};

class SharedHistory {
 public:
  /// The goals must outlive it.
  SharedHistory(const Goals& goals, History history, int wanted);

  [[nodiscard]] const Goals& goals() const { return *goals_; }
  [[nodiscard]] const ReducedProblem& problem() const { return goals_->problem(); }

  /// The history with the responses of Goals::problem_of(). It is valid until the next add().
  [[nodiscard]] History of(const Goal& goal) const { return views_.at(goal.objective); }
  [[nodiscard]] History all() const { return views_[0]; }
  [[nodiscard]] Index size() const { return std::ssize(views_[0]); }
  [[nodiscard]] const Point& point(Index i) const { return views_[0][i].point; }
  [[nodiscard]] Objectives objectives(Index i) const { return objectives_of(views_[0][i]); }
  [[nodiscard]] Vector coordinates(Index i) const;

  [[nodiscard]] bool is_pending(Index i) const { return views_[0][i].outcome == Outcome::kPending; }
  [[nodiscard]] Index count_pending(const Indices& which) const;
  /// Whether it succeeded, and may be the centre of a run.
  [[nodiscard]] bool is_eligible(Index i) const { return is_eligible_[i]; }
  [[nodiscard]] std::optional<Index> find(const Point& point) const;

  /// For an eligible evaluation. A goal's limit counts as a constraint.
  [[nodiscard]] Standing standing(Index i, const Goal& goal = {}) const;
  /// The best eligible one of these evaluations, or of all; -1 if there is none.
  [[nodiscard]] Index best_of(const Indices& which, const Goal& goal) const;
  [[nodiscard]] Index best(const Goal& goal) const { return best_of(first_indices(size()), goal); }
  /// A size for changes of an objective near the evaluation `at`: its value, unless that is large
  /// or tiny beside the spread of its values.
  [[nodiscard]] double size_of(Index objective, Index at) const;

  /// How many designs can run at once, and how many more this round can take.
  [[nodiscard]] Index width() const { return width_; }
  [[nodiscard]] Index room() const { return wanted_ - std::ssize(added_); }
  /// Returns the design's index, unless there is no room or it is not new or not admissible.
  std::optional<Index> add(Point point);
  [[nodiscard]] const std::vector<Point>& added() const { return added_; }

 private:
  const Goals* goals_;
  Index wanted_;
  Index width_;
  /// By the objective that is minimized.
  std::array<std::vector<Evaluation>, 2> views_;
  std::vector<bool> is_eligible_;
  std::vector<Standing> standings_;
  Objectives least_ = Objectives::Constant(kInfinity);
  Objectives greatest_ = Objectives::Constant(-kInfinity);
  std::vector<Point> added_;
};

}  // namespace sextant::searches
