// Audet and Dennis's progressive barrier: a feasible and an infeasible incumbent.
#pragma once

#include <cstdint>

#include "core/src/stepwise/oracle.h"

namespace sextant::mads {

/// The objective, and h: the sum of the squared violations, or 0 within the tolerances.
struct Rank {
  double objective = kInfinity;
  double violation = kInfinity;

  [[nodiscard]] static Rank of(const ReducedProblem& problem, const Vector& outputs);
  [[nodiscard]] bool dominates(const Rank& other) const;
};

enum class Progress : std::uint8_t {
  kNone,
  /// Less violation than the infeasible incumbent, at a worse objective.
  kImproving,
  kDominating,
};

struct Barrier {
  /// The feasible incumbent, unless the other has a clearly better objective.
  [[nodiscard]] Index primary(const Oracle& oracle) const;
  /// The other incumbent, or -1.
  [[nodiscard]] Index secondary(const Oracle& oracle) const;

  /// Makes the design an incumbent if the barrier's rules accept it, and returns the kind of
  /// progress.
  Progress update(const Oracle& oracle, Index index);

  /// Indices in the history, or -1. The infeasible incumbent's violation is the barrier's
  /// threshold.
  Index feasible = -1;
  Index infeasible = -1;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(feasible, infeasible);
  }
};

}  // namespace sextant::mads
