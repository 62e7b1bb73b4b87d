// Which designs are simulated for the interpolation set, and which of them it keeps.
#pragma once

#include "core/src/methods/classic/trial_step.h"

namespace sextant::classic {

/// A set within this distance of the centre gives gradients that are accurate to the tolerance, or
/// as accurate as the noise allows.
[[nodiscard]] double small_distance(const Oracle& oracle, const State& state);

/// Samples a new set around the centre. The first set has n + 1 designs and later ones 2n + 1, or
/// more if slots would otherwise be idle.
void sample_set(Oracle& oracle, Index width, State& state);

/// The criticality step: one move towards a set that is small and well poised. Returns false if the
/// set is that already.
bool improve_set(Oracle& oracle, const LocalModels& local, State& state);

/// Simulates the trial design and, in spare slots, designs around it, where the next models will be
/// built if the step is accepted. Returns those that succeeded, by rising merit.
[[nodiscard]] Indices simulate_round(Oracle& oracle, Index width, const LocalModels& local,
                                     const TrialStep& trial, const State& state);

/// The part of the papers' step 6 that updates the set. Returns whether the round's best design
/// entered it.
bool update_set(const Oracle& oracle, const LocalModels& local, const TrialStep& trial,
                const Indices& round, bool is_successful, State& state);

}  // namespace sextant::classic
