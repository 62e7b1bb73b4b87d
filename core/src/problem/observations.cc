#include "core/src/problem/observations.h"

#include <algorithm>
#include <cmath>

namespace sextant {

bool is_usable(const Evaluation& evaluation) {
  return evaluation.outcome == Outcome::kSucceeded &&
         !is_failure_value(evaluation.responses.objective) &&
         !is_failure_value(evaluation.responses.second_objective) &&
         std::ranges::none_of(evaluation.responses.constraints, is_failure_value);
}

Index count_pending(History history) {
  return std::ranges::count(history, Outcome::kPending, &Evaluation::outcome);
}

Observations::Observations(const ReducedProblem& problem, History history,
                           NeighbourCache neighbours, const Indices& outliers)
    : problem_(&problem),
      history_(history),
      neighbours_(std::move(neighbours)),
      coordinates_(problem.dimension(), column_of(std::ssize(history))) {
  for (const Index i : neighbours_.members) add_to_lists(i);
  for (Index i = neighbours_.history_length; i < std::ssize(history); ++i) add_to_lists(i);
  for (Indices* list : {&succeeded_, &failed_})
    std::erase_if(*list, [&](Index i) { return std::ranges::binary_search(outliers, i); });
}

void Observations::restrict_pending_to(const Indices& own) {
  std::erase_if(pending_, [&](Index i) { return std::ranges::count(own, i) == 0; });
}

void Observations::add_to_lists(Index i) {
  const std::optional<Vector> coordinates = problem_->space.coordinates(history_[i].point);
  if (!coordinates) return;
  coordinates_.col(column_of(i)) = *coordinates;
  if (is_pending(i)) {
    pending_.push_back(i);
  } else if (is_usable(history_[i])) {
    succeeded_.push_back(i);
  } else {
    failed_.push_back(i);
  }
}

Index Observations::column_of(Index i) const {
  const Indices& members = neighbours_.members;
  if (i >= neighbours_.history_length) return std::ssize(members) + i - neighbours_.history_length;
  return std::ranges::lower_bound(members, i) - members.begin();
}

bool Observations::has_succeeded(Index i) const {
  return std::ranges::binary_search(succeeded_, i);
}

bool Observations::is_eligible(Index i) const {
  return has_succeeded(i) && problem_->space.admits(history_[i].point);
}

std::optional<Index> Observations::best() const {
  std::optional<Index> best;
  Standing best_standing;
  for (const Index i : succeeded_) {
    const Standing standing = problem_->standing_of(history_[i]);
    if ((!best || standing.better_than(best_standing)) && is_eligible(i)) {
      best = i;
      best_standing = standing;
    }
  }
  return best;
}

std::optional<Index> Observations::find(const Point& point) const {
  const std::optional<Vector> location = problem_->space.coordinates(point);
  const bool is_cached = location && neighbours_.covers(*location);
  for (Index i = is_cached ? neighbours_.history_length : 0; i < std::ssize(history_); ++i) {
    if (history_[i].point == point) return i;
  }
  for (const Index i : neighbours_.members) {
    if (history_[i].point == point) return i;
  }
  return std::nullopt;
}

const std::vector<OutputKind>& Observations::output_kinds() const {
  if (!output_kinds_) output_kinds_ = classify_outputs(*this);
  return *output_kinds_;
}

Matrix Observations::offsets(const Indices& which, const Vector& origin,
                             const Vector& units) const {
  const Vector factors = units.cwiseInverse();
  Matrix offsets(origin.size(), std::ssize(which));
  for (Index k = 0; k < offsets.cols(); ++k) {
    offsets.col(k) = (coordinates_.col(column_of(which[k])) - origin).cwiseProduct(factors);
  }
  return offsets;
}

}  // namespace sextant
