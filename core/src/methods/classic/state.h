// All that sqpdfo-classic and ecdfo remember between steps.
#pragma once

#include <string>

#include "core/src/methods/classic/interpolation.h"
#include "core/src/problem/text.h"
#include "core/src/stepwise/merit.h"

namespace sextant::classic {

struct State {
  static State initial(const Oracle& oracle, Index origin) {
    const double radius = oracle.problem().settings.initial_radius.value_or(1.0);
    return {.set = {{origin}, {0}},
            .radius = radius,
            .sampling_distance = radius,
            .merit = Merit::initial(oracle.problem())};
  }

  [[nodiscard]] bool fits(const ReducedProblem& problem) const {
    return set.fits(problem.dimension()) && radius > 0.0 && sampling_distance > 0.0 &&
           iterations >= 0 && merit.fits(problem);
  }

  [[nodiscard]] std::string describe() const {
    return std::to_string(set.count()) + " points, radius " + number_text(radius, 2) +
           ", residual " + number_text(residual, 2) + ", penalty " + number_text(merit.penalty, 2);
  }

  /// Leaves only the centre, so that the next step samples around it.
  void discard_set(double distance) {
    set = {{set.centre()}, {0}};
    sampling_distance = distance;
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(set, radius, sampling_distance, merit, residual, iterations, has_moved, last_refined,
            last_stall);
  }

  InterpolationSet set;
  double radius = 0.0;
  double sampling_distance = 0.0;
  Merit merit;
  double residual = 1.0;
  Index iterations = 0;
  bool has_moved = false;
  /// The centre around which the criticality test last sampled, or -1.
  Index last_refined = -1;
  /// The centre from which no step succeeded when that last happened, or -1.
  Index last_stall = -1;
};

}  // namespace sextant::classic
