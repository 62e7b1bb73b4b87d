// Writes a problem's formulas out as a graph around one evaluation, and so decides what has to be
// modelled.
#pragma once

#include "core/src/formula/expression_graph.h"
#include "core/src/model/local_frame.h"
#include "core/src/model/modelled_outputs.h"

namespace sextant {

struct Expansion {
  /// Its roots are the ReducedProblem's outputs, and its coordinates are offsets in the frame.
  ExpressionGraph graph;
  ModelledOutputs outputs;
};

/// None if no formula has a structure to use, or if an evaluation came without its raw outputs.
[[nodiscard]] std::optional<Expansion> expand_formulas(const Observations& observations,
                                                       Index centre, const LocalFrame& frame);

/// Whether the objective is known to be a sum of squares. There must be a success.
[[nodiscard]] bool is_least_squares(const Observations& observations);

}  // namespace sextant
