// Tries to refute a verdict by simulation: each variable is moved far enough to matter, with the
// others where the models want them.
#pragma once

#include "core/src/methods/sqpdfo/outlook.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Adds the probes that are still needed. False once every variable has been settled.
bool add_probes(const Outlook& outlook, State& state, Batch& batch);

}  // namespace sextant::sqpdfo
