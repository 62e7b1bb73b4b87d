#include "core/src/problem/guessed_units.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"
#include "core/src/problem/reduced_problem.h"

namespace sextant {
namespace {

/// Shares of the room between the bounds: the unit of a variable that starts at 0, the least
/// unit, for a start that is small by chance, and the most, so that first steps stay inside.
constexpr double kUnitAtZero = 0.25;
constexpr double kLeastUnit = 0.05;
constexpr double kMostUnit = 0.8;
/// A start within this share of that room from 0 says no more than 0 does.
constexpr double kAboutZero = 1e-3;
/// Bounds from this size on, and so many times the start, are taken to mean "none".
constexpr double kHugeBound = 1e9;
constexpr double kHugeBoundOverStart = 1e4;
/// The first radius is half a unit, and must reach beyond a discrete variable's next values.
constexpr double kLeastStepsInUnit = 5.0;

/// The distance to the nearest other allowed value; 0 for a continuous variable.
double step_at_start(const Variable& variable) {
  if (variable.values.empty()) return variable.integer && !variable.is_constant ? 1.0 : 0.0;
  const double start = variable.start;
  return std::min(next_allowed(variable, start, 1.0).value_or(kInfinity) - start,
                  start - next_allowed(variable, start, -1.0).value_or(-kInfinity));
}

/// With the start inside the bounds, and without the bounds that stand for none.
Variable without_huge_bounds(Variable variable) {
  variable.start = std::clamp(variable.start, variable.lower, variable.upper);
  const double huge = std::max(kHugeBound, kHugeBoundOverStart * std::abs(variable.start));
  if (variable.lower <= -huge) variable.lower = -kInfinity;
  if (variable.upper >= huge) variable.upper = kInfinity;
  return variable;
}

/// It uses only numbers that scale with the variable, so the guess does not depend on whether the
/// user writes metres or millimetres.
double unit_from_start_and_bounds(double start, double lower, double upper) {
  const double range = upper - lower;
  if (!std::isfinite(range)) return start == 0.0 ? 1.0 : std::abs(start);
  const double nearer = std::min(start - lower, upper - start);
  // The nearer bound says more: the other is often a generous number that is never reached.
  const double room = nearer > 0.0 ? std::min(2.0 * nearer, range) : range;
  if (std::abs(start) < kAboutZero * room) return kUnitAtZero * room;
  return std::min(std::max(std::abs(start), kLeastUnit * room), kMostUnit * range);
}

}  // namespace

bool has_both_bounds(const Variable& variable) {
  const Variable cleaned =
      variable.logarithmic || variable.scale ? variable : without_huge_bounds(variable);
  return std::isfinite(cleaned.upper - cleaned.lower);
}

bool has_guessed_unit(const Variable& variable) {
  return !variable.scale && !variable.logarithmic && !variable.is_discrete() &&
         !variable.is_constant;
}

double guessed_unit(const Variable& variable) {
  const double range = variable.upper - variable.lower;
  if (range == 0.0) return 1.0;
  if (variable.scale) return std::min(*variable.scale, range);
  const Variable cleaned = without_huge_bounds(variable);
  return std::min(std::max(unit_from_start_and_bounds(cleaned.start, cleaned.lower, cleaned.upper),
                           kLeastStepsInUnit * step_at_start(variable)),
                  range);
}

double guessed_logarithmic_unit(const Variable& variable) {
  if (variable.scale) return std::log1p(*variable.scale / without_huge_bounds(variable).start);
  if (variable.lower <= 0.0 || variable.lower == variable.upper) return 1.0;
  // A factor of e, or a fair part of a narrower range.
  return std::min(1.0, 0.8 * std::log(variable.upper / variable.lower));
}

double zero_start_unit(const Variable& variable) {
  if (variable.scale || variable.lower == variable.upper) return guessed_unit(variable);
  const Variable cleaned = without_huge_bounds(variable);
  const double size = std::abs(cleaned.start);
  const double below = cleaned.start - cleaned.lower;
  const double above = cleaned.upper - cleaned.start;
  // A start of 1e-8 above a bound of 0 means "on the bound", if the other bound is far.
  const auto room = [size](double gap, double other_gap) {
    return gap <= 2.0 * size && size < kAboutZero * other_gap ? 0.0 : gap;
  };
  return unit_from_start_and_bounds(0.0, -room(below, above), room(above, below));
}

Vector zero_start_units(const ReducedProblem& problem) {
  Vector units = Vector::Ones(problem.dimension());
  for (Index k = 0; k < units.size(); ++k) {
    const Variable& variable = problem.variable(k);
    if (has_guessed_unit(variable)) units[k] = zero_start_unit(variable) / guessed_unit(variable);
  }
  return units;
}

}  // namespace sextant
