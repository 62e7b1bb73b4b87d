#include "core/src/problem/search_space.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"
#include "core/src/problem/text.h"
#include "sextant/choices.h"

namespace sextant {
namespace {

/// A gap below this share of the terms that it comes from is rounding.
constexpr double kRounding = 1e-12;
/// A polytope thinner than this, in units, has no room for differences: the side is an equality.
constexpr double kThinnest = 1e-9;

/// The sum of the sizes of a linear constraint's terms, against which rounding is measured.
double size_of_terms(const LinearForm& form, const Point& point) {
  double size = std::abs(form.constant);
  for (std::size_t i = 0; i < point.size(); ++i) size += std::abs(form.coefficients[i] * point[i]);
  return size;
}

/// A discrete variable has a row even without bounds, so that it can be held at a value.
bool needs_row(const Variable& variable) {
  return std::isfinite(variable.lower) || std::isfinite(variable.upper) || variable.is_discrete();
}

/// Whether OptionAxes tell where a design lies in it, or as in with_earlier_constants(), another
/// constant does.
bool is_placed_otherwise(const Variable& variable) {
  return variable.is_choice() || variable.is_property() ||
         (variable.is_constant && std::isinf(variable.upper));
}

/// The rows with each inequality moved inwards by the margin, or by less where it is narrow.
LinearRows tightened(LinearRows rows, double margin) {
  const Vector shift = ((rows.upper - rows.lower) / 4.0).cwiseMin(margin);
  rows.lower += shift;
  rows.upper -= shift;
  return rows;
}

/// A point as deep inside the inequalities as a few tries find; none if there is no room.
std::optional<Vector> interior_point(const LinearRows& rows, const Vector& near) {
  for (const double margin : {1e-1, 1e-3, 1e-5, 1e-7, kThinnest}) {
    QuadraticSolution inside = project(near, tightened(rows, margin));
    if (inside.solved) return std::move(inside.x);
  }
  return std::nullopt;
}

/// Turns an inequality into an equality if the other rows force it to be active, as a <= 1 does
/// with a >= 1.
void close_implied_equalities(LinearRows& rows, const Vector& feasible) {
  if (interior_point(rows, feasible)) return;
  const Vector values = rows.normals.transpose() * feasible;
  for (Index i = 0; i < rows.size(); ++i) {
    const bool at_lower = values[i] - rows.lower[i] < kThinnest;
    const bool at_upper = rows.upper[i] - values[i] < kThinnest;
    if (rows.lower[i] == rows.upper[i] || (!at_lower && !at_upper)) continue;
    LinearRows moved = rows;
    moved.lower[i] = moved.upper[i] = values[i] + (at_lower ? 10.0 : -10.0) * kThinnest;
    if (!project(feasible, moved).solved) rows.lower[i] = rows.upper[i] = values[i];
  }
}

[[noreturn]] void refuse_contradiction(const std::vector<Constraint>& linear,
                                       const std::vector<Variable>& variables,
                                       const Vector& involved) {
  std::vector<std::string> constraints;
  std::vector<std::string> bounded;
  for (Index i = 0; i < involved.size(); ++i) {
    if (involved[i] == 0.0) continue;
    if (i < std::ssize(linear)) {
      constraints.push_back(linear[i].name);
    } else {
      bounded.push_back(variables[i - std::ssize(linear)].name);
    }
  }
  throw InvalidProblem(InvalidProblem::Part::kConstraint,
                       constraints.empty() ? "" : constraints.back(),
                       "no design satisfies " + list_text(constraints) +
                           (bounded.empty() ? "" : " within the bounds of " + list_text(bounded)) +
                           "; loosen or remove one of them");
}

}  // namespace

SearchSpace::SearchSpace(const Problem& problem) {
  for (const Variable& each : problem.variables) variables_.push_back(with_allowed_bounds(each));
  for (const Variable& each : variables_)
    start_.push_back(std::clamp(each.start, each.lower, each.upper));
  start_ = rounded(start_);
  std::ranges::copy_if(problem.constraints, std::back_inserter(linear_),
                       [](const Constraint& constraint) { return constraint.linear.has_value(); });
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    // A linear constraint would be curved in the logarithm, and could not be kept exactly.
    const bool in_linear = std::ranges::any_of(
        linear_, [i](const Constraint& each) { return each.linear->coefficients[i] != 0.0; });
    if (variables_[i].is_property()) {
      variables_[i].start = start_[i];
      axes_.push_back(axis_of_property(variables_[i]));
    } else if (variables_[i].is_choice()) {
      axes_.emplace_back(Variable{.lower = 0.0, .upper = 1.0, .scale = 1.0}, false);
    } else {
      axes_.emplace_back(variables_[i], variables_[i].logarithmic && !in_linear);
    }
  }
  if (is_box()) {
    set_fixed_variables_aside();
    add_choices();
    return;
  }
  Vector first = reduce_by_linear_constraints();
  add_choices();
  first.conservativeResizeLike(Vector::Zero(dimension()));
  if (!admits(start_) || !inequalities_hold(start_)) start_ = point(first);
  refuse_start_off_allowed_values();
}

