// The *domain* of a discrete variable: whole numbers, the values of a list, or a choice's options.
#pragma once

#include <optional>

#include "sextant/problem_definition.h"

namespace sextant {

/// For a discrete variable: its list is sorted and cut to the bounds, its bounds are its least and
/// greatest allowed values, and its start is allowed. If no value is allowed, the lower bound ends
/// up above the upper one. The functions below need their variable in this form.
[[nodiscard]] Variable with_allowed_bounds(Variable variable);
[[nodiscard]] Problem with_allowed_bounds(Problem problem);

[[nodiscard]] double nearest_allowed(const Variable& variable, double value);

/// The first allowed value beyond this one, upwards for a positive `direction` and else downwards.
[[nodiscard]] std::optional<double> next_allowed(const Variable& variable, double value,
                                                 double direction);

/// The values that are one step from this one: the next on each side, or all other options.
[[nodiscard]] std::vector<double> neighbouring_values(const Variable& variable, double value);

/// Whether each discrete variable has the same value in both designs.
[[nodiscard]] bool have_same_discrete_values(const Problem& problem, const Point& a,
                                             const Point& b);

/// The problem with each discrete variable fixed at its value in this design.
[[nodiscard]] Problem with_discrete_fixed(Problem problem, const Point& point);

/// Without `integer` and `values`. Choices stay.
[[nodiscard]] Problem relaxed(Problem problem);

}  // namespace sextant
