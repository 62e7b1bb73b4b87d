// A *run* takes one iterate of the local solver through named phases, until it ends or pauses.
#pragma once

#include <string>

#include "core/src/methods/sqpdfo/discrete_steps.h"
#include "core/src/searches/direct_search.h"
#include "core/src/searches/noise_test.h"
#include "core/src/searches/slope_test.h"
#include "core/src/searches/verification.h"

namespace sextant::searches {

enum class Phase : std::uint8_t {
  /// The start, and steps along each variable until its unit is known. Only the first run has it.
  kScaling,
  /// Steps and geometry points.
  kDescent,
  /// Descent, with a design that tells noise from a model that fits badly.
  kNoiseTest,
  /// Designs that could refute a verdict.
  kVerification,
  /// Polls, which need no local model.
  kDirectSearch,
};

struct Run {
  [[nodiscard]] bool fits(Index dimension, Index constraint_count, History history) const;

  Phase phase = Phase::kDescent;
  /// Its centre is at first the run's start, which may be pending.
  sqpdfo::Iterate iterate;
  /// Its designs that are pending, or that no merit function has ranked yet.
  Indices awaited;
  NeighbourCache neighbours;
  NoiseTest noise;
  /// The latest centre at which the outputs were seen to jump, while the run is near it.
  std::optional<Index> jump;
  DirectSearch direct_search;
  /// From the first verdict at a centre until a better design refutes it.
  std::optional<Verification> verification;
  /// Whether its steps may change discrete variables.
  bool changes_discrete = false;
  /// Whether it tries other discrete values than the best, and so only matters if it beats that.
  bool is_alternative = false;
  /// For an alternative with other options than the best.
  std::optional<SlopeTest> slope_test;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(phase, iterate, awaited, neighbours, noise, jump, direct_search, verification,
            changes_discrete, is_alternative, slope_test);
  }
};

/// How far a run is to go.
struct Scope {
  /// Otherwise it pauses once the models promise less than this share of the objective's size, or
  /// than this reduction, or say that it will find no feasible design below this objective.
  bool seeks_verdict = true;
  double negligible_share = 0.0;
  double negligible = 0.0;
  double objective_to_beat = kInfinity;
  /// If this is set, steps may move discrete variables to values that it does not exclude.
  sqpdfo::Exclusion is_excluded;
  /// Whether a restart would follow `infeasible`. That is a harder test than any probe.
  bool restart_follows = false;
};

enum class Status : std::uint8_t {
  kRunning,
  /// It has finished its descent, and can be taken further.
  kPaused,
  kConverged,
  kInfeasible,
  kStalled,
  /// It has no result of its own: it was heading for that of another search, or it diverged.
  kAbandoned,
};

struct Ending {
  Status status = Status::kPaused;
  std::string explanation = {};
  /// Whether a search from another design might get further.
  bool may_restart = false;
};

/// How near the budget's end is.
enum class Horizon : std::uint8_t {
  kLong,
  /// The campaign will probably end on its budget, and not on a verdict.
  kShort,
  /// The results of this round will come too late to lead to much else.
  kEnding,
};

/// One turn of a run. The references are to what the round shares.
struct Turn {
  const Observations& observations;
  const sqpdfo::Prior& prior;
  const Scope& scope;
  Batch& batch;
  Horizon horizon = Horizon::kLong;
  std::string trace = {};
};

/// For a run that is past kScaling. It adds designs to the batch, or waits for pending ones, or
/// ends. If it does none of these, it has a step with a stored result, and needs another turn.
[[nodiscard]] std::optional<Ending> take_turn(Turn& turn, Run& run);

}  // namespace sextant::searches
