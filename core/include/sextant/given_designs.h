// Designs that a user chooses, as opposed to those of a search: samples of the box, and sweeps.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sextant/problem_definition.h"

namespace sextant {

/// The most designs of one sample or sweep.
inline constexpr std::int64_t kMostGivenDesigns = 100'000;

/// The first `count` of an endless list of distinct designs that fill the box evenly, within the
/// linear constraints and on allowed values. So a larger sample begins with the smaller one. There
/// are fewer only if the allowed values run out. Throws InvalidProblem, also for a missing bound.
[[nodiscard]] std::vector<Point> sample_box(const Problem& problem, std::int64_t count,
                                            std::uint64_t seed = 0);

struct SweepRange {
  std::string variable;
  double low = 0.0;
  double high = 0.0;
  std::int64_t count = 0;
};

struct Sweep {
  std::vector<Point> designs;
  /// How many more would break a linear constraint.
  std::int64_t left_out = 0;
};

/// Each combination of the ranges' values, with the other variables as in `from`. The steps are
/// even, or for a logarithmic variable in equal ratios, and are rounded to allowed values. Throws
/// InvalidProblem.
[[nodiscard]] Sweep sweep_from(const Problem& problem, const Point& from,
                               const std::vector<SweepRange>& ranges);

/// Throws InvalidProblem unless the design may be simulated: within the bounds and the linear
/// constraints, and on allowed values.
void check_design(const Problem& problem, const Point& design);

}  // namespace sextant
