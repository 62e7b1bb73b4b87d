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

/// Points are known by their places in the history, which new ones are given in advance.
/// The problem and the history must outlive it.
class Oracle {
 public:
  Oracle(const ReducedProblem& problem, History history, int wanted);

  [[nodiscard]] const ReducedProblem& problem() const { return *problem_; }
  [[nodiscard]] const Region& region() const { return region_; }
  [[nodiscard]] History history() const { return history_; }
  [[nodiscard]] const std::vector<Point>& proposed() const { return proposed_; }

  /// The place of the admissible point nearest to x. Suspends if it is new and there is no room.
  Index ask(const Vector& x);
  Index ask_point(Point point);

  [[nodiscard]] Vector coordinates(Index place) const;
  /// False also while the result is not there.
  [[nodiscard]] bool has_failed(Index place) const;
  /// The outputs, or none if the simulation failed. Suspends while the result is not there.
  [[nodiscard]] std::optional<Vector> await(Index place) const;
  /// The same for a point that must have succeeded.
  [[nodiscard]] Vector outputs(Index place) const;
  [[nodiscard]] Standing standing(Index place) const;

 private:
  [[nodiscard]] Index size() const { return std::ssize(history_) + std::ssize(proposed_); }
  [[nodiscard]] const Point& point_at(Index place) const;
  [[nodiscard]] std::optional<Index> find(const Point& point) const;

  const ReducedProblem* problem_;
  Region region_;
  History history_;
  Index wanted_;
  std::vector<Point> proposed_;
  Index last_asked_ = -1;
};

}  // namespace sextant
