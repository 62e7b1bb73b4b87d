// What a run says: why it has ended, and a line for the trace.
#pragma once

#include "core/src/searches/run.h"

namespace sextant::searches {

/// The ending of a run that cannot go on, for the cause given.
[[nodiscard]] Ending stalled(const std::string& cause);

/// For a problem that leaves one design, or that asks only for a feasible one and has it.
[[nodiscard]] std::optional<Ending> ending_without_model(const Observations& observations);

/// For a decision that ends descent, once the later phases have found nothing better. A verdict
/// becomes `stalled` if they have shown steps, jumps, kinks or a plateau.
[[nodiscard]] Ending ending_for(const sqpdfo::Decision& decision, const sqpdfo::Analysis& analysis,
                                const Run& run);

[[nodiscard]] std::string describe(const sqpdfo::Analysis& analysis, const Run& run);

}  // namespace sextant::searches
