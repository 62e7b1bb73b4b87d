// The coordinates in which results around one design are modelled.
#pragma once

#include <optional>
#include <vector>

#include "core/src/numerics/linalg.h"
#include "core/src/problem/search_space.h"
#include "core/src/scatter/laws.h"

namespace sextant::scatter {

/// An *offset* from the design has a coordinate for each input that scatters, in its standard
/// deviations, and then one for each other variable that a search can move. They are logarithms of
/// the inputs that stay well away from 0. *Normals* are the standard normal variables of the laws.
class Neighbourhood {
 public:
  /// `distance` is that of the regions of failure which a study is to find. The space must outlive
  /// it.
  Neighbourhood(const SearchSpace& space, Point design, double distance);

  [[nodiscard]] const Point& design() const { return design_; }
  [[nodiscard]] Index dimension() const { return std::ssize(inputs_); }
  /// How many of the first coordinates scatter.
  [[nodiscard]] Index scattered() const { return scattered_; }
  [[nodiscard]] Index variable_of(Index coordinate) const { return inputs_[coordinate]; }
  /// About as far as the copies of a study lie from the design.
  [[nodiscard]] double radius() const;
  /// The same for one input alone.
  [[nodiscard]] double farthest_normal() const { return farthest_normal_; }

  /// Whether the point has the design's options, and its constants that do not scatter.
  [[nodiscard]] bool is_comparable(const Point& point) const {
    return count_differences(point) == 0;
  }
  [[nodiscard]] Index count_differences(const Point& point) const;
  [[nodiscard]] Vector offset_of(const Point& point) const;
  /// The same offsets, without logarithms.
  [[nodiscard]] Matrix plain(Matrix offsets) const;

  /// The offsets of copies of the nominal design at that offset, one for each column. Any `sizes`
  /// scale the laws.
  [[nodiscard]] Matrix copies(const Vector& nominal, const Matrix& normals,
                              const Vector& sizes = {}) const;
  [[nodiscard]] Matrix copies(const Matrix& normals) const {
    return copies(Vector::Zero(dimension()), normals);
  }
  [[nodiscard]] Vector normals_of(const Point& copy) const;
  /// A copy of the design, after its continuous variables that do not scatter were moved by about
  /// these offsets, within the bounds and the linear constraints. There may be no offsets.
  [[nodiscard]] Point copy(const Vector& normals, const Vector& others = {}) const;

 private:
  [[nodiscard]] double coordinate_of(Index k, double value) const;
  [[nodiscard]] Law law_of(Index k, double nominal) const;

  const SearchSpace* space_;
  Point design_;
  double farthest_normal_;
  Indices inputs_;
  Index scattered_ = 0;
  /// The inputs that must have the design's values.
  Indices held_;
  Vector units_;
  /// The unit over the design's value, or 0 for a coordinate that is no logarithm.
  Vector rates_;
};

}  // namespace sextant::scatter
