// The history as all searches share it during one round. The designs that one search adds are
// pending for the next.
#pragma once

#include <array>
#include <unordered_map>

#include "core/src/problem/dominance.h"
#include "core/src/searches/state.h"

namespace sextant::searches {

/// What the local solver works on.
struct GoalProblem {
  ReducedProblem problem;
  sqpdfo::Prior prior;
};

/// Turns a goal into a problem with one objective.
class Goals {
 public:
  Goals(const Problem& problem, const Settings& settings, WarmStart warm_start);

  /// The problem as it was stated.
  [[nodiscard]] const ReducedProblem& problem() const { return stated_->problem; }
  [[nodiscard]] std::shared_ptr<const GoalProblem> problem_of(const Goal& goal) const;

 private:
  std::shared_ptr<const GoalProblem> stated_;
  std::shared_ptr<const WarmStart> warm_start_;
  /// With the second objective in the place of the first, and the first in its place.
  std::shared_ptr<const KnownFormulas> swapped_formulas_;
};

/// With one objective, making it costs nothing, however long the history is.
class SharedHistory {
 public:
  /// The goals and the history must outlive it.
  SharedHistory(const Goals& goals, History history, int wanted);

  [[nodiscard]] const Goals& goals() const { return *goals_; }
  [[nodiscard]] const ReducedProblem& problem() const { return goals_->problem(); }

  /// The evaluations before this round, as they are and with the responses of Goals::problem_of().
  [[nodiscard]] History stored() const { return stored_; }
  [[nodiscard]] History of(const Goal& goal) const;

  // All else counts the designs of this round too.

  [[nodiscard]] Index size() const { return std::ssize(stored_) + std::ssize(proposal_.points); }
  [[nodiscard]] const Point& point(Index i) const;
  [[nodiscard]] Vector coordinates(Index i) const;
  [[nodiscard]] bool is_pending(Index i) const;
  [[nodiscard]] Index count_pending(const Indices& which) const;
  /// Whether it succeeded, and may be the centre of a run.
  [[nodiscard]] bool is_eligible(Index i) const { return stated_standing(i).has_value(); }
  [[nodiscard]] std::optional<Index> find(const Point& point) const;

  /// These two are for an eligible evaluation. A goal's limit counts as a constraint.
  [[nodiscard]] Objectives objectives(Index i) const { return objectives_of(stored_[i]); }
  [[nodiscard]] Standing standing(Index i, const Goal& goal = {}) const;
  /// The best eligible one of these evaluations, or of all; -1 if there is none.
  [[nodiscard]] Index best_of(const Indices& which, const Goal& goal) const;
  [[nodiscard]] Index best(const Goal& goal) const { return best_of(first_indices(size()), goal); }

  /// How many more designs this round can take.
  [[nodiscard]] Index room() const { return wanted_ - std::ssize(proposal_.points); }
  /// Returns the design's index, unless there is no room or it is not new or not admissible.
  std::optional<Index> add(Point point, Provenance provenance);
  [[nodiscard]] ProposalWithProvenance& proposal() { return proposal_; }

 private:
  /// None unless it is eligible.
  [[nodiscard]] const std::optional<Standing>& stated_standing(Index i) const;

  const Goals* goals_;
  History stored_;
  /// As with_failing_options_filled_in() gives it.
  std::vector<Evaluation> filled_in_;
  Index wanted_;
  /// With two objectives, by the one that is minimized.
  std::array<std::vector<Evaluation>, 2> views_;
  mutable std::unordered_map<Index, std::optional<Standing>> standings_;
  ProposalWithProvenance proposal_;
};

}  // namespace sextant::searches