/// Choices and their properties count as fixed, until add_choices() gives them coordinates.
bool SearchSpace::is_held(Index variable) const {
  const Variable& own = variables_[variable];
  return own.lower == own.upper || is_placed_otherwise(own);
}

void SearchSpace::add_choices() {
  Index row = polytope().size();
  for (Index i = 0; i < std::ssize(variables_); ++i) {
    if (!variables_[i].is_choice()) continue;
    const OptionAxes& own = choices_.emplace_back(variables_, i);
    for (Index k = 0; k < own.dimension(); ++k) {
      searched_.push_back(own.variable_of(k));
      discrete_rows_.push_back({i, row++, 0.0, own.positions().row(k)});
    }
  }
  const Index added = dimension() - ordered_dimension();
  if (is_box() || added == 0) return;
  polytope_.normals.conservativeResizeLike(Matrix::Zero(dimension(), polytope_.size()));
  for (Index k = ordered_dimension(); k < dimension(); ++k) {
    polytope_.append({Vector::Unit(dimension(), k), Vector::Constant(1, axis_of(k).lowest()),
                      Vector::Constant(1, axis_of(k).highest())});
  }
  interior_.conservativeResizeLike(Vector::Zero(dimension()));
}

LinearRows SearchSpace::polytope() const {
  if (!is_box()) return polytope_;
  LinearRows box{Matrix::Identity(dimension(), dimension()), Vector(dimension()),
                 Vector(dimension())};
  Indices bounded;
  for (Index k = 0; k < dimension(); ++k) {
    box.lower[k] = axes_[searched_[k]].lowest();
    box.upper[k] = axes_[searched_[k]].highest();
    if (needs_row(variables_[searched_[k]])) bounded.push_back(k);
  }
  return box.subset(bounded);
}

void SearchSpace::set_fixed_variables_aside() {
  for (Index i = 0; i < std::ssize(variables_); ++i) {
    (is_held(i) ? dependent_ : searched_).push_back(i);
  }
  dependent_offset_ = Vector::Zero(std::ssize(dependent_));
  dependent_slopes_ = Matrix::Zero(std::ssize(dependent_), dimension());
  Indices row_variables = searched_;
  std::erase_if(row_variables, [this](Index i) { return !needs_row(variables_[i]); });
  find_discrete_rows(row_variables);
}

