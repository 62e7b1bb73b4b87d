// Decides which searches begin and go on, how they share a round, and what they have shown.
#pragma once

#include "core/src/searches/front_search.h"
#include "core/src/searches/multistart.h"

namespace sextant::searches {

/// One search, from the best design of the history or else from the problem's start.
[[nodiscard]] State initial_state(const SharedHistory& history);

class Planner {
 public:
  explicit Planner(Round& round);

  /// Adds designs to the round until it is full, or all searches wait or have ended.
  void fill_round();
  /// For a round that has stayed empty while nothing is pending.
  [[nodiscard]] Stop verdict() const;

 private:
  void advance_search(std::size_t index);
  [[nodiscard]] Index share_of(const LocalSearch& search) const;
  /// Each of these returns whether it has begun or resumed a search, or added a design.
  bool begin_more();
  bool begin_more_for_optima(Multistart& multistart);
  bool begin_more_for_front(FrontSearch& front);
  bool search_from_best();
  bool restart_if_infeasible();

  [[nodiscard]] bool is_global() const {
    return history_.problem().settings.search == Search::kGlobal;
  }
  [[nodiscard]] bool is_any_running() const;
  [[nodiscard]] Stop verdict_on_best_search() const;
  [[nodiscard]] Stop verdict_on_front() const;

  Round& round_;
  SharedHistory& history_;
  std::optional<Multistart> multistart_;
  std::optional<FrontSearch> front_;
  /// By search: whether it has had its turn in this round.
  std::vector<bool> has_had_turn_;
};

}  // namespace sextant::searches
