// What the models say at the centre: the step, its gain, and what they do not know.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/model/edges.h"
#include "core/src/model/stationarity.h"

namespace sextant::sqpdfo {

struct Outlook {
  /// Finds the step, and brings the state's merit function up to date with it.
  Outlook(const Observations& observations, const Frame& local_frame, const Surrogate& surrogate,
          State& state, Random& random);

  [[nodiscard]] Step step_within(double radius) const;
  /// The same, were the edges as a random draw from what is believed of them.
  [[nodiscard]] Step step_within_drawn_edges(double radius, Random& random) const;
  /// The nearest offset that is inside the rows and the edges' means.
  [[nodiscard]] Vector inside_edges(const Vector& offset) const;
  /// Whether the radius is what ends the step.
  [[nodiscard]] bool fills(double radius) const;
  /// By how much the models expect the merit function to fall.
  [[nodiscard]] double gain_of(const Step& candidate, const Vector& penalties) const;
  /// The violated constraints that give no hint of where they hold: flags, and constant outputs.
  [[nodiscard]] Indices constraints_without_slope() const;

  const Observations& seen;
  const Frame& frame;
  const Surrogate& model;
  Index centre;
  /// The outputs that were observed there.
  Vector outputs;
  bool is_feasible = false;
  std::vector<Edge> edges;
  /// What steps keep inside of.
  std::vector<Quadratic> faces;
  /// The edges' tangents are its last rows.
  LocalProblem local;

  Step step;
  double gain = 0.0;
  /// Whether an edge holds the step.
  bool is_held_by_edge = false;
  /// Then: a step within drawn edges, and what the doubt about them may hide.
  Step drawn_step;
  double edge_gain = 0.0;
  /// The weights of the outputs in the Lagrangian, and of their errors in the merit function.
  Vector lagrangian;
  Vector importance;
  Doubt doubt;

  /// The objective's own rate of change, against which its gradient counts as small.
  double rate = 0.0;
  double criticality = 0.0;
  /// Over shorter distances than this, noise hides the curvature.
  double noise_distance = 0.0;

 private:
  void add_edges(int draws, Random& random);
  void find_drawn_step(const State& state, Random& random);
};

}  // namespace sextant::sqpdfo
