// Plain Monte Carlo: figures that are counted on random copies of a design.
#pragma once

#include <vector>

#include "core/src/scatter/limit_states.h"
#include "sextant/scatter.h"

namespace sextant::scatter {

/// The first `count` of an endless list of random copies, so that a larger count keeps the results
/// of a smaller one.
struct MonteCarlo {
  /// With a count of 0, they are all up to the first that the history lacks. `history` is that of
  /// the limit states, or its beginning.
  MonteCarlo(const LimitStates& states, History history, const Neighbourhood& around, Index count);

  /// Sets the yield, the rates and the counts.
  void count_failures(const LimitStates& states, ScatterFigures& figures) const;

  /// Those that the history lacks.
  std::vector<Point> missing;
  /// Into the history.
  Indices succeeded;
  Index failed = 0;
  Index pending = 0;
};

/// Sets the means and the deviations from a row for each random copy, and for a number the
/// histogram.
void set_counted_moments(const Matrix& values, QuantityScatter& quantity);

}  // namespace sextant::scatter
