// The initial sample: the designs of a search that has no model yet.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/numerics/random.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Whether there is no success yet, or a shifted stencil still lacks a design.
[[nodiscard]] bool is_initial_sample_incomplete(const Observations& observations,
                                                const State& state);

/// Corrects the state's units by the stencil's results. There must be a centre. Returns true while
/// that needs further designs, which it adds or waits for.
bool update_units(const Observations& observations, State& state, Batch& batch);

/// Adds the start and a stencil around it. As long as every simulation has failed, it adds
/// exploration points in all directions instead.
void add_initial_sample(const Observations& observations, State& state, Random& random,
                        Batch& batch);

}  // namespace sextant::sqpdfo
