// Moves the centre and the radius by the results that have come in.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/methods/sqpdfo/trial_step.h"
#include "core/src/model/output_models.h"

namespace sextant::sqpdfo {

/// Updates the radius by the ratio test on the finished steps, and moves the centre to the best of
/// all new designs.
void update_centre_and_radius(const Observations& observations, State& state);

/// Shortens the trust region along the variables in which the weighted outputs curve most.
void update_shape(const OutputModels& models, const Vector& weights, State& state);

/// A fit may move a variable to a hundredth of its start. Its unit then follows, for as long as the
/// radius has to be short.
void shrink_units(const TrialStep& trial, State& state);

}  // namespace sextant::sqpdfo
