// What a user is told of a campaign that is too large for the memory, or slow for the method.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "common/spec/definition.h"
#include "sextant/footprint.h"

namespace sextant {

/// The memory that a campaign takes in its coordinator.
struct MemoryNeed {
  /// With room for the results that are still on their way.
  [[nodiscard]] double bytes_of_history() const { return 1.25 * history; }
  [[nodiscard]] double bytes() const { return bytes_of_history() + round.bytes; }

  RoundCost round;
  double history = 0.0;
};

/// Such as "1.2 GB".
[[nodiscard]] std::string format_bytes(double bytes);

/// Ends the sentence that says what is lacking.
inline constexpr const char* kCureForLittleMemory =
    "run the coordinator where it has more memory, such as in a job of coordinator.sbatch with a "
    "greater --mem. $SEXTANT_MEMORY overrides the figure that Sextant has found";

/// For one that needs more than the `available` bytes: the figures and the cure.
[[nodiscard]] std::string lack_of_memory(const Definition& definition, const MemoryNeed& need,
                                         double available);

/// If the method will take over a minute for a round.
[[nodiscard]] std::optional<std::string> note_on_slow_rounds(const Definition& definition,
                                                             const RoundCost& cost);

}  // namespace sextant
