// The penalty and the tolerances of the outer iterations in Algorithms 3 and 6.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/src/methods/mads/box_program.h"

namespace sextant::mads {

struct OuterSchedule {
  /// Enough to tighten the tolerances all the way, with each raise of the penalty in between.
  static constexpr int kMostIterations = 20;

  /// After an iteration that was feasible enough. The paper's factor is mu, which starts at or
  /// above 1 and would then tighten nothing.
  void tighten() {
    const double factor = std::min(mu, 0.1);
    feasibility = std::max(feasibility * std::pow(factor, 0.9), kSubproblemTolerance);
    optimality = std::max(optimality * factor, kSubproblemTolerance);
  }

  /// After one that was not.
  void raise_penalty() {
    mu /= 10.0;
    feasibility = std::pow(mu, 0.1) / 10.0;
    optimality = std::max(mu, kSubproblemTolerance);
  }

  /// The objective no longer counts, so the constraints cannot be met.
  [[nodiscard]] bool is_exhausted() const { return mu < 1e-6; }

  /// One over the penalty.
  double mu = 1.0;
  double feasibility = 1.0;
  double optimality = 1.0;
};

}  // namespace sextant::mads
