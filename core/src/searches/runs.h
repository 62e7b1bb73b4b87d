// Begins and advances the runs of sqpdfo of which local searches consist.
#pragma once

#include "core/src/searches/shared_history.h"

namespace sextant::searches {

/// What the functions of this folder work on, during one round.
struct Round {
  State& state;
  SharedHistory& history;
  std::string trace = {};
};

/// Adds a run that begins at an evaluation, which may be pending. The radius is in units.
Run& add_run(Round& round, LocalSearch& search, Index start, double radius);

/// Adds a search with one run to the state. The search has its goal and its stage already.
LocalSearch& begin_search(Round& round, LocalSearch search, Index start, double radius);

/// Lets a run add designs until `share` of its own are pending. Returns its stop if it has ended.
/// The scope needs no `own`.
std::optional<Stop> advance_run(Round& round, LocalSearch& search, Run& run,
                                const sqpdfo::Sqpdfo& method, sqpdfo::Scope scope, Index share);

/// The reduction that is not worth a step before the search's verdict.
[[nodiscard]] double negligible_reduction(const Round& round, const LocalSearch& search);

/// The distance between two eligible evaluations, in units.
[[nodiscard]] double distance_between(const Round& round, Index a, Index b);

/// Gives the search the status and the explanation of its last run's stop.
void end_search(LocalSearch& search, const Stop& stop);

}  // namespace sextant::searches
