#include "core/src/exploration/failure_region.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/src/numerics/digits.h"

namespace sextant {
namespace {

/// A reader could not picture more.
constexpr std::size_t kMostSides = 3;

using Designs = std::vector<const Evaluation*>;

bool has_failed(const Evaluation* design) {
  return design->outcome == Outcome::kFailed;
}

/// The logarithm of the likelihood of so many failures, if all designs share one chance of failing.
double likelihood_of(double failed, double count) {
  const auto term = [&](double part) { return part > 0.0 ? part * std::log(part / count) : 0.0; };
  return term(failed) + term(count - failed);
}

/// The value with the fewest digits that lies between the two.
double plain_value_between(double low, double high) {
  const double middle = std::midpoint(low, high);
  if (low < 0.0 && high > 0.0) return 0.0;
  for (int digits = 1; digits < 15; ++digits) {
    if (const double value = rounded_to_digits(middle, digits); low < value && value < high)
      return value;
  }
  return middle;
}

/// The threshold or the option that best parts failures from successes, with the side on which more
/// fail.
std::optional<FailureRegion::Side> best_side(const std::vector<Variable>& variables,
                                             Designs designs) {
  const auto count = static_cast<double>(designs.size());
  const auto failed = static_cast<double>(std::ranges::count_if(designs, has_failed));
  // The best of all thresholds gains this much by chance about once in a hundred times.
  double best_gain = 4.5 + std::log(static_cast<double>(variables.size()) * std::log(count + 2.0));
  std::optional<FailureRegion::Side> best;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const bool is_choice = variables[i].is_choice();
    std::ranges::sort(designs, {}, [i](const Evaluation* each) { return each->point[i]; });
    // The designs up to a value, or those of one option.
    double part = 0.0;
    double failed_part = 0.0;
    for (std::size_t k = 0; k < designs.size(); ++k) {
      const double value = designs[k]->point[i];
      if (is_choice && k > 0 && designs[k - 1]->point[i] != value) part = failed_part = 0.0;
      part += 1.0;
      failed_part += has_failed(designs[k]) ? 1.0 : 0.0;
      if (k + 1 < designs.size() && designs[k + 1]->point[i] == value) continue;
      const double gain = likelihood_of(failed_part, part) +
                          likelihood_of(failed - failed_part, count - part) -
                          likelihood_of(failed, count);
      const bool fails_less = failed_part / part < failed / count;
      if (gain <= best_gain || (is_choice && fails_less)) continue;
      best_gain = gain;
      best = {i, fails_less,
              is_choice ? value : plain_value_between(value, designs[k + 1]->point[i]), is_choice};
    }
  }
  return best;
}

}  // namespace

bool FailureRegion::contains(const Point& design) const {
  return !sides.empty() && std::ranges::all_of(sides, [&](const Side& side) {
    if (side.is_option) return design[side.variable] == side.threshold;
    return (design[side.variable] > side.threshold) == side.is_above;
  });
}

FailureRegion failure_region_of(const std::vector<Variable>& variables, History history) {
  Designs designs;
  for (const Evaluation& each : history) {
    if (each.outcome != Outcome::kPending) designs.push_back(&each);
  }
  FailureRegion region{.failed = std::ranges::count_if(designs, has_failed),
                       .finished = std::ssize(designs)};
  while (region.failed > 0 && region.sides.size() < kMostSides) {
    const std::optional<FailureRegion::Side> side = best_side(variables, designs);
    if (!side) break;
    region.sides.push_back(*side);
    std::erase_if(designs, [&](const Evaluation* each) { return !region.contains(each->point); });
    region.inside = std::ssize(designs);
    region.failed_inside = std::ranges::count_if(designs, has_failed);
  }
  return region;
}

}  // namespace sextant
