#include "sextant/front.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/problem/dominance.h"

namespace sextant {
namespace {

/// The last steps of a search leave a cluster of designs. Those within this share of the front's
/// extent say the same, and the slope between them is mostly the constraints' tolerance.
constexpr double kLeastSpacing = 1e-3;

}  // namespace

std::vector<std::size_t> front_of(const Problem& problem, const Settings& settings,
                                  History history) {
  if (!problem.has_second_objective) return {};
  Indices feasible;
  for (Index i = 0; i < std::ssize(history); ++i) {
    const Evaluation& each = history[i];
    if (each.outcome == Outcome::kSucceeded && !has_failure_value(problem, each.responses) &&
        standing_of(problem, settings, each.point, each.responses).feasible())
      feasible.push_back(i);
  }
  const Indices all = nondominated(history, std::move(feasible));
  if (all.empty()) return {};

  const Objectives extent =
      (objectives_of(history[all.back()]) - objectives_of(history[all.front()])).abs();
  const auto is_near = [&](Index a, Index b) {
    const Objectives apart = objectives_of(history[a]) - objectives_of(history[b]);
    return (apart.abs() < kLeastSpacing * extent).all();
  };
  std::vector<std::size_t> front = {static_cast<std::size_t>(all.front())};
  for (const Index i : std::span(all).subspan(1)) {
    // Both ends stay.
    if (i == all.back() || (!is_near(i, static_cast<Index>(front.back())) && !is_near(i, all.back())))
      front.push_back(static_cast<std::size_t>(i));
  }
  return front;
}

}  // namespace sextant
