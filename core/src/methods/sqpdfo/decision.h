// What to do at an iterate: the stopping tests, and the choice between a step and better models.
#pragma once

#include "core/src/methods/sqpdfo/analysis.h"

namespace sextant::sqpdfo {

enum class Action : std::uint8_t { kStep, kImproveModel, kStationary, kInfeasible, kNoProgress };

/// Why descent has ended.
enum class Cause : std::uint8_t {
  kNone,
  // Of kStationary.
  kFirstOrder,
  kNoiseFloor,
  kNotWorthwhile,
  // Of kNoProgress.
  kUnbounded,
  kDiverged,
  kNoSlope,
  kHiddenConstraint,
  kErrorsHideSteps,
  kInaccurateModels,
  kCollapsedRadius,
};

struct Decision {
  Action action = Action::kStep;
  Cause cause = Cause::kNone;
  /// For kImproveModel: the directions in which to sample, the most valuable first.
  Matrix directions = {};

  /// Whether it is a claim about the problem, which so far rests on the models alone.
  [[nodiscard]] bool is_verdict() const {
    return action == Action::kStationary || action == Action::kInfeasible;
  }
  /// Whether the models have failed, for no known reason.
  [[nodiscard]] bool is_stall() const {
    return cause == Cause::kErrorsHideSteps || cause == Cause::kInaccurateModels ||
           cause == Cause::kCollapsedRadius;
  }
  [[nodiscard]] bool ends_descent() const { return is_verdict() || action == Action::kNoProgress; }
};

/// What Settings::worthwhile amounts to at a design that is feasible. Otherwise it is 0.
[[nodiscard]] double worthwhile_gain(const Observations& observations, Index evaluation);

/// The analysis must be that of this iterate.
[[nodiscard]] Decision decide(const Analysis& analysis, const Iterate& iterate);

}  // namespace sextant::sqpdfo
