// Begins the runs of which local searches consist, and gives them their turns on the shared
// history.
#pragma once

#include "core/src/searches/shared_history.h"

namespace sextant::searches {

/// What the functions of this folder work on, during one round.
struct Round {
  State& state;
  SharedHistory& history;
  Horizon horizon = Horizon::kLong;
  const Parameters& parameters = parameters_of(history.problem());
};

/// A run that begins at an evaluation, which may be pending. The radius is in units.
[[nodiscard]] Run run_from(Round& round, const Goal& goal, Index start, double radius);

/// Adds a search with one such run to the state. The search has its goal already.
LocalSearch& begin_search(Round& round, LocalSearch search, Index start, double radius);

/// Lets a run add up to `wanted` designs. Returns its ending, if it has one.
std::optional<Ending> advance_run(Round& round, LocalSearch& search, Run& run, const Scope& scope,
                                  Index wanted);

/// The designs of a search that have no result yet.
[[nodiscard]] Index count_pending(const Round& round, const LocalSearch& search);

/// The distance between two eligible evaluations, in units.
[[nodiscard]] double distance_between(const Round& round, Index a, Index b);

/// Pauses or ends the search as its run did.
void end_search(LocalSearch& search, const Run& run, Ending ending);

}  // namespace sextant::searches
