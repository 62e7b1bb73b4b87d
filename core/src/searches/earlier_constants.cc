#include "core/src/searches/earlier_constants.h"

#include <algorithm>

#include "core/src/model/parameters.h"
#include "core/src/model/sample.h"
#include "core/src/problem/observations.h"
#include "sextant/choices.h"

namespace sextant::searches {
namespace {

Point with_present_constants(const SearchSpace& space, Point point) {
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (space.variables()[i].is_constant) point[i] = space.variables()[i].start;
  }
  return point;
}

/// `changes` has a row for each of the results, and a column for each constant.
void start_at_last_best(const ReducedProblem& stated, History history, const Indices& results,
                        const Matrix& changes, Problem& problem) {
  std::optional<Standing> best;
  for (Index k = 0; k < changes.rows(); ++k) {
    const Point point = with_properties(
        problem.variables, with_present_constants(stated.space, history[results[k]].point));
    if (changes.row(k) != changes.bottomRows(1) || !stated.space.admits(point)) continue;
    const Standing standing =
        standing_of(stated.stated, stated.settings, point, history[results[k]].responses);
    if (best && !standing.better_than(*best)) continue;
    best = standing;
    for (std::size_t i = 0; i < point.size(); ++i) problem.variables[i].start = point[i];
  }
}

void span_constants(const Indices& constants, const Matrix& changes, Problem& problem) {
  const Indices independent = independent_columns(changes, 100.0 * kLeastNewDirection);
  for (Index j = 0; j < changes.cols(); ++j) {
    if (changes.col(j).isZero(0.0)) continue;
    Variable& own = problem.variables[constants[j]];
    const bool has_coordinate = std::ranges::count(independent, j) > 0;
    own.lower = has_coordinate ? own.start + std::min(changes.col(j).minCoeff(), 0.0) : -kInfinity;
    own.upper = has_coordinate ? own.start + std::max(changes.col(j).maxCoeff(), 0.0) : kInfinity;
  }
}

}  // namespace

std::optional<Problem> with_earlier_constants(const ReducedProblem& stated, History history) {
  const std::vector<Variable>& variables = stated.stated.variables;
  Indices constants = first_indices(std::ssize(variables));
  std::erase_if(constants, [&](Index i) { return !variables[i].is_constant; });
  if (constants.empty()) return std::nullopt;
  Indices earlier;
  Index present = 0;
  for (Index k = 0; k < std::ssize(history); ++k) {
    const Point& point = history[k].point;
    if (std::ranges::all_of(constants, [&](Index i) { return point[i] == variables[i].start; })) {
      ++present;
    } else if (is_usable(history[k])) {
      earlier.push_back(k);
    }
  }
  if (earlier.empty()) return std::nullopt;
  Matrix changes(std::ssize(earlier), std::ssize(constants));
  for (Index k = 0; k < changes.rows(); ++k) {
    for (Index j = 0; j < changes.cols(); ++j)
      changes(k, j) = history[earlier[k]].point[constants[j]] - variables[constants[j]].start;
  }
  Problem problem = stated.stated;
  start_at_last_best(stated, history, earlier, changes, problem);
  // No step can add a result along a constant, so those that the models see must span it.
  Indices seen = first_indices(changes.rows());
  std::erase_if(seen, [&](Index k) {
    return !stated.space.coordinates(
        with_present_constants(stated.space, history[earlier[k]].point));
  });
  if (parameters_of(stated).span_constants && present < sample_size(stated.dimension()) &&
      !seen.empty())
    span_constants(constants, changes(seen, kAll), problem);
  return problem;
}

}  // namespace sextant::searches
