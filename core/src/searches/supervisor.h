// Owns the local searches: it decides which of them begin and go on, and how they share a round.
#pragma once

#include "core/src/searches/front_search.h"
#include "core/src/searches/multistart.h"

namespace sextant::searches {

/// Gives an empty state its first search, from the best design of the history or else from the
/// problem's start. The checkpoint is one that could not be resumed.
void begin_campaign(Round& round, std::string_view checkpoint);

class Supervisor {
 public:
  explicit Supervisor(Round& round);

  /// Adds designs to the round until it is full, or all searches wait or have ended.
  void fill_round();

 private:
  void advance_search(std::size_t index);
  [[nodiscard]] Index share_of(const LocalSearch& search) const;
  /// Each of these returns whether it has begun or resumed a search, or added a design.
  bool begin_more();
  bool begin_more_for_optima(Multistart& multistart);
  bool begin_more_for_front(FrontSearch& front);

  Round& round_;
  SharedHistory& history_;
  std::optional<Multistart> multistart_;
  std::optional<FrontSearch> front_;
  /// By search: whether it has had its turn in this round.
  std::vector<bool> has_had_turn_;
};

}  // namespace sextant::searches
