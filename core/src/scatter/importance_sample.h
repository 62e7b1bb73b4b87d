// Points with weights on which rare events of standard normal variables can be counted.
#pragma once

#include <vector>

#include "core/src/numerics/linalg.h"
#include "sextant/scatter.h"

namespace sextant::scatter {

/// A mixture of the law itself, the law at twice its size, and the law shifted to each centre.
struct ImportanceSample {
  ImportanceSample(Index dimension, const std::vector<Vector>& centres);

  /// Of the points whose value is above the level.
  [[nodiscard]] double probability(const Vector& values, double level = 0.0) const;
  /// The same for a positive value, with an interval from the two bounds and the sample's own
  /// error.
  [[nodiscard]] Estimate estimate(const Vector& low, const Vector& values,
                                  const Vector& high) const;
  /// The level that the values exceed with this probability.
  [[nodiscard]] double level_of(const Vector& values, double probability) const;

  /// A column for each point.
  Matrix normals;
  /// They add up to 1.
  Vector weights;
};

}  // namespace sextant::scatter
