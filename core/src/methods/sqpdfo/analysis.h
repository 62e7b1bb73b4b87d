// All that the models say at an iterate: the step, its predicted reduction, their own uncertainty,
// and the measures that the stopping tests use. Making it changes nothing.
#pragma once

#include <memory>

#include "core/src/methods/sqpdfo/iterate.h"
#include "core/src/methods/sqpdfo/prior.h"
#include "core/src/model/hidden_constraints.h"
#include "core/src/model/stationarity.h"
#include "core/src/model/surrogate_step.h"

namespace sextant::sqpdfo {

/// What is known of the outputs' noise beyond their stated and printed errors.
struct NoiseBelief {
  /// Whether the models should estimate it. That doubles the work of a fit.
  bool is_suspected = false;
  /// For each output, the largest estimate that counts.
  Vector most_accepted;
  /// Steps stay inside each limit by so many standard deviations of its noise. On a limit, noise
  /// makes some designs look feasible that are not, and one of those would be handed over.
  double margin = 0.0;
};

/// Offsets and lengths are in `frame`. The observations must outlive it.
struct Analysis {
  Analysis(const Observations& all_observations, const Iterate& iterate, LocalFrame local_frame,
           Surrogate surrogate, const Prior& prior, const NoiseBelief& noise);
  Analysis(const Analysis&) = delete;

  [[nodiscard]] const ReducedProblem& problem() const { return observations.problem(); }
  [[nodiscard]] SurrogateStep step_within(double radius) const;
  /// The same, with each inequality's limits moved further inwards by its margin.
  [[nodiscard]] SurrogateStep step_within(double radius, const Vector& margins) const;
  /// Whether the step is nearly as long as the radius, so that the radius is what ends it.
  [[nodiscard]] bool reaches_radius() const;
  /// The reduction of the merit function that the models predict for a step.
  [[nodiscard]] double reduction_of(const Step& candidate) const;
  /// What may be left to gain: the step's reduction, and what the gradient's error may hide.
  [[nodiscard]] double gain() const;
  /// The violated constraints that give no hint of where they hold: flags, and constant outputs.
  [[nodiscard]] Indices constraints_without_slope() const;

  const Observations& observations;
  const Parameters& parameters;
  const Index centre;
  const LocalFrame frame;
  const Surrogate model;
  /// The outputs that were observed at the centre, and by how much they violate the constraints.
  const Vector outputs;
  const Vector violations;
  const bool is_feasible;
  const std::vector<HiddenConstraint> hidden_constraints;
  /// The quadratics that steps stay inside: the posterior means, and after blocked steps also some
  /// samples.
  std::vector<Quadratic> boundaries;
  /// The subproblem. Its rows hold the discrete variables at their values, and the last rows are
  /// the linearizations of the hidden constraints.
  LocalProblem local;
  /// For each constraint, what NoiseBelief::margin amounts to.
  Vector noise_margins;

  /// These four are those of the iterate, brought up to date with the models.
  Merit merit;
  TrustRegion region;
  double first_violation;
  int rounds_below_noise;

  Step step;
  double predicted_reduction = 0.0;
  /// Whether a hidden constraint is active at the step.
  bool is_at_hidden_constraint = false;
  /// The weights of the functions' errors in the merit function, and those of the modelled outputs.
  Vector error_weights;
  Vector output_weights;
  /// The gradient of the Lagrangian, and its error.
  Vector lagrangian_slopes;
  GradientError gradient_error;
  /// The objective's own rate of change, against which its gradient counts as small.
  double rate = 0.0;
  double criticality = 0.0;

 private:
  void add_hidden_constraints();
  /// Returns the lifted step, if the formulas have kinks.
  std::optional<LiftedStep> find_step(const NoiseBelief& noise);
  /// Takes a smooth problem with its solution, and the penalty on each of its constraints.
  void measure_stationarity(const Surrogate& smooth, const LocalProblem& subproblem,
                            const Step& solution, const Vector& penalties);
  void measure_size();
};

/// Null unless the successful evaluations span the space. Throws NumericalBreakdown.
[[nodiscard]] std::unique_ptr<const Analysis> analyze(const Observations& observations,
                                                      const Iterate& iterate, const Prior& prior,
                                                      const NoiseBelief& noise);

/// Gives the iterate what the analysis has brought up to date.
void adopt(const Analysis& analysis, Iterate& iterate);

}  // namespace sextant::sqpdfo
