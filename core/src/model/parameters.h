// The constants of the default method, and the switches of its heuristics.
#pragma once

#include <array>

#include "core/src/problem/reduced_problem.h"

namespace sextant {

template <std::size_t count>
using Numbers = std::array<double, count>;

/// The new radius is the larger of two numbers: this first factor times the step's length, and the
/// second times the old radius. So it follows the step, but one short step does not collapse it.
using RadiusRule = Numbers<2>;

/// parameters.inc lists the members.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): they are ordered by topic
struct Parameters {
#define SEXTANT_PARAMETER(type, name, ...) type name = __VA_ARGS__;
#include "core/src/model/parameters.inc"
#undef SEXTANT_PARAMETER
};

[[nodiscard]] inline const Parameters& parameters_of(const Settings& settings) {
  static const Parameters kDefaults;
  return settings.parameters ? *settings.parameters : kDefaults;
}

[[nodiscard]] inline const Parameters& parameters_of(const ReducedProblem& problem) {
  return parameters_of(problem.settings);
}

}  // namespace sextant
