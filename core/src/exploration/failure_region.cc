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

/// The threshold that best parts failures from successes, with the side on which more fail.
std::optional<FailureRegion::Side> best_side(Designs designs) {
  const auto count = static_cast<double>(designs.size());
  const auto failed = static_cast<double>(std::ranges::count_if(designs, has_failed));
  const std::size_t variables = designs.front()->point.size();
  // The best of all thresholds gains this much by chance about once in a hundred times.
  double best_gain = 4.5 + std::log(static_cast<double>(variables) * std::log(count + 2.0));
  std::optional<FailureRegion::Side> best;
  for (std::size_t i = 0; i < variables; ++i) {
    std::ranges::sort(designs, {}, [i](const Evaluation* each) { return each->point[i]; });
    double failed_below = 0.0;
    for (std::size_t k = 1; k < designs.size(); ++k) {
      failed_below += has_failed(designs[k - 1]) ? 1.0 : 0.0;
      const auto below = static_cast<double>(k);
      const double gain = likelihood_of(failed_below, below) +
                          likelihood_of(failed - failed_below, count - below) -
                          likelihood_of(failed, count);
      if (designs[k - 1]->point[i] == designs[k]->point[i] || gain <= best_gain) continue;
      best_gain = gain;
      best = {i, failed_below / below < failed / count,
              plain_value_between(designs[k - 1]->point[i], designs[k]->point[i])};
    }
  }
  return best;
}

}  // namespace

bool FailureRegion::contains(const Point& design) const {
  return !sides.empty() && std::ranges::all_of(sides, [&](const Side& side) {
    return (design[side.variable] > side.threshold) == side.is_above;
  });
}

FailureRegion failure_region_of(History history) {
  Designs designs;
  for (const Evaluation& each : history) {
    if (each.outcome != Outcome::kPending) designs.push_back(&each);
  }
  FailureRegion region{.failed = std::ranges::count_if(designs, has_failed),
                       .finished = std::ssize(designs)};
  while (region.failed > 0 && region.sides.size() < kMostSides) {
    const std::optional<FailureRegion::Side> side = best_side(designs);
    if (!side) break;
    region.sides.push_back(*side);
    std::erase_if(designs, [&](const Evaluation* each) { return !region.contains(each->point); });
    region.inside = std::ssize(designs);
    region.failed_inside = std::ranges::count_if(designs, has_failed);
  }
  return region;
}

}  // namespace sextant
