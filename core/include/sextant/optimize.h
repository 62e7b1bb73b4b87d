// Runs a method on a C++ function that gives raw outputs, with the objective and the constraints as
// formulas over them. That needs far fewer simulations than minimize() on the formulas' values.
#pragma once

#include "sextant/formulation.h"
#include "sextant/insight.h"
#include "sextant/minimize.h"

namespace sextant {

/// Gives nothing if the simulation failed. A design at which a formula is undefined has failed too.
using RawSimulation = std::function<std::optional<SimulationResult>(const Point&)>;

/// Throws as minimize() does. The summary has the objective with the sign that is minimized. If no
/// design succeeded, its explanation says why the last outputs were of no use.
[[nodiscard]] Summary optimize(const Formulation& formulation, const RawSimulation& simulate,
                               const Settings& settings = {}, MinimizeOptions options = {});

/// Gives the same number of residuals at each design, or nothing if the simulation failed.
using Residuals = std::function<std::optional<std::vector<double>>(const Point&)>;

struct LeastSquaresSummary : Summary {
  /// At the best design, if there is one. The errors are scaled by the variance of the residuals.
  std::optional<FitStatistics> statistics;
  /// As Insight::omissions. They say why a standard error is left out.
  std::vector<std::string> omissions;
};

/// Minimizes the sum of the squares of the residuals. Throws as minimize() does.
[[nodiscard]] LeastSquaresSummary least_squares(std::vector<Variable> variables,
                                                const Residuals& residuals,
                                                const Settings& settings = {},
                                                MinimizeOptions options = {});

}  // namespace sextant
