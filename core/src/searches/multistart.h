// The global search. It samples the box, and begins local searches at designs that have no better
// one nearby, as multi-level single linkage does, and where a model of the whole box is promising.
#pragma once

#include "core/src/searches/box.h"

namespace sextant::searches {

class Multistart {
 public:
  explicit Multistart(Round& round) : round_(round), box_(round.history) {}

  /// Ends the search if it has come near the better result of another, and returns whether it did.
  bool merge(LocalSearch& search) const;

  /// Whether finding optima has had more than its share of the designs so far.
  [[nodiscard]] bool is_finishing_due() const;
  /// Whether further searches are unlikely to find another optimum.
  [[nodiscard]] bool has_found_all() const;
  /// Adds a sample point or begins a search. False if it can do neither now.
  bool explore();
  /// Adds the sample point that the model of the whole box suggests. False if there is none.
  bool add_promising_point(const Goal& goal);
  /// Takes the best paused search on to its verdict. False if there is none.
  bool resume_best();

 private:
  [[nodiscard]] Goal next_goal() const;
  [[nodiscard]] std::optional<Index> take_candidate(const Goal& goal);
  bool add_sample(Point point);
  void begin_at(Index start, const Goal& goal);

  Round& round_;
  Box box_;
};

}  // namespace sextant::searches
