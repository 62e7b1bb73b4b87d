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
  std::optional<Index> place = find(point);
  if (!place) {
    if (!problem_->space.admits(point)) throw Breakdown();
    if (std::ssize(proposed_) >= wanted_) throw Suspension();
    place = size();
    proposed_.push_back(std::move(point));
  }
  return last_asked_ = *place;
}

Vector Oracle::coordinates(Index place) const {
  std::optional<Vector> x = problem_->space.coordinates(point_at(place));
  if (!x) throw Breakdown();
  return std::move(*x);
}

bool Oracle::has_failed(Index place) const {
  return place >= 0 && place < std::ssize(history_) &&
         history_[place].outcome != Outcome::kPending && !is_usable(history_[place]);
}

std::optional<Vector> Oracle::await(Index place) const {
  if (place < 0 || place >= size()) throw Breakdown();
  if (place >= std::ssize(history_) || history_[place].outcome == Outcome::kPending) {
    throw Suspension();
  }
  if (has_failed(place)) return std::nullopt;
  return problem_->outputs_of(history_[place].responses);
}

Vector Oracle::outputs(Index place) const {
  std::optional<Vector> outputs = await(place);
  if (!outputs) throw Breakdown();
  return std::move(*outputs);
}

Standing Oracle::standing(Index place) const {
  if (!await(place)) throw Breakdown();
  return problem_->standing_of(history_[place]);
}

const Point& Oracle::point_at(Index place) const {
  if (place < 0 || place >= size()) throw Breakdown();
  const Index stored = std::ssize(history_);
  return place < stored ? history_[place].point : proposed_[place - stored];
}

/// A step that is run again asks in the same order, and for recent points.
std::optional<Index> Oracle::find(const Point& point) const {
  if (last_asked_ + 1 < size() && point_at(last_asked_ + 1) == point) return last_asked_ + 1;
  for (Index place = size() - 1; place >= 0; --place) {
    if (point_at(place) == point) return place;
  }
  return std::nullopt;
}

}  // namespace sextant
