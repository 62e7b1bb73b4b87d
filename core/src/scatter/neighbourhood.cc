#include "core/src/scatter/neighbourhood.h"

#include <algorithm>
#include <cmath>

namespace sextant::scatter {
namespace {

/// Of a meaningful change: the unit of a variable that does not scatter.
constexpr double kUnitOfOthers = 0.1;
/// Copies lie so many times as far out as the regions that they are to find, so that each covers a
/// wide angle.
constexpr double kOvershoot = 1.35;
/// A logarithm does little harm to a value that is so many times as far from 0 as those copies.
constexpr double kDistanceFromZero = 1.8;
/// A value on the other side of 0 has no logarithm, and counts as this share of the design's.
constexpr double kLeastRatio = 1e-6;

}  // namespace

Neighbourhood::Neighbourhood(const SearchSpace& space, Point design, double distance)
    : space_(&space), design_(std::move(design)), farthest_normal_(kOvershoot * distance) {
  const std::vector<Variable>& variables = space.variables();
  Indices others;
  for (Index i = 0; i < std::ssize(variables); ++i) {
    const Variable& each = variables[i];
    if (each.scatter && Law(*each.scatter, design_[i]).deviation() > 0.0) {
      inputs_.push_back(i);
    } else {
      (each.is_chosen() && !each.is_choice() && each.lower < each.upper ? others : held_)
          .push_back(i);
    }
  }
  scattered_ = dimension();
  inputs_.insert(inputs_.end(), others.begin(), others.end());
  units_.resize(dimension());
  rates_.resize(dimension());
  for (Index k = 0; k < dimension(); ++k) {
    const Variable& each = variables[inputs_[k]];
    const double value = design_[inputs_[k]];
    if (k < scattered_) {
      units_[k] = law_of(k, value).deviation();
    } else {
      const double change = std::abs(space.axis(inputs_[k]).slope(value));
      units_[k] =
          kUnitOfOthers * (each.lower > 0.0 && value > 0.0 ? std::min(change, value) : change);
    }
    const bool keeps_sign =
        std::abs(value) > kDistanceFromZero * farthest_normal_ * units_[k] ||
        (k < scattered_ && each.scatter.value().law == Scatter::Law::kLognormal);
    rates_[k] = keeps_sign ? units_[k] / value : 0.0;
  }
}

Law Neighbourhood::law_of(Index k, double nominal) const {
  return {space_->variables()[inputs_[k]].scatter.value(), nominal};
}

double Neighbourhood::radius() const {
  // A copy with 0.56 of the farthest in a typical input lies in a given half-space at the distance
  // once in eleven times, however many inputs there are.
  return farthest_normal_ * std::max(1.0, 0.56 * std::sqrt(scattered_));
}

Index Neighbourhood::count_differences(const Point& point) const {
  return std::ranges::count_if(held_, [&](Index i) { return point[i] != design_[i]; });
}

double Neighbourhood::coordinate_of(Index k, double value) const {
  const double own = design_[inputs_[k]];
  return rates_[k] == 0.0 ? (value - own) / units_[k]
                          : std::log(std::max(value / own, kLeastRatio)) / rates_[k];
}

Vector Neighbourhood::offset_of(const Point& point) const {
  Vector offset(dimension());
  for (Index k = 0; k < dimension(); ++k) offset[k] = coordinate_of(k, point[inputs_[k]]);
  return offset;
}

Matrix Neighbourhood::plain(Matrix offsets) const {
  for (Index k = 0; k < dimension(); ++k) {
    if (rates_[k] == 0.0) continue;
    for (double& each : offsets.row(k)) each = std::expm1(rates_[k] * each) / rates_[k];
  }
  return offsets;
}

Matrix Neighbourhood::copies(const Vector& nominal, const Matrix& normals,
                             const Vector& sizes) const {
  const Vector changes = plain(nominal).cwiseProduct(units_);
  Matrix offsets = nominal.replicate(1, normals.cols());
  for (Index k = 0; k < scattered_; ++k) {
    Scatter scatter = space_->variables()[inputs_[k]].scatter.value();
    if (sizes.size() > 0) scatter.size *= sizes[k];
    const Law law(scatter, design_[inputs_[k]] + changes[k]);
    for (Index j = 0; j < normals.cols(); ++j)
      offsets(k, j) = coordinate_of(k, law.value_at(normals(k, j)));
  }
  return offsets;
}

Vector Neighbourhood::normals_of(const Point& copy) const {
  Vector normals(scattered_);
  for (Index k = 0; k < scattered_; ++k)
    normals[k] = law_of(k, design_[inputs_[k]]).normal_of(copy[inputs_[k]]);
  return normals;
}

Point Neighbourhood::copy(const Vector& normals, const Vector& others) const {
  Point point = design_;
  if (std::optional<Vector> moved =
          others.size() > 0 ? space_->coordinates(design_) : std::nullopt) {
    for (Index c = 0; c < space_->ordered_dimension(); ++c) {
      const Index variable = space_->variable_of(c);
      const Index k = std::ranges::find(inputs_, variable) - inputs_.begin();
      if (k >= scattered_ && k < dimension() && !space_->variables()[variable].is_discrete())
        (*moved)[c] += others[k - scattered_] * units_[k] / space_->unit_at(c, design_);
    }
    point = space_->point(*moved);
    if (!is_comparable(point)) point = design_;
  }
  for (Index k = 0; k < scattered_; ++k)
    point[inputs_[k]] = law_of(k, point[inputs_[k]]).value_at(normals[k]);
  return point;
}

}  // namespace sextant::scatter
