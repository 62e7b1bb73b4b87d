#include "core/src/methods/fd_sqp/line_search.h"

#include <algorithm>
#include <cmath>

namespace sextant::fd_sqp {
namespace {

/// The share of the predicted fall that a point must reach, as in Armijo's rule.
constexpr double kSufficientFall = 1e-2;
/// One worker halves the step. More try lengths in between, and still reach further down.
double backtracking_factor(Index width) {
  return width < 8 ? 0.5 : 0.7;
}
/// A step that must be cut by more has the wrong direction, which a smaller radius mends.
constexpr double kLeastShare = 0.03;

/// The shortest way back to the constraints from the end of the step, by the centre's gradients.
/// Zero if the step removed 80% of the violation that it was to remove: condition (5).
Vector second_order_correction(const SearchLine& line, const Merit& merit, const Oracle& oracle,
                               const Vector& at_end) {
  const ReducedProblem& problem = oracle.problem();
  const Vector at_centre = oracle.outputs(line.centre);
  const double hoped =
      0.2 * merit.violation(problem, at_centre) + 0.8 * line.local.violation(line.step);
  if (merit.violation(problem, at_end) <= hoped) return Vector::Zero(line.step.size());

  Linearization from_end = line.local;
  const Vector change = merit.weights.cwiseProduct((at_end - at_centre).tail(merit.weights.size()));
  from_end.constraints.lower -= change;
  from_end.constraints.upper -= change;
  from_end.limits = line.local.limits.around(line.step);
  return restoration_step(from_end, line.step.norm());
}

/// The next shares, from `first` down.
std::vector<double> shares_from(double first, Index width) {
  std::vector<double> shares;
  for (double share = first; share >= kLeastShare && std::ssize(shares) < width;
       share *= backtracking_factor(width)) {
    shares.push_back(share);
  }
  return shares;
}

}  // namespace

LineResult search(const SearchLine& line, const Merit& merit, Index width, Oracle& oracle) {
  const ReducedProblem& problem = oracle.problem();
  const Vector x = oracle.coordinates(line.centre);
  Vector correction = Vector::Zero(x.size());
  const auto ask_all = [&](const std::vector<double>& shares) {
    Indices places;
    for (const double share : shares) {
      places.push_back(oracle.ask(x + share * line.step + square(share) * correction));
    }
    return places;
  };

  // Spare workers try the straight line, which is the curve if no correction is needed.
  const Index end = ask_all(shares_from(1.0, width)).front();
  if (const std::optional<Vector> at_end = oracle.await(end)) {
    correction = second_order_correction(line, merit, oracle, *at_end);
  }

  const double before = merit.value(problem, oracle.outputs(line.centre));
  LineResult result{.correction_length = correction.norm()};
  double greatest_fall = 0.0;
  for (std::vector<double> shares = shares_from(1.0, width); !result.place && !shares.empty();
       shares = shares_from(shares.back() * backtracking_factor(width), width)) {
    const Indices places = ask_all(shares);
    result.share = shares.back();
    for (std::size_t i = 0; i < places.size(); ++i) {
      const std::optional<Vector> outputs = oracle.await(places[i]);
      const double fall = outputs ? before - merit.value(problem, *outputs) : 0.0;
      if (fall <= std::max(greatest_fall, kSufficientFall * shares[i] * line.predicted_fall))
        continue;
      greatest_fall = fall;
      result.place = places[i];
      result.share = shares[i];
    }
  }
  return result;
}

}  // namespace sextant::fd_sqp
