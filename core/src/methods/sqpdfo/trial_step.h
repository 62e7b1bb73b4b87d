// The trust-region step from the centre, with all that the models say about it: its predicted
// reduction, their own uncertainty, and the measures that the stopping tests use.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/model/hidden_constraints.h"
#include "core/src/model/stationarity.h"
#include "core/src/model/surrogate_step.h"

namespace sextant::sqpdfo {

struct TrialStep {
  /// Computes the step. It also updates the state's weights, penalties and merit noise, and may
  /// widen its radius.
  TrialStep(const Observations& all_observations, const LocalFrame& local_frame,
            const Surrogate& surrogate, State& state, Random& random);

  [[nodiscard]] Step step_within(double radius) const;
  /// The same, inside a random sample from the hidden constraints' posterior, as in Thompson
  /// sampling.
  [[nodiscard]] Step step_within_sampled_boundaries(double radius, Random& random) const;
  /// The nearest offset that is inside the rows and the hidden constraints' posterior means.
  [[nodiscard]] Vector inside_hidden_constraints(const Vector& offset) const;
  /// Whether the step is nearly as long as this radius, so that the radius is what ends it.
  [[nodiscard]] bool reaches(double radius) const;
  /// The reduction of the merit function that the models predict for a step.
  [[nodiscard]] double reduction_of(const Step& candidate, const Vector& penalties) const;
  /// The violated constraints that give no hint of where they hold: flags, and constant outputs.
  [[nodiscard]] Indices constraints_without_slope() const;

  const Observations& observations;
  const LocalFrame& frame;
  const Surrogate& model;
  Index centre;
  /// The outputs that were observed there.
  Vector outputs;
  bool is_feasible = false;
  std::vector<HiddenConstraint> hidden_constraints;
  /// The quadratics that steps stay inside: the posterior means, and after blocked steps also some
  /// samples.
  std::vector<Quadratic> boundaries;
  /// The subproblem. Its rows hold the discrete variables at their values, and the last rows are
  /// the linearizations of the hidden constraints.
  LocalProblem local;

  Step step;
  double predicted_reduction = 0.0;
  /// Whether a hidden constraint is active at the step.
  bool is_at_hidden_constraint = false;
  /// If one is: the best step inside sampled boundaries, and its predicted reduction. That is what
  /// their uncertainty may hide.
  Step sampled_step;
  double sampled_reduction = 0.0;
  /// The weights of the functions' errors in the merit function, and those of the modelled outputs.
  Vector error_weights;
  Vector output_weights;
  /// The gradient of the Lagrangian, and its error.
  Vector lagrangian_slopes;
  GradientError gradient_error;

  /// The length of the objective's gradient.
  double slope = 0.0;
  /// The objective's own rate of change, against which its gradient counts as small.
  double rate = 0.0;
  double criticality = 0.0;
  /// Over shorter distances than this, noise hides the curvature.
  double noise_distance = 0.0;

 private:
  void add_hidden_constraints(int samples, Random& random);
  [[nodiscard]] SurrogateStep step_inside(const std::vector<Quadratic>& limits,
                                          double radius) const;
  /// Sets the step, its predicted reduction and the error weights. Returns the lifted step, if the
  /// formulas have kinks.
  std::optional<LiftedStep> find_step(State& state);
  /// Takes a smooth problem with its solution, and the penalty on each of its constraints.
  void measure_stationarity(const Surrogate& smooth, const LocalProblem& problem,
                            const Step& solution, const Vector& penalties, double radius);
  void find_sampled_step(const State& state, Random& random);
};

}  // namespace sextant::sqpdfo
