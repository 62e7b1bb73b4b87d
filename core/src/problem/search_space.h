// The coordinates in which methods search: free of units, fixed variables and linear equalities.
#pragma once

#include <optional>

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/quadratic_program.h"
#include "sextant/problem_definition.h"

namespace sextant {

/// One variable as a number without units, which is 0 at `origin` and 1 a meaningful change away.
class VariableAxis {
 public:
  VariableAxis(const Variable& variable, bool logarithmic);

  [[nodiscard]] double coordinate(double value) const;
  /// Exactly inside the bounds, and on a bound that it misses by rounding alone.
  [[nodiscard]] double value(double coordinate) const;
  /// d value / d coordinate
  [[nodiscard]] double slope(double value) const { return logarithmic_ ? unit_ * value : unit_; }
  [[nodiscard]] bool is_logarithmic() const { return logarithmic_; }
  [[nodiscard]] double lowest() const;
  [[nodiscard]] double highest() const;

 private:
  double origin_;
  double lower_;
  double upper_;
  bool logarithmic_;
  double unit_;
};

/// Each coordinate is the axis of one variable. The other variables are fixed, or follow from
/// linear equalities. Bounds and linear inequalities form a polytope that has an interior.
class SearchSpace {
 public:
  /// Throws InvalidProblem if the linear constraints cannot all hold.
  explicit SearchSpace(const Problem& problem);

  [[nodiscard]] Index dimension() const { return std::ssize(searched_); }
  [[nodiscard]] LinearRows polytope() const;
  /// Whether there are bounds only. Then nothing but polytope() takes more than linear memory.
  [[nodiscard]] bool is_box() const { return linear_.empty(); }
  [[nodiscard]] const Point& start() const { return start_; }

  /// The variable whose axis a coordinate is.
  [[nodiscard]] Index variable_of(Index coordinate) const { return searched_[coordinate]; }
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
  /// A point at which the bounds and linear inequalities hold exactly, near the one asked for.
  [[nodiscard]] Point point(const Vector& coordinates) const;
  /// Whether the bounds hold exactly, and the linear constraints up to rounding.
  [[nodiscard]] bool admits(const Point& point) const;

 private:
  void set_fixed_variables_aside();
  void reduce_by_linear_constraints();
  [[nodiscard]] LinearRows rows_over_axes() const;
  void eliminate(const LinearRows& equalities, const Vector& feasible);
  [[nodiscard]] Point unchecked_point(const Vector& coordinates) const;
  [[nodiscard]] bool inequalities_hold(const Point& point) const;

  std::vector<Variable> variables_;
  std::vector<Constraint> linear_;
  std::vector<VariableAxis> axes_;
  Indices searched_;
  Indices dependent_;
  /// The dependent variables' axes are dependent_offset_ + dependent_slopes_ * coordinates.
  Vector dependent_offset_;
  Matrix dependent_slopes_;
  /// Empty for a box.
  LinearRows polytope_;
  /// Those of linear_ that the polytope keeps as inequalities.
  Indices inequalities_;
  Vector interior_;
  Point start_;
};

}  // namespace sextant