/// Returns the coordinates that meet them and are nearest to the start.
Vector SearchSpace::reduce_by_linear_constraints() {
  LinearRows rows = rows_over_axes();
  const QuadraticSolution nearest = project(Vector::Zero(std::ssize(axes_)), rows);
  if (!nearest.solved) refuse_contradiction(linear_, variables_, nearest.multipliers);
  close_implied_equalities(rows, nearest.x);

  Indices equal;
  Indices unequal;
  for (Index i = 0; i < rows.size(); ++i) {
    if (rows.lower[i] == rows.upper[i]) {
      equal.push_back(i);
    } else if (std::isfinite(rows.lower[i]) || std::isfinite(rows.upper[i]) ||
               (i >= std::ssize(linear_) && needs_row(variables_[i - std::ssize(linear_)]))) {
      unequal.push_back(i);
    }
  }
  eliminate(rows.subset(equal), nearest.x);

  const Matrix on_dependent = rows.normals(dependent_, kAll);
  const Vector offsets = on_dependent.transpose() * dependent_offset_;
  const LinearRows reduced{
      rows.normals(searched_, kAll) + dependent_slopes_.transpose() * on_dependent,
      rows.lower - offsets, rows.upper - offsets};
  std::erase_if(unequal, [&](Index i) { return reduced.normals.col(i).norm() < kRounding; });
  polytope_ = reduced.subset(unequal);
  std::ranges::copy_if(unequal, std::back_inserter(inequalities_),
                       [this](Index i) { return i < std::ssize(linear_); });

  for (Index& each : unequal) each -= std::ssize(linear_);
  find_discrete_rows(unequal);

  Vector first = nearest.x(searched_);
  interior_ = inequalities_.empty() ? first : interior_point(polytope_, first).value_or(first);
  return first;
}

/// The linear constraints with normals of length 1, then the bounds.
LinearRows SearchSpace::rows_over_axes() const {
  const Index count = std::ssize(axes_);
  const Index total = std::ssize(linear_) + count;
  LinearRows rows{Matrix::Zero(count, total), Vector(total), Vector(total)};
  Index row = 0;
  for (const Constraint& constraint : linear_) {
    for (Index i = 0; i < count; ++i) {
      rows.normals(i, row) = constraint.linear->coefficients[i] * axes_[i].slope(start_[i]);
    }
    const double length = rows.normals.col(row).isZero(0.0) ? 1.0 : rows.normals.col(row).norm();
    const double at_start = constraint.linear->value_at(start_);
    rows.normals.col(row) /= length;
    rows.lower[row] = (constraint.lower - at_start) / length;
    rows.upper[row++] = (constraint.upper - at_start) / length;
  }
  for (Index i = 0; i < count; ++i) {
    rows.normals(i, row) = 1.0;
    rows.lower[row] = is_held(i) ? 0.0 : axes_[i].lowest();
    rows.upper[row++] = is_held(i) ? 0.0 : axes_[i].highest();
  }
  return rows;
}

/// Solves for those variables on which the equalities depend most, which keeps the slopes small.
void SearchSpace::eliminate(const LinearRows& equalities, const Vector& feasible) {
  const Indices distinct = independent_columns(equalities.normals, 1e3 * kRounding);
  const Matrix system = equalities.normals(kAll, distinct).transpose();
  dependent_ = independent_columns(system, 0.0);
  for (Index i = 0; i < std::ssize(axes_); ++i) {
    if (std::ranges::find(dependent_, i) == dependent_.end()) searched_.push_back(i);
  }
  dependent_slopes_ = -invert(system(kAll, dependent_)) * system(kAll, searched_);
  dependent_offset_ = feasible(dependent_) - dependent_slopes_ * feasible(searched_);
}

bool SearchSpace::moves_others(Index coordinate) const {
  return coordinate >= ordered_dimension() || !dependent_slopes_.col(coordinate).isZero(kRounding);
}

Vector SearchSpace::gradient_of(const std::vector<double>& slopes, const Point& point) const {
  Vector by_axes(std::ssize(axes_));
  for (Index i = 0; i < by_axes.size(); ++i) by_axes[i] = slopes[i] * axes_[i].slope(point[i]);
  Vector gradient = by_axes(searched_);
  Index first = ordered_dimension();
  gradient.head(first) += dependent_slopes_.transpose() * by_axes(dependent_);
  for (const OptionAxes& each : choices_) {
    const Matrix& own = each.property_slopes();
    gradient.segment(first, each.dimension()) =
        own.transpose() * by_axes.segment(each.choice() + 1, own.rows());
    first += each.dimension();
  }
  return gradient.norm() > kRounding * by_axes.norm() ? gradient : Vector::Zero(dimension());
}

