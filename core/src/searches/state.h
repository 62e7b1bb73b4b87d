// All that the supervisor remembers between rounds.
//
// A *local search* pursues one goal from one design. It consists of runs: just one, or with
// discrete variables one more for each set of their values that is tried. A plain campaign has one
// search, and more only if it has to begin again.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "core/src/searches/run.h"

namespace sextant::searches {

/// Minimize one objective, under a limit on the other if there are two.
struct Goal {
  /// 0 or 1.
  Index objective = 0;
  double limit = kInfinity;
  double tolerance = 0.0;

  [[nodiscard]] Index other() const { return 1 - objective; }
  [[nodiscard]] bool has_limit() const { return limit < kInfinity; }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(objective, limit, tolerance);
  }
};

/// The place in a front that a search is to fill.
struct Gap {
  /// The first value of the goal's limit, and how far from that a design may end up.
  double aim = 0.0;
  double leeway = 0.0;
  /// The reduction that is not worth a step once a design has come that near, and whether one has.
  double negligible = 0.0;
  bool is_reached = false;
  /// The end of the gap that is better in the goal's objective, until the search has begun there.
  std::optional<Index> far_end;

  [[nodiscard]] double negligible_reduction(const Parameters& parameters) const {
    return is_reached ? negligible : parameters.negligible_in_gap * negligible;
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(aim, leeway, negligible, is_reached, far_end);
  }
};

/// The part of a search that only discrete variables need.
struct DiscreteProgress {
  /// The designs of all its runs.
  Indices designs;
  /// An evaluation for each set of discrete values whose run has ended.
  Indices tried;
  /// The design around which other values are being tried, and how many have been.
  std::optional<Index> origin;
  int alternatives = 0;
  /// The start of the run that is to give the verdict, while there is one.
  std::optional<Index> last_start;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(designs, tried, origin, alternatives, last_start);
  }
};

struct LocalSearch {
  /// As in Provenance.
  std::int64_t id = 0;
  Goal goal;
  /// Otherwise it pauses once there is little left to gain, or once it will not get below this.
  bool seeks_verdict = false;
  double objective_to_beat = kInfinity;
  /// For a search that fills a place in a front.
  std::optional<Gap> gap;
  Status status = Status::kRunning;

  std::vector<Run> runs;
  /// How many designs its runs have added.
  Index design_count = 0;
  /// Its best design so far, or -1. After a verdict, it is the design that the verdict is about.
  Index best = -1;
  /// Whether it has ever paused or ended, so that its best design is a result.
  bool has_result = false;
  /// Those of the run that has paused or ended last.
  sqpdfo::Merit merit;
  std::string explanation;
  bool may_restart = false;
  DiscreteProgress discrete;

  [[nodiscard]] bool is_running() const { return status == Status::kRunning; }
  [[nodiscard]] bool has_ended() const { return has_result && status > Status::kPaused; }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(id, goal, seeks_verdict, objective_to_beat, gap, status, runs, design_count, best,
            has_result, merit, explanation, may_restart, discrete);
  }
};

/// The part of the state that only a global search uses.
struct Exploration {
  /// The evaluations at which no search has begun yet, but one might.
  Indices candidates;
  /// The number of searches that it has begun, and of sample points since the last.
  int starts = 0;
  int samples = 0;
  /// Whether the model of the whole box has been asked since the last.
  bool has_asked_model = false;
  /// The designs that went to finding optima, and to reaching verdicts on them or filling a front.
  Index spent_finding = 0;
  Index spent_finishing = 0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(candidates, starts, samples, has_asked_model, spent_finding, spent_finishing);
  }
};

struct State {
  /// The first begins at the problem's start.
  std::vector<LocalSearch> searches;
  /// What the first run has learnt of the units, for all later ones.
  bool are_units_known = false;
  Vector units;
  /// The evaluations that the models leave out, sorted: steps that were far too short or too long,
  /// and exploration points that were not needed.
  Indices outliers;
  std::int64_t last_id = 0;
  /// The designs to which a search has gone back, and how often one has begun elsewhere.
  Indices returned_to;
  int restarts = 0;
  Exploration exploration;
  /// The designs of a front from which a search has looked for a better one.
  Indices checked;
  /// The length of the history after the last round.
  Index history_length = 0;

  [[nodiscard]] bool is_any_running() const {
    return std::ranges::any_of(searches, &LocalSearch::is_running);
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(searches, are_units_known, units, outliers, last_id, returned_to, restarts, exploration,
            checked, history_length);
  }
};

}  // namespace sextant::searches
