#include "core/src/stepwise/oracle.h"

#include "core/src/problem/observations.h"

namespace sextant {

Oracle::Oracle(const ReducedProblem& problem, History history, int wanted)
    : problem_(&problem), region_(problem.space), history_(history), wanted_(wanted) {}

Index Oracle::ask(const Vector& x) {
  if (!x.allFinite()) throw Breakdown();
  return ask_point(problem_->space.point(x));
}

Index Oracle::ask_point(Point point) {
  std::optional<Index> index = find(point);
  if (!index) {
    if (!problem_->space.admits(point)) throw Breakdown();
    if (std::ssize(proposed_) >= wanted_) throw Suspension();
    index = size();
    proposed_.push_back(std::move(point));
  }
  return last_asked_ = *index;
}

Vector Oracle::coordinates(Index index) const {
  std::optional<Vector> x = problem_->space.coordinates(point_at(index));
  if (!x) throw Breakdown();
  return std::move(*x);
}

bool Oracle::has_failed(Index index) const {
  return index >= 0 && index < std::ssize(history_) &&
         history_[index].outcome != Outcome::kPending && !is_usable(history_[index]);
}

std::optional<Vector> Oracle::await(Index index) const {
  if (index < 0 || index >= size()) throw Breakdown();
  if (index >= std::ssize(history_) || history_[index].outcome == Outcome::kPending) {
    throw Suspension();
  }
  if (has_failed(index)) return std::nullopt;
  return problem_->outputs_of(history_[index].responses);
}

Vector Oracle::outputs(Index index) const {
  std::optional<Vector> outputs = await(index);
  if (!outputs) throw Breakdown();
  return std::move(*outputs);
}

Standing Oracle::standing(Index index) const {
  if (!await(index)) throw Breakdown();
  return problem_->standing_of(history_[index]);
}

const Point& Oracle::point_at(Index index) const {
  if (index < 0 || index >= size()) throw Breakdown();
  const Index stored = std::ssize(history_);
  return index < stored ? history_[index].point : proposed_[index - stored];
}

/// A step that is run again asks in the same order, and for recent points.
std::optional<Index> Oracle::find(const Point& point) const {
  if (last_asked_ + 1 < size() && point_at(last_asked_ + 1) == point) return last_asked_ + 1;
  for (Index index = size() - 1; index >= 0; --index) {
    if (point_at(index) == point) return index;
  }
  return std::nullopt;
}

}  // namespace sextant
