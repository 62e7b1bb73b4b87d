// What sqpdfo remembers while it tests a verdict by simulation.
#pragma once

#include <algorithm>
#include <vector>

#include "core/src/numerics/linalg.h"

namespace sextant::sqpdfo {

/// The progress of the probes of one variable. A *probe* is a simulation that moves that variable
/// far on purpose, to see whether a verdict is wrong.
struct Probe {
  /// The signed length of the next or the running probe, in units.
  double length = 0.0;
  /// 2, 1 once this side is done, or 0 once the variable is settled.
  int sides_left = 2;
  /// The evaluation that has yet to be judged, or -1.
  Index index = -1;
  int corrections = 0;
  bool is_at_bound = false;
  /// The predicted and the actual rise of the merit function.
  double predicted_rise = 0.0;
  double rise = 0.0;
  /// Whether the probe before left all outputs exactly as they were.
  bool was_unchanged = false;
  bool was_tried = false;
  bool acts_in_steps = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(length, sides_left, index, corrections, is_at_bound, predicted_rise, rise,
            was_unchanged, was_tried, acts_in_steps);
  }
};

struct Probes {
  /// The centre whose verdict is being tested, or -1.
  Index origin = -1;
  /// A design whose merit is lower by this much refutes the verdict.
  double least_change = 0.0;
  std::vector<Probe> of_variables;
  /// The designs that followed the probes, for the standard errors of a fit.
  Index jacobian_points = 0;

  [[nodiscard]] bool is_probe(Index evaluation) const {
    return std::ranges::find(of_variables, evaluation, &Probe::index) != of_variables.end();
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(origin, least_change, of_variables, jacobian_points);
  }
};

}  // namespace sextant::sqpdfo
