// The coordinates in which the models see the options of one choice.
#pragma once

#include <optional>

#include "core/src/numerics/linalg.h"
#include "core/src/problem/variable_axis.h"

namespace sextant {

[[nodiscard]] VariableAxis axis_of_property(const Variable& property);

/// Each option is a point. The coordinates are the properties that do not follow from the others,
/// in logarithms if they are positive. Where those leave options at one point, as without any
/// properties, each such option gets an *indicator*: a coordinate that is 1 for it, and else 0.
class OptionAxes {
 public:
  /// The variables must be as with_allowed_bounds() gives them.
  OptionAxes(const std::vector<Variable>& variables, Index choice);

  [[nodiscard]] Index choice() const { return choice_; }
  [[nodiscard]] Index dimension() const { return positions_.rows(); }
  /// A column for each option. That of the start is 0.
  [[nodiscard]] const Matrix& positions() const { return positions_; }
  /// The property that a coordinate is, or the choice itself for an indicator.
  [[nodiscard]] Index variable_of(Index coordinate) const;
  /// The change of each property's axis for a change of each coordinate. A row for each property.
  [[nodiscard]] const Matrix& property_slopes() const { return property_slopes_; }

  /// A design from before an edit lies at the properties that it had. There is none if those do not
  /// tell its place.
  [[nodiscard]] std::optional<Vector> coordinates(const Point& point) const;
  /// Whether a linear function's values at the other options give that at this one.
  [[nodiscard]] bool is_spanned(Index option, const Indices& others) const;
  [[nodiscard]] Index nearest_option(const Vector& coordinates) const;

 private:
  void add_indicators(Index start);

  Index choice_;
  /// Of the properties, which follow the choice among the variables.
  std::vector<VariableAxis> axes_;
  /// A row for each of those, with its axis at each option.
  Matrix table_;
  /// The properties that are the first coordinates.
  Indices independent_;
  /// The options of the other coordinates.
  Indices indicated_;
  Matrix positions_;
  Matrix property_slopes_;
};

}  // namespace sextant
