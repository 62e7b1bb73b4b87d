#include "sextant/front.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/problem/dominance.h"

namespace sextant {
namespace {

/// The last steps of a search leave a cluster of designs. Those within this share of the front's
/// extent say the same, and the slope between them is mostly the constraints' tolerance.
constexpr double kLeastFrontSpacing = 1e-3;

}  // namespace

std::vector<std::size_t> front_of(const Problem& problem, const Settings& settings,
                                  History history) {
  if (!problem.has_second_objective) return {};
  Indices feasible;
  for (Index i = 0; i < std::ssize(history); ++i) {
    const Evaluation& each = history[i];
    if (each.outcome == Outcome::kSucceeded && !has_failure_value(problem, each.responses) &&
        standing_of(problem, settings, each).feasible())
      feasible.push_back(i);
  }
  const Indices all = nondominated(history, std::move(feasible));
  if (all.empty()) return {};

  const Objectives extent =
      (objectives_of(history[all.back()]) - objectives_of(history[all.front()])).abs();
  // `gains` is the objective in which the design is better than its neighbour.
  const auto adds_nothing = [&](Index design, Index neighbour, Index gains) {
    const Objectives apart =
        (objectives_of(history[design]) - objectives_of(history[neighbour])).abs() / extent;
    return apart[gains] < kLeastAdvantage && apart[1 - gains] >= kLeastFrontSpacing;
  };
  const auto is_near = [&](Index a, Index b) {
    return ((objectives_of(history[a]) - objectives_of(history[b])).abs() <
            kLeastFrontSpacing * extent)
        .all();
  };
  // Both ends stay.
  std::vector<std::size_t> front = {static_cast<std::size_t>(all.front())};
  for (std::size_t k = 1; k + 1 < all.size(); ++k) {
    const auto previous = static_cast<Index>(front.back());
    if (!is_near(all[k], previous) && !is_near(all[k], all.back()) &&
        !adds_nothing(all[k], previous, 1) && !adds_nothing(all[k], all[k + 1], 0))
      front.push_back(static_cast<std::size_t>(all[k]));
  }
  if (all.size() > 1) front.push_back(static_cast<std::size_t>(all.back()));
  return front;
}

}  // namespace sextant
