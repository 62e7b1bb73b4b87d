#include "sextant/fit.h"

#include <algorithm>
#include <cmath>

#include "core/src/formula/lists.h"
#include "core/src/formulation/comparison.h"
#include "sextant/problem_definition.h"

namespace sextant {

double Comparison::chi_square() const {
  double sum = 0.0;
  for (std::size_t i = 0; i < simulated.size(); ++i) sum += residual(i) * residual(i);
  return sum;
}

void validate_fit(const Fit& fit) {
  const auto require = [&fit](bool holds, const char* fault) {
    if (!holds)
      throw InvalidProblem(InvalidProblem::Part::kFit, fit.name, "fit " + fit.name + fault);
  };
  const std::size_t count = fit.measured.size();
  require(fit.x.empty() == fit.simulated_x.empty(),
          " has only one of x and simulated_x; give both or neither");
  require(
      (fit.x.empty() || fit.x.size() == count) && (fit.sigma.empty() || fit.sigma.size() == count),
      " has lists of different lengths; give an x and a sigma for each measured value, or none");
  const Comparison given = measurements_of(fit);
  const auto is_finite = [](double value) { return std::isfinite(value); };
  require(count == 0 || !given.measured.empty(), " has no measured value; give at least one");
  require(std::ranges::all_of(given.measured, is_finite) && std::ranges::all_of(given.x, is_finite),
          " has a measured value or an x that is not finite; leave that measurement out");
  require(std::ranges::all_of(given.sigma,
                              [](double each) { return each > 0.0 && std::isfinite(each); }),
          " has a sigma that is not a positive number; give the error of each measurement");
}

Comparison measurements_of(const Fit& fit) {
  Comparison comparison;
  for (std::size_t i = 0; i < fit.measured.size(); ++i) {
    if (std::isnan(fit.measured[i])) continue;
    comparison.x.push_back(fit.x.empty() ? static_cast<double>(i) : fit.x[i]);
    comparison.measured.push_back(fit.measured[i]);
    comparison.sigma.push_back(fit.sigma.empty() ? 1.0 : fit.sigma[i]);
  }
  return comparison;
}

Comparison comparison_of(const Fit& fit, std::span<const double> x,
                         std::span<const double> simulated) {
  Comparison comparison = measurements_of(
      fit.measured.empty() ? Fit{.measured = std::vector<double>(simulated.size())} : fit);
  if (!fit.x.empty()) {
    comparison.simulated = interpolate(comparison.x, x, simulated);
    return comparison;
  }
  if (!fit.measured.empty() && simulated.size() != fit.measured.size()) {
    throw ListError(fit.output_name() + " has " + std::to_string(simulated.size()) +
                    " values, and the data have " + std::to_string(fit.measured.size()) +
                    " rows; give x and simulated_x to compare them at the measured abscissae");
  }
  for (const double position : comparison.x)
    comparison.simulated.push_back(simulated[static_cast<std::size_t>(position)]);
  return comparison;
}

}  // namespace sextant
