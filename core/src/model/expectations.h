// A lesson in the search coordinates of the problem that it is applied to.
#pragma once

#include "core/src/problem/reduced_problem.h"
#include "sextant/lesson.h"

namespace sextant {

struct Expectations {
  /// One for each output, or none if the lesson has no curvature.
  std::vector<Matrix> hessians;
  /// One for each simulated constraint.
  Vector multipliers;
};

[[nodiscard]] Expectations expectations_from(const Lesson& lesson, const ReducedProblem& problem);

}  // namespace sextant
