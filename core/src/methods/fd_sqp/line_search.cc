#include "core/src/methods/fd_sqp/line_search.h"

#include <algorithm>
#include <cmath>

namespace sextant::fd_sqp {
namespace {

/// The share of the predicted reduction that a design must achieve, as in Armijo's rule.
constexpr double kSufficientReduction = 1e-2;
/// A narrow round halves the step. A wide one has room for lengths in between, and still reaches
/// shorter ones.
double backtracking_factor(Index width) {
  return width < 8 ? 0.5 : 0.7;
}
/// A step that must be cut by more has the wrong direction, which a smaller radius mends.
constexpr double kLeastStepLength = 0.03;

/// The shortest way back to the constraints from the end of the step, by the centre's gradients.
/// Zero if the step removed 80% of the violation that it was to remove: condition (5).
Vector second_order_correction(const SearchLine& line, const Merit& merit, const Oracle& oracle,
                               const Vector& at_end) {
  const ReducedProblem& problem = oracle.problem();
  const Vector at_centre = oracle.outputs(line.centre);
  const double required =
      0.2 * merit.violation(problem, at_centre) + 0.8 * line.local.violation(line.step);
  if (merit.violation(problem, at_end) <= required) return Vector::Zero(line.step.size());

  Linearization from_end = line.local;
  const Vector change = merit.weights.cwiseProduct((at_end - at_centre).tail(merit.weights.size()));
  from_end.constraints.lower -= change;
  from_end.constraints.upper -= change;
  from_end.limits = line.local.limits.around(line.step);
  return restoration_step(from_end, line.step.norm());
}

/// The step lengths of the next round, from `first` down.
std::vector<double> step_lengths_from(double first, Index width) {
  std::vector<double> step_lengths;
  for (double step_length = first;
       step_length >= kLeastStepLength && std::ssize(step_lengths) < width;
       step_length *= backtracking_factor(width)) {
    step_lengths.push_back(step_length);
  }
  return step_lengths;
}

}  // namespace

LineResult search(const SearchLine& line, const Merit& merit, Index width, Oracle& oracle) {
  const ReducedProblem& problem = oracle.problem();
  const Vector x = oracle.coordinates(line.centre);
  Vector correction = Vector::Zero(x.size());
  const auto ask_all = [&](const std::vector<double>& step_lengths) {
    Indices indices;
    for (const double step_length : step_lengths) {
      indices.push_back(oracle.ask(x + step_length * line.step + square(step_length) * correction));
    }
    return indices;
  };

  // Spare slots try the straight line, which is the curve if no correction turns out to be needed.
  const Index end = ask_all(step_lengths_from(1.0, width)).front();
  if (const std::optional<Vector> at_end = oracle.await(end)) {
    correction = second_order_correction(line, merit, oracle, *at_end);
  }

  const double before = merit.value(problem, oracle.outputs(line.centre));
  LineResult result{.correction_length = correction.norm()};
  double greatest_reduction = 0.0;
  for (std::vector<double> step_lengths = step_lengths_from(1.0, width);
       !result.index && !step_lengths.empty();
       step_lengths = step_lengths_from(step_lengths.back() * backtracking_factor(width), width)) {
    const Indices indices = ask_all(step_lengths);
    result.step_length = step_lengths.back();
    for (std::size_t i = 0; i < indices.size(); ++i) {
      const std::optional<Vector> outputs = oracle.await(indices[i]);
      const double reduction = outputs ? before - merit.value(problem, *outputs) : 0.0;
      if (reduction <= std::max(greatest_reduction,
                                kSufficientReduction * step_lengths[i] * line.predicted_reduction))
        continue;
      greatest_reduction = reduction;
      result.index = indices[i];
      result.step_length = step_lengths[i];
    }
  }
  return result;
}

}  // namespace sextant::fd_sqp
