// A history in search coordinates.
#pragma once

#include <optional>

#include "core/src/problem/output_kinds.h"
#include "core/src/problem/reduced_problem.h"
#include "core/src/problem/vicinity.h"

namespace sextant {

/// Whether it succeeded, with no number such as 1e30 by which a simulator says that it failed.
[[nodiscard]] bool is_usable(const Evaluation& evaluation);

[[nodiscard]] Index count_pending(History history);

/// Indices are places in the history. The problem and the history must outlive it.
class Observations {
 public:
  /// Evaluations before `first`, outside the vicinity or off the search space are in no list, nor
  /// are the `outliers`, which must be in order.
  Observations(const ReducedProblem& problem, History history, Index first = 0,
               Vicinity vicinity = {}, const Indices& outliers = {});

  [[nodiscard]] const ReducedProblem& problem() const { return *problem_; }
  [[nodiscard]] History history() const { return history_; }

  /// These may lie outside today's bounds, and still teach the models.
  [[nodiscard]] const Indices& succeeded() const { return succeeded_; }
  /// With those whose simulator gave a number such as 1e30 to say that it failed.
  [[nodiscard]] const Indices& failed() const { return failed_; }
  [[nodiscard]] const Indices& pending() const { return pending_; }

  [[nodiscard]] bool has_succeeded(Index i) const;
  [[nodiscard]] bool is_pending(Index i) const { return history_[i].outcome == Outcome::kPending; }
  /// Whether it succeeded inside today's bounds and linear constraints.
  [[nodiscard]] bool is_candidate(Index i) const;
  /// The best of the candidates.
  [[nodiscard]] std::optional<Index> best() const;
  /// Whether the history has this point, whatever became of it.
  [[nodiscard]] bool contains(const Point& point) const;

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
  void take_in(Index i);
  [[nodiscard]] Index column_of(Index i) const;

  const ReducedProblem* problem_;
  History history_;
  Index first_;
  Vicinity vicinity_;
  /// Of the vicinity's members, and then of all later evaluations.
  Matrix coordinates_;
  Indices succeeded_;
  Indices failed_;
  Indices pending_;
  mutable std::optional<std::vector<OutputKind>> output_kinds_;
};

}  // namespace sextant
