// The memory and the time that a search takes, for a program that runs many of them, or long ones.
#pragma once

#include <functional>
#include <span>

#include "sextant/history.h"

namespace sextant {

/// Of the method's slowest and largest round, to within a factor of about two.
struct RoundCost {
  /// Beside the evaluations themselves.
  double bytes = 0.0;
  /// On one core of 2025.
  double seconds = 0.0;
  /// How many values of each simulation the method models.
  std::size_t values = 0;
};

/// The `results`, of which two or three are enough, show how long the lists are. Without any, each
/// list counts as one number.
[[nodiscard]] RoundCost estimate_round_cost(const Problem& problem, const Settings& settings,
                                            std::span<const Responses> results = {});

/// What an evaluation takes in a driver's history.
[[nodiscard]] double bytes_of(const Point& point, const Responses& responses);

/// Frees the lists in responses that a Formulation has made. The method reads those of a few
/// designs in each round, and then calls `make_again`, on its own thread. That must give the same
/// responses, or throw.
void release_lists(Responses& responses, std::function<Responses()> make_again);

}  // namespace sextant
