#include "core/src/searches/box.h"

#include <algorithm>
#include <cmath>

namespace sextant::searches {
namespace {

/// More tries would spread the designs more evenly, but drive them into the corners.
constexpr int kSpaceFillingTries = 5;

}  // namespace

Box::Box(const SharedHistory& history)
    : history_(history), lowest_(history.problem().dimension()), sides_(lowest_.size()) {
  for (Index k = 0; k < sides_.size(); ++k) {
    const VariableAxis& axis = history.problem().space.axis_of(k);
    lowest_[k] = axis.lowest();
    sides_[k] = axis.highest() - axis.lowest();
  }
}

Vector Box::position(const Point& point) const {
  const std::optional<Vector> coordinates = history_.problem().space.coordinates(point);
  return coordinates ? Vector((*coordinates - lowest_).cwiseQuotient(sides_)) : Vector();
}

const Vector& Box::position(Index evaluation) const {
  while (std::ssize(positions_) < history_.size())
    positions_.push_back(position(history_.point(std::ssize(positions_))));
  return positions_[evaluation];
}

double Box::distance(Index a, Index b) const {
  return (position(a) - position(b)).lpNorm<Eigen::Infinity>();
}

double Box::distance_to_history(const Point& point) const {
  const Vector here = position(point);
  double least = kInfinity;
  for (Index i = 0; i < history_.size(); ++i) {
    if (position(i).size() == here.size())
      least = std::min(least, (position(i) - here).lpNorm<Eigen::Infinity>());
  }
  return least;
}

LinearRows Box::rows_around(const Vector& position) const {
  LinearRows rows =
      history_.problem().space.polytope().around(lowest_ + position.cwiseProduct(sides_));
  // Rounding may have left the position just outside.
  return {sides_.asDiagonal() * rows.normals, rows.lower.cwiseMin(0.0), rows.upper.cwiseMax(0.0)};
}

Point Box::point_at(const Vector& position) const {
  return history_.problem().space.point(lowest_ + position.cwiseProduct(sides_));
}

Point Box::random_point(Random& random) const {
  Vector position(sides_.size());
  for (double& share : position) share = random.uniform();
  Point point = point_at(position);
  // The options that lie nearest to most of the box are no likelier than the others.
  const SearchSpace& space = history_.problem().space;
  for (const OptionAxes& each : space.choices()) {
    const auto count = static_cast<double>(each.positions().cols());
    point = space.with_value(std::move(point), each.choice(), std::floor(random.uniform() * count));
  }
  return point;
}

Point Box::space_filling_point(Random& random) const {
  Point farthest;
  double greatest = -1.0;
  for (int i = 0; i < kSpaceFillingTries; ++i) {
    Point point = random_point(random);
    const double distance = distance_to_history(point);
    if (distance <= greatest) continue;
    greatest = distance;
    farthest = std::move(point);
  }
  return farthest;
}

}  // namespace sextant::searches
