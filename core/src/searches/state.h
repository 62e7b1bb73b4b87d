// All that the searches on one history remember between rounds.
//
// A *local search* pursues one goal from one design. It consists of *runs* of sqpdfo: just one, or
// with discrete variables one more for each set of their values that is tried.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "core/src/methods/sqpdfo/state.h"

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

struct Run {
  sqpdfo::State state;
  /// The evaluation at which it begins; -1 for the first run, which chooses its own.
  Index start = -1;
  /// The evaluations that may become its centre, sorted.
  Indices own;
  /// Whether its steps may change discrete variables.
  bool changes_discrete = false;
  /// Whether it tries other discrete values than the best, and so only matters if it beats that.
  bool is_alternative = false;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(state, start, own, changes_discrete, is_alternative);
  }
};

/// What a search is to achieve before it ends.
enum class Stage : std::uint8_t {
  /// The models promise less than LocalSearch::negligible.
  kDescent,
  /// No neighbouring discrete values are better, and a stopping test of sqpdfo has been verified.
  kVerdict,
};

enum class Status : std::uint8_t {
  kRunning,
  /// It has finished its descent, and can be taken further.
  kPaused,
  kConverged,
  kInfeasible,
  kStalled,
  /// It was heading for the result of another search.
  kMerged,
};

/// The place in a front that a search is to fill.
struct Gap {
  /// The first value of the goal's limit, and how far from that a design may end up.
  double aim = 0.0;
  double leeway = 0.0;
  /// LocalSearch::negligible, once a design has come that near.
  double negligible = 0.0;
  /// The end of the gap that is better in the goal's objective, until the search has begun there.
  Index far_end = -1;
  /// The designs that the search had when it began there.
  Index designs_before = 0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(aim, leeway, negligible, far_end, designs_before);
  }
};

struct LocalSearch {
  Goal goal;
  Stage stage = Stage::kDescent;
  Status status = Status::kRunning;
  /// The reduction that is not worth a step before the verdict. If it is 0, `negligible_share` of
  /// the objective's size is.
  double negligible = 0.0;
  double negligible_share = 0.0;
  /// It pauses early if it will not get below this.
  double objective_to_beat = kInfinity;
  /// Has a leeway only if the search is for a gap.
  Gap gap;

  std::vector<Run> runs;
  /// The evaluations of all its runs, sorted, and the best of them, or -1.
  Indices own;
  Index best = -1;
  /// Whether it has ever paused or ended, so that its best design is a result.
  bool has_result = false;
  /// That of sqpdfo's verdict.
  std::string explanation;

  /// An evaluation for each set of discrete values whose run has ended.
  Indices tried;
  /// The design around which other values are being tried, and how many have been.
  Index alternatives_origin = -1;
  int alternatives_count = 0;
  /// Whether its one run is the last, on the problem with the discrete variables fixed.
  bool is_fixed = false;

  [[nodiscard]] bool is_running() const { return status == Status::kRunning; }
  [[nodiscard]] bool is_for_gap() const { return gap.leeway > 0.0; }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(goal, stage, status, negligible, negligible_share, objective_to_beat, gap, runs, own,
            best, has_result, explanation, tried, alternatives_origin, alternatives_count,
            is_fixed);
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
  /// What the first run has learnt of the units, for all later ones. As in sqpdfo::State.
  bool are_units_known = false;
  Vector units;
  Indices outliers;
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
    archive(searches, are_units_known, units, outliers, exploration, checked, history_length);
  }
};

}  // namespace sextant::searches
