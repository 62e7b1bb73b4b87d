// Classifies the constraints by their values: smooth, a flag, or clipped at the limit.
#pragma once

#include <cstdint>
#include <vector>

#include "core/src/numerics/linalg.h"

namespace sextant {

class Observations;

enum class OutputKind : std::uint8_t {
  kSmooth,
  /// Says only whether it holds, or counts what does not: 0 or 1.
  kFlag,
  /// Stays on its limit wherever it holds: max(0, stress - 250).
  kClippedBelow,
  kClippedAbove,
};

[[nodiscard]] constexpr bool is_clipped(OutputKind kind) {
  return kind == OutputKind::kClippedBelow || kind == OutputKind::kClippedAbove;
}

/// One for each output. A constraint counts as smooth until it has both held and been violated.
[[nodiscard]] std::vector<OutputKind> classify_outputs(const Observations& observations);

/// Whether an evaluation that succeeded violates the constraint that is this output.
[[nodiscard]] bool violates(const Observations& observations, Index evaluation, Index output);

/// How many flags an evaluation that succeeded violates.
[[nodiscard]] Index violated_flags(const Observations& observations, Index evaluation);

/// Whether a move from `origin`, which succeeded, crossed a hidden constraint: the evaluation
/// failed, or violates more flags than the origin does.
[[nodiscard]] bool is_blocked(const Observations& observations, Index origin, Index evaluation);

}  // namespace sextant
