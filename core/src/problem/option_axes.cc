#include "core/src/problem/option_axes.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// A property of which the others leave less than this share follows from them, as a shear modulus
/// does from Young's. No few simulations could tell its own effect.
constexpr double kLeastOwnShare = 0.02;

}  // namespace

VariableAxis axis_of_property(const Variable& property) {
  if (property.lower > 0.0) return {property, /*logarithmic=*/true};
  return {{.start = property.start,
           .lower = property.lower,
           .upper = property.upper,
           .scale = property.upper - property.lower},
          /*logarithmic=*/false};
}

OptionAxes::OptionAxes(const std::vector<Variable>& variables, Index choice) : choice_(choice) {
  for (Index i = choice + 1; i < std::ssize(variables) && variables[i].is_property(); ++i)
    axes_.push_back(axis_of_property(variables[i]));
  table_.resize(std::ssize(axes_), std::ssize(variables[choice].options));
  for (Index i = 0; i < table_.rows(); ++i) {
    for (Index k = 0; k < table_.cols(); ++k)
      table_(i, k) = axes_[i].coordinate(variables[choice + 1 + i].option_values[k]);
  }
  if (!table_.isZero(0.0)) independent_ = independent_columns(table_.transpose(), kLeastOwnShare);
  std::ranges::sort(independent_);
  positions_ = table_(independent_, kAll);
  add_indicators(static_cast<Index>(variables[choice].start));
  property_slopes_ = Matrix::Zero(table_.rows(), dimension());
  if (independent_.empty()) return;
  const Matrix own = table_(independent_, kAll);
  property_slopes_.leftCols(own.rows()) = table_ * own.transpose() * invert(own * own.transpose());
  property_slopes_(independent_, kAll) = Matrix::Identity(own.rows(), dimension());
}

void OptionAxes::add_indicators(Index start) {
  Indices placed = {start};
  for (Index k = 0; k < positions_.cols(); ++k) {
    const auto is_beside = [&](Index other) {
      return (positions_.col(k) - positions_.col(other)).norm() < kLeastOwnShare;
    };
    if (k == start) continue;
    if (std::ranges::any_of(placed, is_beside)) {
      indicated_.push_back(k);
      positions_.conservativeResize(dimension() + 1, Eigen::NoChange);
      positions_.bottomRows(1) = Vector::Unit(positions_.cols(), k).transpose();
    }
    placed.push_back(k);
  }
}

Index OptionAxes::variable_of(Index coordinate) const {
  return coordinate < std::ssize(independent_) ? choice_ + 1 + independent_[coordinate] : choice_;
}

std::optional<Vector> OptionAxes::coordinates(const Point& point) const {
  const bool has_option =
      point[choice_] >= 0.0 && point[choice_] < static_cast<double>(table_.cols());
  if (!has_option && !indicated_.empty()) return std::nullopt;
  const Index option = has_option ? static_cast<Index>(point[choice_]) : 0;
  Vector found = positions_.col(option);
  for (Index i = 0; i < table_.rows(); ++i) {
    const double own = axes_[i].coordinate(point[choice_ + 1 + i]);
    if (const auto place = std::ranges::find(independent_, i); place != independent_.end()) {
      found[place - independent_.begin()] = own;
    } else if (!has_option || own != table_(i, option)) {
      return std::nullopt;
    }
  }
  // Without an option, a design may only differ from one in what no property says.
  if (!found.allFinite() ||
      (!has_option && (dimension() == 0 || found == positions_.col(nearest_option(found)))))
    return std::nullopt;
  return found;
}

bool OptionAxes::is_spanned(Index option, const Indices& others) const {
  if (others.size() < 2) return false;
  const Matrix offsets = positions_.colwise() - positions_.col(others.front());
  const Matrix known = offsets(kAll, others);
  const Matrix unknown = complement(known(kAll, independent_columns(known, kLeastOwnShare)));
  return (unknown.transpose() * offsets.col(option)).norm() <=
         kLeastOwnShare * offsets.col(option).norm();
}

Index OptionAxes::nearest_option(const Vector& coordinates) const {
  Index option = 0;
  if (dimension() > 0)
    (positions_.colwise() - coordinates).colwise().squaredNorm().minCoeff(&option);
  return option;
}

}  // namespace sextant
