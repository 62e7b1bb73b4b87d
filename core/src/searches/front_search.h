// The search for a front. Each objective is minimized alone, which gives the front's two ends. Then
// the largest gap is halved again and again, by minimizing one objective under a limit on the
// other.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

class FrontSearch {
 public:
  explicit FrontSearch(Round& round)
      : round_(round), history_(round.history), parameters_(round.parameters) {}

  /// For a search in a gap, before each of its rounds: any design near its aim will do, so the
  /// limit follows the search.
  void adjust_limit(LocalSearch& search) const;
  /// Pauses a search in a gap that has had too many designs, and returns whether it did.
  bool give_up(LocalSearch& search) const;
  /// For one that has paused. Returns true if it goes on, since it has not reached the gap.
  bool try_again(LocalSearch& search);

  /// Begins searches for an end that is not known, else in the largest gaps that are longer than
  /// the resolution and this share of the front's extent. False if there is none.
  bool begin_searches(double least_length = 0.0);
  /// Once nothing else is left: takes the ends on to their verdicts, checks each design of the
  /// front, and tries the discrete values next to them. False if that is done.
  bool finish();

  /// The largest gap that is left, as a share of the front's extent.
  [[nodiscard]] double resolution() const;

 private:
  /// The part of the plane between two neighbours in which a further design of the front may lie.
  struct OpenGap {
    /// By objective, the neighbour that is better in it.
    std::array<Index, 2> ends = {};
    Objectives lower;
    Objectives upper;
    /// Its sides as shares of the front's extent.
    Objectives sides;
    Index parts = 1;

    [[nodiscard]] double length() const { return sides.matrix().norm(); }
  };

  /// The results of all searches that none of the others dominates.
  [[nodiscard]] Indices results() const;
  [[nodiscard]] std::vector<OpenGap> open_gaps(double least_length) const;
  /// Cuts off what searches have found to be empty. Returns false if one is still running there.
  bool narrow(OpenGap& gap, const Objectives& extent) const;
  void begin_in(const OpenGap& gap);
  bool check_designs();
  bool try_neighbouring_values();

  Round& round_;
  SharedHistory& history_;
  const Parameters& parameters_;
};

}  // namespace sextant::searches
