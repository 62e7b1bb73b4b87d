#include "core/src/problem/output_kinds.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/observations.h"
#include "sextant/value_tally.h"

namespace sextant {
namespace {

/// Designs on a smooth limit lie in one surface. Nearby, they leave its tangent plane at smaller
/// angles than this.
constexpr double kLeastSpread = 1e-3;

/// Whether the points spread in every direction, so that no smooth function is constant on them.
bool fill_space(const Observations& observations, const Indices& points) {
  const Index dimension = observations.problem().dimension();
  if (std::ssize(points) <= dimension) return false;
  const Indices others(points.begin() + 1, points.end());
  Matrix offsets =
      observations.offsets(others, observations.coordinates(points[0]), Vector::Ones(dimension));
  // Each variable in its own range, so that the units do not matter.
  for (auto row : offsets.rowwise()) row.normalize();
  return std::ssize(independent_columns(std::move(offsets), kLeastSpread)) == dimension;
}

OutputKind kind_of(const Observations& observations, Index output, const Vector& values) {
  const Indices& all = observations.succeeded();
  const double least = values.minCoeff();
  const double most = values.maxCoeff();
  const Constraint& constraint = observations.problem().constraint(output - 1);
  const bool holds_at_least = violation(constraint, least) == 0.0;
  if (holds_at_least == (violation(constraint, most) == 0.0)) return OutputKind::kSmooth;

  const double constant = holds_at_least ? least : most;
  Indices holding;
  for (Index k = 0; k < values.size(); ++k) {
    if (values[k] == constant) {
      holding.push_back(all[k]);
    } else if (violation(constraint, values[k]) == 0.0) {
      return OutputKind::kSmooth;
    }
  }
  ValueTally tally;
  for (const double value : values) tally.add(value);
  if (tally.is_flag_of(constraint, observations.problem().stated)) return OutputKind::kFlag;
  if (!fill_space(observations, holding)) return OutputKind::kSmooth;
  return holds_at_least ? OutputKind::kClippedBelow : OutputKind::kClippedAbove;
}

}  // namespace

std::vector<OutputKind> classify_outputs(const Observations& observations) {
  const Indices& all = observations.succeeded();
  std::vector<OutputKind> kinds(1 + observations.problem().constraint_count(), OutputKind::kSmooth);
  if (all.empty()) return kinds;
  Matrix values(std::ssize(all), std::ssize(kinds));
  for (Index k = 0; k < values.rows(); ++k) values.row(k) = observations.outputs(all[k]);
  for (Index j = 1; j < values.cols(); ++j) kinds[j] = kind_of(observations, j, values.col(j));
  return kinds;
}

bool violates(const Observations& observations, Index evaluation, Index output) {
  const ReducedProblem& problem = observations.problem();
  const double value =
      observations.history()[evaluation].responses.constraints[problem.simulated[output - 1]];
  return problem.is_violated(output - 1, value);
}

Index violated_flags(const Observations& observations, Index evaluation) {
  const std::vector<OutputKind>& kinds = observations.output_kinds();
  Index count = 0;
  for (Index j = 1; j < std::ssize(kinds); ++j)
    count += kinds[j] == OutputKind::kFlag && violates(observations, evaluation, j) ? 1 : 0;
  return count;
}

bool is_blocked(const Observations& observations, Index origin, Index evaluation) {
  return !observations.has_succeeded(evaluation) ||
         violated_flags(observations, evaluation) > violated_flags(observations, origin);
}

}  // namespace sextant
