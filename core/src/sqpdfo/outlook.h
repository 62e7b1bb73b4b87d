// What the models say at the centre: the step, its gain, and what they do not know.
#pragma once

#include "core/src/model/failure_wall.h"
#include "core/src/model/stationarity.h"
#include "core/src/sqpdfo/state.h"

namespace sextant::sqpdfo {

struct Outlook {
  /// Finds the step, and brings the state's merit function up to date with it.
  Outlook(const Observations& observations, const Frame& local_frame, const Surrogate& surrogate,
          State& state);

  [[nodiscard]] Step step_within(double radius, const Vector& penalties) const;
  /// Whether the radius is what ends the step.
  [[nodiscard]] bool fills(double radius) const;
  /// By how much the models expect the merit function to fall.
  [[nodiscard]] double gain_of(const Step& candidate, const Vector& penalties) const;

  const Observations& seen;
  const Frame& frame;
  const Surrogate& model;
  /// The outputs that were observed at the centre.
  Vector outputs;
  bool is_feasible = false;
  std::optional<FailureWall> wall;
  /// The wall is its last row.
  LocalProblem local;

  Step step;
  double gain = 0.0;
  /// Whether the wall holds the step.
  bool is_walled = false;
  /// The weights of the outputs in the Lagrangian, and of their errors in the merit function.
  Vector lagrangian;
  Vector importance;
  Doubt doubt;

  /// The objective's own rate of change, against which its gradient counts as small.
  double rate = 0.0;
  double criticality = 0.0;
  /// Over shorter distances than this, noise hides the curvature.
  double noise_distance = 0.0;
};

}  // namespace sextant::sqpdfo
