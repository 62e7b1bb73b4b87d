// The interpolation models at the centre, and the composite step on them.
#pragma once

#include "core/src/methods/classic/state.h"
#include "core/src/methods/classic/variants.h"

namespace sextant::classic {

/// The models at the centre.
struct LocalModels {
  Interpolation system;
  Vector outputs;
  Quadratics models;
  Linearization linear;
};

/// Also updates the merit function's weights and the first-order residual in the state.
[[nodiscard]] LocalModels build_models(const Oracle& oracle, Interpolation system, State& state);

struct TrialStep {
  Vector step;
  double predicted_reduction = 0.0;
};

/// Byrd and Omojokun's step. Also updates the merit function's penalty, so that the step lowers it.
[[nodiscard]] TrialStep compute_trial_step(const Variant& variant, const ReducedProblem& problem,
                                           const LocalModels& local, State& state);

}  // namespace sextant::classic
