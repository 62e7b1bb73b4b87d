// A Gaussian process with a linear trend, conditioned on results at offsets from a design. It
// depends only on where those lie, so all quantities that choose the same covariance share one.
#pragma once

#include <memory>
#include <optional>

#include "core/src/numerics/linalg.h"
#include "core/src/scatter/neighbourhood.h"

namespace sextant::scatter {

struct Covariance {
  /// Matern's function of order 3/2, which follows kinks. Otherwise it is Gauss's.
  bool is_rough = false;
  /// In radii of the neighbourhood. Beside a linear trend, a long Gaussian one acts as a quadratic.
  double length = 1.0;
  /// The variance of noise.
  double nugget = 0.0;
  double variance = 1.0;
};

struct ProcessData {
  std::shared_ptr<const Neighbourhood> around;
  /// A column for each result.
  Matrix offsets;
  /// Whether it works in Neighbourhood::plain() of those.
  bool is_plain = false;
  /// The coordinates that the trend has beside a constant, and the precisions of the normal priors
  /// of all its coefficients. If there are none, nothing is assumed of them.
  Indices trend;
  Vector trend_precisions = {};
  /// Each result's variance beyond the nugget, if any.
  Vector variances = {};
  /// A factor on each coordinate within the covariance, if any.
  Vector relevance = {};
};

class Process {
 public:
  /// Null if rounding leaves the covariances without an inverse.
  [[nodiscard]] static std::shared_ptr<const Process> of(ProcessData data, Covariance covariance);

  [[nodiscard]] const Covariance& covariance() const { return covariance_; }
  [[nodiscard]] const ProcessData& data() const { return data_; }
  /// Its square is the precision of the values, whatever their trend.
  [[nodiscard]] const Matrix& whitener() const { return whitener_; }
  /// Of the covariances and of the trend's precision, as the restricted likelihood has it.
  [[nodiscard]] double log_determinant() const { return log_determinant_; }

  /// The mean is these times features(). Both have a column for each quantity or point.
  [[nodiscard]] Matrix coefficients(const Matrix& values) const;
  /// A row for the covariance with each result, and then for each term of the trend.
  [[nodiscard]] Matrix features(const Matrix& offsets) const;
  /// Of the mean at the points with these features, without the nugget.
  [[nodiscard]] Vector variances(const Matrix& features) const;
  /// Of one quantity's mean, by the offsets.
  [[nodiscard]] Matrix gradients(const Vector& coefficients, const Matrix& offsets) const;

 private:
  Process(ProcessData data, Covariance covariance);
  [[nodiscard]] Matrix positions(const Matrix& offsets) const;
  [[nodiscard]] Eigen::ArrayXXd squared_distances(const Matrix& positions) const;

  ProcessData data_;
  Covariance covariance_;
  /// One over the length along each coordinate, and the results' positions times that.
  Vector rates_;
  Matrix points_;
  /// The inverse root of the covariances; that times the trend's terms; and the inverse root of the
  /// precision of the trend's coefficients.
  Matrix inverse_root_;
  Matrix white_trend_;
  Matrix trend_root_;
  Matrix whitener_;
  double log_determinant_ = 0.0;
};

}  // namespace sextant::scatter
