// The model of one quantity over a whole box: Gaussian process regression with a BoxKernel, in the
// logarithms of the variables and of the quantity where those fit better.
#pragma once

#include "core/src/model/box_kernel.h"

namespace sextant {

/// Values at points of the box [-1, 1]^n, which may also lie somewhat outside it.
struct BoxData {
  /// A column for each value.
  Matrix points;
  Vector values;
  /// Each variable is in proportion to 1 + its growth times its coordinate. With a growth of 0, or
  /// none, it has no logarithm.
  Vector growths = {};

  [[nodiscard]] BoxData subset(const Indices& which) const {
    return {points(kAll, which), values(which), growths};
  }
};

struct KrigingEffort {
  /// Of the likelihood, and of how many values that is taken at most.
  int evaluations = 0;
  Index most_points = 0;
};

/// All that a Kriging learns of its quantity, beyond the values themselves.
struct KrigingPrior {
  /// The most probable one that this effort finds. Without evaluations, it is a guess
  /// without logarithms.
  [[nodiscard]] static KrigingPrior of(const BoxData& data, KrigingEffort effort);
  /// The same, with the logarithms of this one.
  [[nodiscard]] KrigingPrior anew(const BoxData& data, KrigingEffort effort) const;
  /// Goes on from the present parameters. Afterwards, `misfit` is for these data.
  void tune(const BoxData& data, KrigingEffort effort);

  [[nodiscard]] Matrix warped(Matrix points) const;
  [[nodiscard]] Vector transformed(const Vector& values) const;
  [[nodiscard]] Matrix restored(Matrix transformed) const;

  /// As BoxData::growths, for the variables that are taken in logarithms.
  Vector growths;
  /// 0 unless the quantity is taken in logarithms. Then it is the sign of all its values.
  double sign = 0.0;
  /// The mean and the deviation of the values, or of their logarithms.
  double centre = 0.0;
  double scale = 1.0;
  BoxKernel kernel;
  /// The negative logarithm of its density, given the values, apart from a constant.
  double misfit = 0.0;
};

class Kriging {
 public:
  /// Throws NumericalBreakdown.
  Kriging(KrigingPrior prior, const BoxData& data);

  struct Prediction {
    Vector means;
    /// Of a further value from its mean, so they include the noise.
    Vector deviations;
  };

  [[nodiscard]] bool is_logarithmic() const { return prior_.sign != 0.0; }
  [[nodiscard]] Index size() const { return points_.cols(); }
  /// For each column.
  [[nodiscard]] Vector means(const Matrix& points) const;
  [[nodiscard]] Prediction predict(const Matrix& points) const;
  /// A matrix for each variable. It has the means on the lines along that variable: a column for
  /// each of the points, and a row for each column of `levels`, whose coordinate it takes there.
  [[nodiscard]] std::vector<Matrix> means_along_axes(const Matrix& points,
                                                     const Matrix& levels) const;

 private:
  [[nodiscard]] Vector additive_means(const Matrix& warped) const;

  KrigingPrior prior_;
  Matrix points_;
  /// The Cholesky factor of their covariances.
  Matrix factor_;
  /// The mean is the sum of these times the covariances with the points.
  Vector weights_;
  /// Of the Legendre terms in that sum.
  Vector coefficients_;
};

}  // namespace sextant
