// The history as a method reads it: in search coordinates, and sorted by outcome.
#pragma once

#include <optional>

#include "core/src/problem/neighbour_cache.h"
#include "core/src/problem/output_kinds.h"
#include "core/src/problem/reduced_problem.h"

namespace sextant {

/// Whether it succeeded, with no number such as 1e30 by which a simulator says that it failed.
[[nodiscard]] bool is_usable(const Evaluation& evaluation);

[[nodiscard]] Index count_pending(History history);

/// All indices refer to the history. The problem and the history must outlive it.
class Observations {
 public:
  /// The lists below leave out the evaluations that the cache excludes, those off the search space,
  /// and the `outliers`, which must be sorted.
  Observations(const ReducedProblem& problem, History history, NeighbourCache neighbours = {},
               const Indices& outliers = {});

  /// For one of several searches, which waits only for its `own` designs.
  void restrict_pending_to(const Indices& own);

  [[nodiscard]] const ReducedProblem& problem() const { return *problem_; }
  [[nodiscard]] History history() const { return history_; }

  /// These may lie outside the present bounds. They are still of use to the models.
  [[nodiscard]] const Indices& succeeded() const { return succeeded_; }
  /// Includes those for which the simulator gave a failure value such as 1e30.
  [[nodiscard]] const Indices& failed() const { return failed_; }
  [[nodiscard]] const Indices& pending() const { return pending_; }

  [[nodiscard]] bool has_succeeded(Index i) const;
  [[nodiscard]] bool is_pending(Index i) const { return history_[i].outcome == Outcome::kPending; }
  /// Whether it may become a method's iterate: it succeeded, and lies inside the present bounds and
  /// linear constraints.
  [[nodiscard]] bool is_eligible(Index i) const;
  [[nodiscard]] bool is_feasible(Index i) const {
    return problem_->standing_of(history_[i]).feasible();
  }
  /// The best of the eligible evaluations.
  [[nodiscard]] std::optional<Index> best() const;
  /// The evaluation of this design, whatever became of it.
  [[nodiscard]] std::optional<Index> find(const Point& point) const;

  /// One for each output. They are computed at the first call, since not every caller needs them.
  [[nodiscard]] const std::vector<OutputKind>& output_kinds() const;

  /// These two are for evaluations that are in a list.
  [[nodiscard]] Vector coordinates(Index i) const { return coordinates_.col(column_of(i)); }
  /// (coordinates - origin) / units, a column for each of `which`.
  [[nodiscard]] Matrix offsets(const Indices& which, const Vector& origin,
                               const Vector& units) const;
  [[nodiscard]] Vector outputs(Index i) const {
    return problem_->outputs_of(history_[i].responses);
  }

 private:
  void add_to_lists(Index i);
  [[nodiscard]] Index column_of(Index i) const;

  const ReducedProblem* problem_;
  History history_;
  NeighbourCache neighbours_;
  /// A column for each member of the cache, and then for each later evaluation.
  Matrix coordinates_;
  Indices succeeded_;
  Indices failed_;
  Indices pending_;
  mutable std::optional<std::vector<OutputKind>> output_kinds_;
};

}  // namespace sextant
