// Which elements of a list hold a design back.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>
#include "sextant/formulation.h"
#include "sextant/insight.h"

namespace sextant {

struct GoverningElement {
  OutputElement source;
  /// Of the formula, for this element alone.
  double value = 0.0;
  /// As in ActiveLimit, for moving the limit of this element alone.
  std::optional<double> multiplier;
  double multiplier_error = 0.0;
  /// Of that value. It is empty if the element is not active, or there is no model.
  LocalBehaviour behaviour;
};

/// A constraint on a list, or a formula that is decided by the `max` or the `min` of one.
struct GoverningList {
  /// Into Problem::constraints. Nothing for the objective.
  std::optional<std::size_t> constraint;
  std::size_t length = 0;
  /// How many elements are at or beyond the limit, or tie for the objective.
  std::size_t active = 0;
  /// Those, or the 200 worst of them, the worst first. If none is active, the nearest to the limit.
  std::vector<GoverningElement> elements;
};

/// For the design that `insight` is about, in a problem from a Formulation. Several elements of one
/// list get slopes only if the list has the same length in all results, and under scatter they get
/// no multipliers. The slopes of the objective have the sign in which it was stated.
[[nodiscard]] std::vector<GoverningList> explain_elements(const Insight& insight,
                                                          const Problem& problem,
                                                          const Settings& settings,
                                                          History history);

}  // namespace sextant
