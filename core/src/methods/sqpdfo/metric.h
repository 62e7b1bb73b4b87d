// The scale of each variable: the one place that says how long a move is.
#pragma once

#include "core/src/model/local_frame.h"
#include "core/src/model/parameters.h"

namespace sextant::sqpdfo {

/// A variable's *unit* is a change that is meaningful for it, in search coordinates. The trust
/// region is a ball once each coordinate is divided by its unit and by its *shape*, whose geometric
/// mean is 1.
class Metric {
 public:
  Metric() = default;
  explicit Metric(Vector units);

  [[nodiscard]] const Vector& units() const { return units_; }
  [[nodiscard]] const Vector& shape() const { return shape_; }
  /// The trust region's coordinates around a design.
  [[nodiscard]] LocalFrame frame_at(const Vector& coordinates) const {
    return {coordinates, units_.cwiseProduct(shape_)};
  }
  /// In units.
  [[nodiscard]] double length_of(const Vector& move) const {
    return move.cwiseQuotient(units_).norm();
  }

  /// Shortens the trust region along the variables whose quadratic terms have the most variance.
  void follow_curvature(const Vector& variances, const Parameters& parameters);
  /// Shortens the unit of a variable that has become far smaller than it.
  void follow_design(const ReducedProblem& problem, const Point& design);
  /// For a move that has paid although the models did not foresee it: a unit that is shorter was
  /// too short, and the shape is forgotten.
  void extend_to(const Vector& move);

  [[nodiscard]] bool fits(Index dimension) const;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(units_, shape_);
  }

 private:
  Vector units_;
  Vector shape_;
};

}  // namespace sextant::sqpdfo
