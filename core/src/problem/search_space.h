// The coordinates in which methods search: free of units, fixed variables and linear equalities.
#pragma once

#include <optional>

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/quadratic_program.h"
#include "core/src/problem/option_axes.h"

namespace sextant {

/// A discrete variable that can change, and the row of the polytope that has its bounds. A choice
/// has a row for each of its coordinates.
struct DiscreteRow {
  Index variable = 0;
  Index row = 0;
  /// The variable's axis is this much more than the row's value.
  double offset = 0.0;
  /// In place of that for a choice: the row's value at each option.
  Vector at_options = {};
};

/// Each coordinate is the axis of one variable. The other variables are fixed, or follow from
/// linear equalities. Bounds and linear inequalities form a polytope that has an interior. The last
/// coordinates are the OptionAxes of the choices.
class SearchSpace {
 public:
  /// Throws InvalidProblem if the linear constraints cannot all hold.
  explicit SearchSpace(const Problem& problem);

  [[nodiscard]] Index dimension() const { return std::ssize(searched_); }
  [[nodiscard]] LinearRows polytope() const;
  /// Whether there are bounds only. Then nothing but polytope() takes more than linear memory.
  [[nodiscard]] bool is_box() const { return linear_.empty(); }
  /// Discrete ones are as with_allowed_bounds() gives them.
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] const Point& start() const { return start_; }

  [[nodiscard]] const std::vector<DiscreteRow>& discrete_rows() const { return discrete_rows_; }
  /// The variables of those rows, each once.
  [[nodiscard]] Indices discrete_variables() const;
  [[nodiscard]] const std::vector<OptionAxes>& choices() const { return choices_; }
  /// The value of that row where its variable has this value.
  [[nodiscard]] double row_value(const DiscreteRow& discrete, double value) const;
  /// The design with another value of one variable, and so perhaps with other properties.
  [[nodiscard]] Point with_value(Point point, Index variable, double value) const;

  /// The variable whose axis a coordinate is.
  [[nodiscard]] Index variable_of(Index coordinate) const { return searched_[coordinate]; }
  /// How many coordinates come before those of the choices.
  [[nodiscard]] Index ordered_dimension() const { return dependent_slopes_.cols(); }
  [[nodiscard]] const VariableAxis& axis(Index variable) const { return axes_[variable]; }
  /// The axis of the variable that this coordinate moves.
  [[nodiscard]] const VariableAxis& axis_of(Index coordinate) const {
    return axes_[searched_[coordinate]];
  }
  /// The derivative of that variable by the coordinate, at a design.
  [[nodiscard]] double unit_at(Index coordinate, const Point& point) const {
    return axis_of(coordinate).slope(point[searched_[coordinate]]);
  }
  /// Whether linear equalities move other variables along with this coordinate.
  [[nodiscard]] bool moves_others(Index coordinate) const;
  /// The gradient by the coordinates of a function with these slopes by the variables.
  [[nodiscard]] Vector gradient_of(const std::vector<double>& slopes, const Point& point) const;
  [[nodiscard]] Vector gradient_of_variable(Index variable, const Point& point) const;

  /// None for a point that has other fixed values, or is off the linear equalities.
  [[nodiscard]] std::optional<Vector> coordinates(const Point& point) const;
  /// A point at which the bounds and linear inequalities hold exactly, near the one asked for. Its
  /// values are allowed, unless none are found that meet the linear constraints.
  [[nodiscard]] Point point(const Vector& coordinates) const;
  /// The point at these very coordinates, with discrete variables as if they were continuous. A
  /// choice has the nearest option.
  [[nodiscard]] Point unchecked_point(const Vector& coordinates) const;
  /// The first of discrete_rows() whose variable lies between two allowed values, beyond rounding.
  [[nodiscard]] std::optional<DiscreteRow> fractional_row(const Point& point) const;
  /// Whether the bounds and allowed values hold exactly, and the linear constraints up to rounding.
  [[nodiscard]] bool admits(const Point& point) const;

 private:
  void set_fixed_variables_aside();
  [[nodiscard]] Vector reduce_by_linear_constraints();
  [[nodiscard]] LinearRows rows_over_axes() const;
  void eliminate(const LinearRows& equalities, const Vector& feasible);
  void add_choices();
  [[nodiscard]] bool is_held(Index variable) const;
  void find_discrete_rows(const Indices& row_variables);
  void refuse_start_off_allowed_values() const;
  [[nodiscard]] Point rounded(Point point) const;
  [[nodiscard]] std::optional<Point> allowed_point_near(const Vector& coordinates) const;
  [[nodiscard]] Point with_discrete_values_of(const Point& point, const Vector& near) const;
  [[nodiscard]] bool inequalities_hold(const Point& point) const;

  std::vector<Variable> variables_;
  std::vector<Constraint> linear_;
  /// One for each variable. That of a choice is the axis of each of its indicators.
  std::vector<VariableAxis> axes_;
  Indices searched_;
  Indices dependent_;
  std::vector<OptionAxes> choices_;
  /// The dependent variables' axes are dependent_offset_ + dependent_slopes_ * the coordinates
  /// before those of the choices.
  Vector dependent_offset_;
  Matrix dependent_slopes_;
  /// Empty for a box.
  LinearRows polytope_;
  /// Those of linear_ that the polytope keeps as inequalities.
  Indices inequalities_;
  std::vector<DiscreteRow> discrete_rows_;
  Vector interior_;
  Point start_;
};

}  // namespace sextant
