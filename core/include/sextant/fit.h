// A list output that is to reproduce measurements.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sextant {

/// The name by which formulas refer to the sum of the chi-squares of all fits.
inline constexpr std::string_view kChiSquare = "chi_square";

/// Its *chi-square* is the sum of ((simulated - measured) / sigma)^2 over its measurements.
struct Fit {
  std::string name;
  /// NaN stands for a value that was not measured. If there are no values at all, the output holds
  /// the residuals themselves.
  std::vector<double> measured;
  /// The standard deviation of each measurement; empty if they are not known.
  std::vector<double> sigma;
  /// The abscissa of each measurement, and the list output with those of the simulation, which is
  /// then interpolated linearly. Without them, the output needs an element for each of `measured`.
  std::vector<double> x;
  std::string simulated_x;
  /// The list output with the simulated values. If it is empty, that output is called `name`.
  std::string output;

  [[nodiscard]] const std::string& output_name() const { return output.empty() ? name : output; }
};

/// Each list has an element for each value that was measured.
struct Comparison {
  /// For a fit without abscissae, the positions in the output, from 0.
  std::vector<double> x;
  std::vector<double> measured;
  /// 1 where none was given.
  std::vector<double> sigma;
  std::vector<double> simulated;

  [[nodiscard]] double residual(std::size_t i) const {
    return (simulated[i] - measured[i]) / sigma[i];
  }
  [[nodiscard]] double chi_square() const;
};

}  // namespace sextant
