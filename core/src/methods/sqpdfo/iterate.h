// All that the local solver remembers between rounds. The models are fitted afresh from the
// evaluations.
#pragma once

#include <optional>
#include <vector>

#include "core/src/methods/sqpdfo/merit.h"
#include "core/src/methods/sqpdfo/metric.h"
#include "core/src/methods/sqpdfo/trust_region.h"

namespace sextant::sqpdfo {

/// A step whose result has not been judged yet.
struct PendingStep {
  Index index = 0;
  /// The centre from which it was taken.
  Index origin = 0;
  double length = 0.0;
  /// What the models predicted. The two are kept apart, since the penalties may change before the
  /// result is in.
  double objective_reduction = 0.0;
  Vector violation_reductions;
  /// Whether the gradient's standard error, over the step's length, was below that prediction.
  bool had_accurate_slopes = false;
  bool was_at_hidden_constraint = false;

  [[nodiscard]] double predicted_reduction(const Merit& merit) const {
    return objective_reduction + merit.penalties.dot(violation_reductions);
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(index, origin, length, objective_reduction, violation_reductions, had_accurate_slopes,
            was_at_hidden_constraint);
  }
};

struct Iterate {
  /// Judges the finished steps by the ratio test, and moves the centre to the best of them and of
  /// the `others`. There must be a merit function.
  void take_results(const Observations& observations, const Indices& others);
  /// Goes on with this radius, after a reduction that the models did not predict.
  void reset_progress(double radius);

  [[nodiscard]] double merit_of(const Observations& observations, Index evaluation) const {
    return merit.value().value(observations.problem(), observations.outputs(evaluation));
  }
  /// Whether it can belong to a problem and a history of these sizes.
  [[nodiscard]] bool fits(Index dimension, Index constraint_count, Index history_length) const;

  /// The evaluation around which the models are built.
  Index centre = 0;
  Metric metric;
  TrustRegion region;
  /// None before the first models.
  std::optional<Merit> merit;
  /// The sum of the constraints' violations at the first models and of their changes over one unit.
  /// Divergence is measured against it.
  double first_violation = kInfinity;
  std::vector<PendingStep> steps;
  /// Rounds in a row without a step that the models were good enough for.
  int rounds_without_step = 0;
  /// Rounds whose predicted reduction was below the noise, since the last actual one beyond it.
  int rounds_below_noise = 0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(centre, metric, region, merit, first_violation, steps, rounds_without_step,
            rounds_below_noise);
  }
};

}  // namespace sextant::sqpdfo