Vector SearchSpace::gradient_of_variable(Index variable, const Point& point) const {
  std::vector<double> only(axes_.size());
  only[variable] = 1.0;
  return gradient_of(only, point);
}

std::optional<Vector> SearchSpace::coordinates(const Point& point) const {
  Vector coordinates(dimension());
  Index first = 0;
  for (; first < ordered_dimension(); ++first)
    coordinates[first] = axis_of(first).coordinate(point[searched_[first]]);
  for (const OptionAxes& each : choices_) {
    const std::optional<Vector> own = each.coordinates(point);
    if (!own) return std::nullopt;
    coordinates.segment(first, own->size()) = *own;
    first += own->size();
  }
  if (!coordinates.allFinite()) return std::nullopt;
  for (Index k = 0; k < std::ssize(dependent_); ++k) {
    if (is_placed_otherwise(variables_[dependent_[k]])) continue;
    const double expected =
        dependent_offset_[k] + dependent_slopes_.row(k).dot(coordinates.head(ordered_dimension()));
    const double found = axes_[dependent_[k]].coordinate(point[dependent_[k]]);
    // Wide enough for a point that went through a file with eight digits.
    if (!(std::abs(found - expected) <= 1e-7 * (1.0 + std::abs(expected)))) return std::nullopt;
  }
  return coordinates;
}

Point SearchSpace::unchecked_point(const Vector& coordinates) const {
  Vector all(std::ssize(axes_));
  Index first = ordered_dimension();
  all(searched_) = coordinates;
  all(dependent_) = dependent_offset_ + dependent_slopes_ * coordinates.head(first);
  Point point(axes_.size());
  for (Index i = 0; i < all.size(); ++i) point[i] = axes_[i].value(all[i]);
  for (const OptionAxes& each : choices_) {
    point[each.choice()] =
        static_cast<double>(each.nearest_option(coordinates.segment(first, each.dimension())));
    first += each.dimension();
  }
  return with_properties(variables_, std::move(point));
}

Point SearchSpace::point(const Vector& coordinates) const {
  if (is_box()) return rounded(unchecked_point(coordinates));
  if (!discrete_rows_.empty() || std::ranges::any_of(variables_, &Variable::is_discrete)) {
    if (std::optional<Point> allowed = allowed_point_near(coordinates)) return std::move(*allowed);
  }
  const QuadraticSolution nearest = project(coordinates, polytope_);
  const Vector& inside = nearest.solved ? nearest.x : interior_;
  Point point = unchecked_point(inside);
  // Rounding can leave the point a hair outside: pull it in, no further than needed.
  for (int bits = 52; bits >= 0 && !inequalities_hold(point); bits -= 2) {
    point = unchecked_point(inside + std::ldexp(1.0, -bits) * (interior_ - inside));
  }
  return point;
}

/// Leaves a margin, so that the inequalities also hold for a caller who adds the terms in another
/// order.
bool SearchSpace::inequalities_hold(const Point& point) const {
  return std::ranges::all_of(inequalities_, [&](Index i) {
    const Constraint& constraint = linear_[i];
    const double value = constraint.linear->value_at(point);
    const double margin =
        point == start_ ? 0.0 : 4.0 * kEpsilon * size_of_terms(*constraint.linear, point);
    return value - margin >= constraint.lower && value + margin <= constraint.upper;
  });
}

bool SearchSpace::admits(const Point& point) const {
  if (!has_present_constants(variables_, point)) return false;
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (!std::isfinite(point[i]) || !variables_[i].allows(point[i])) return false;
    if (point[i] < variables_[i].lower || point[i] > variables_[i].upper) return false;
  }
  return std::ranges::all_of(linear_, [&](const Constraint& constraint) {
    const LinearForm& form = *constraint.linear;
    double size = size_of_terms(form, point);
    for (std::size_t i = 0; i < point.size(); ++i) {
      size += std::abs(form.coefficients[i] * axes_[i].slope(point[i]));
    }
    return violation(constraint, form.value_at(point)) <= 100.0 * kRounding * size;
  });
}

}  // namespace sextant
