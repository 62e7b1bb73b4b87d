// Lets a method be written as its paper is: as if it could simulate in the middle of a step.
//
// A step asks for points and then reads their results. If one is not there yet, the step is
// abandoned, the missing points become the proposal, and the next call runs the same step from the
// same state. It then asks for the same points, and finds them in the history.
#pragma once

#include <exception>
#include <optional>
#include <vector>

#include "core/src/problem/reduced_problem.h"
#include "core/src/stepwise/region.h"

namespace sextant {

/// Abandons a step that needs a result which is not there. No method catches it.
class Suspension : public std::exception {};

/// Abandons a state that has become unusable. The search starts again from the best evaluation.
class Breakdown : public std::exception {};

/// Designs are known by their indices in the history. A new design is given the index that it will
/// have there. The problem and the history must outlive the oracle.
class Oracle {
 public:
  Oracle(const ReducedProblem& problem, History history, int wanted);

  [[nodiscard]] const ReducedProblem& problem() const { return *problem_; }
  [[nodiscard]] const Region& region() const { return region_; }
  [[nodiscard]] History history() const { return history_; }
  [[nodiscard]] const std::vector<Point>& proposed() const { return proposed_; }

  /// The index of the design nearest to x inside the bounds and linear constraints. Suspends if
  /// that design is new and the round has no room for it.
  Index ask(const Vector& x);
  Index ask_point(Point point);

  [[nodiscard]] Vector coordinates(Index index) const;
  /// False also while the result is not there.
  [[nodiscard]] bool has_failed(Index index) const;
  /// The outputs, or none if the simulation failed. Suspends while the result is not there.
  [[nodiscard]] std::optional<Vector> await(Index index) const;
  /// The same for a design that must have succeeded. Throws Breakdown if it failed.
  [[nodiscard]] Vector outputs(Index index) const;
  [[nodiscard]] Standing standing(Index index) const;

 private:
  [[nodiscard]] Index size() const { return std::ssize(history_) + std::ssize(proposed_); }
  [[nodiscard]] const Point& point_at(Index index) const;
  [[nodiscard]] std::optional<Index> find(const Point& point) const;

  const ReducedProblem* problem_;
  Region region_;
  History history_;
  Index wanted_;
  std::vector<Point> proposed_;
  Index last_asked_ = -1;
};

}  // namespace sextant
