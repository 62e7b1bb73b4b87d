#include "sextant/nearly_feasible.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sextant/choices.h"

namespace sextant {
namespace {

/// Few simulations, loads or allowables are known to better than this.
constexpr double kLargestMiss = 0.01;
/// Few would give up a design that keeps all limits for less. `worthwhile` replaces it.
constexpr double kLeastGain = 0.01;
/// Beyond an active limit, any design gains about as many percent as it misses, and seldom over
/// three times as many. That is no news, so a miss is charged at a higher rate.
constexpr double kPriceOfMiss = 5.0;
/// An objective that ends near 0 has no size of its own. This share of its fall then stands in.
constexpr double kShareOfFall = 0.1;
/// Enough to see a constraint's range, at a cost that does not grow with the history.
constexpr std::size_t kMostSampled = 200;

/// Measures misses as shares of their limits.
class MissGauge {
 public:
  MissGauge(const Problem& problem, const Settings& settings, const EvaluationLog& log)
      : problem_(problem),
        settings_(settings),
        log_(log),
        first_(log.at(log.improvements().begin()->first).responses),
        best_(log.at(*log.best()).responses),
        usual_sizes_(problem.constraints.size()) {}

  /// The largest share. It gives up at the first that is over kLargestMiss.
  double worst_share(const Responses& responses) {
    double worst = 0.0;
    for (std::size_t j = 0; j < usual_sizes_.size() && worst <= kLargestMiss; ++j) {
      if (const auto miss = miss_of(j, responses)) worst = std::max(worst, share_of(*miss));
    }
    return worst;
  }

  std::vector<MissedLimit> misses(const Responses& responses) {
    std::vector<MissedLimit> all;
    for (std::size_t j = 0; j < usual_sizes_.size(); ++j) {
      if (const auto miss = miss_of(j, responses)) all.push_back(*miss);
    }
    std::ranges::sort(all, {}, [this](const MissedLimit& miss) {
      return std::pair(-share_of(miss), miss.constraint);
    });
    return all;
  }

 private:
  [[nodiscard]] std::optional<MissedLimit> miss_of(std::size_t j,
                                                   const Responses& responses) const {
    const Constraint& constraint = problem_.constraints[j];
    const double value = responses.constraints[j];
    const double amount = violation(constraint, value);
    if (amount == 0.0 || amount <= allowed_violation(constraint, value, settings_))
      return std::nullopt;
    return MissedLimit{j, value < constraint.lower ? constraint.lower : constraint.upper, amount};
  }

  double share_of(const MissedLimit& miss) {
    const Constraint& constraint = problem_.constraints[miss.constraint];
    double size = miss.limit != 0.0 ? std::abs(miss.limit) : usual_size(miss.constraint);
    // Between 299 K and 301 K, a miss of 2 K is no small one.
    if (constraint.lower < constraint.upper)
      size = std::min(size, constraint.upper - constraint.lower);
    return size > 0.0 ? miss.amount / size : kInfinity;
  }

  /// For a limit of 0: the constraint's size at the start or at the best design. A start may be any
  /// distance outside, so this is at most the widest margin by which a design has kept the limit.
  double usual_size(std::size_t j) {
    std::optional<double>& size = usual_sizes_[j];
    if (size) return *size;
    size = std::max(std::abs(first_.constraints[j]), std::abs(best_.constraints[j]));
    const Constraint& constraint = problem_.constraints[j];
    if (constraint.lower == constraint.upper) return *size;
    const auto margin_at = [&](const Responses& responses) {
      const double value = responses.constraints[j];
      return violation(constraint, value) == 0.0 ? std::abs(value) : 0.0;
    };
    double widest = std::max(margin_at(first_), margin_at(best_));
    for (std::size_t index = 0; index < log_.size(); index += 1 + log_.size() / kMostSampled) {
      const Evaluation& each = log_.entry(index);
      if (each.outcome == Outcome::kSucceeded) widest = std::max(widest, margin_at(each.responses));
    }
    return *(size = std::min(*size, widest));
  }

  const Problem& problem_;
  const Settings& settings_;
  const EvaluationLog& log_;
  const Responses& first_;
  const Responses& best_;
  std::vector<std::optional<double>> usual_sizes_;
};

bool has_allowed_values(const Problem& problem, const Point& point) {
  return has_present_constants(problem.variables, point) &&
         std::ranges::equal(problem.variables, point, [](const Variable& variable, double value) {
           return variable.lower <= value && value <= variable.upper && variable.allows(value);
         });
}

}  // namespace

std::optional<NearlyFeasible> nearly_feasible_of(const Problem& problem, const Settings& settings,
                                                 const EvaluationLog& log) {
  if (!problem.has_objective || problem.has_second_objective || problem.is_judged_under_scatter() ||
      !log.best())
    return std::nullopt;
  const Standing& best = log.improvements().rbegin()->second;
  if (!best.feasible()) return std::nullopt;
  const double fall = std::abs(log.improvements().begin()->second.objective - best.objective);
  const double size = std::max(std::abs(best.objective), kShareOfFall * fall);

  MissGauge gauge(problem, settings, log);
  std::optional<std::size_t> chosen;
  double to_beat = best.objective -
                   (settings.worthwhile ? settings.worthwhile->gain_at(size) : kLeastGain * size);
  for (std::size_t index = 0; index < log.size(); ++index) {
    const Evaluation& each = log.entry(index);
    if (each.outcome != Outcome::kSucceeded || is_copy(each.provenance.purpose) ||
        each.responses.objective >= to_beat)
      continue;
    const double share = gauge.worst_share(each.responses);
    const double charged = each.responses.objective + kPriceOfMiss * share * size;
    if (share > kLargestMiss || charged >= to_beat || !has_allowed_values(problem, each.point))
      continue;
    chosen = index;
    to_beat = charged;
  }
  if (!chosen) return std::nullopt;
  return NearlyFeasible{*chosen, gauge.misses(log.entry(*chosen).responses)};
}

}  // namespace sextant
