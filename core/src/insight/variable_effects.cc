#include "core/src/insight/variable_effects.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "core/src/numerics/digits.h"

namespace sextant {
namespace {

/// A smaller relative change, such as a control's, is lost in the digits that simulators print.
constexpr double kLeastVisibleChange = 1e-6;
/// Unless they print so many that even a finite difference's step, 1e-9, would show.
constexpr int kFullDigits = 14;

bool has_result(const Problem& problem, const Evaluation& evaluation) {
  return evaluation.outcome == Outcome::kSucceeded &&
         !has_failure_value(problem, evaluation.responses);
}

std::vector<double> simulated_values(const Problem& problem, const Responses& responses) {
  std::vector<double> values = {responses.objective};
  if (problem.has_second_objective) values.push_back(responses.second_objective);
  for (std::size_t j = 0; j < problem.constraints.size(); ++j) {
    if (!problem.constraints[j].linear) values.push_back(responses.constraints[j]);
  }
  return values;
}

bool has_full_digits(const Problem& problem, const Evaluation& evaluation) {
  return has_result(problem, evaluation) &&
         digits_of(evaluation.responses.objective).significant >= kFullDigits;
}

std::optional<std::size_t> only_variable_changed(const Point& one, const Point& other,
                                                 double least_change) {
  const auto [here, there] = std::ranges::mismatch(one, other);
  if (here == one.end() || !std::equal(here + 1, one.end(), there + 1)) return std::nullopt;
  if (std::abs(*here - *there) <= least_change * std::abs(*here)) return std::nullopt;
  return static_cast<std::size_t>(here - one.begin());
}

bool has_had_effect_alone(const Problem& problem, History history, std::size_t variable) {
  std::map<Point, std::vector<double>> by_other_variables;
  for (const Evaluation& each : history) {
    if (!has_result(problem, each)) continue;
    Point others = each.point;
    others[variable] = 0.0;
    const std::vector<double> values = simulated_values(problem, each.responses);
    if (by_other_variables.try_emplace(std::move(others), values).first->second != values)
      return true;
  }
  return false;
}

}  // namespace

std::vector<std::size_t> variables_without_effect(const Problem& problem, History history) {
  const bool shows_any_change = std::ranges::any_of(
      history, [&](const Evaluation& each) { return has_full_digits(problem, each); });
  const double least_change = shows_any_change ? 0.0 : kLeastVisibleChange;
  // Each point is compared with the first and the latest that gave the same values: a search varies
  // one design, or goes on from the last.
  std::map<std::vector<double>, std::pair<const Point*, const Point*>> by_values;
  std::set<std::size_t> suspects;
  for (const Evaluation& each : history) {
    if (!has_result(problem, each)) continue;
    auto& [first, latest] =
        by_values.try_emplace(simulated_values(problem, each.responses), &each.point, &each.point)
            .first->second;
    for (const Point* earlier : {first, latest}) {
      if (const auto variable = only_variable_changed(*earlier, each.point, least_change))
        suspects.insert(*variable);
    }
    latest = &each.point;
  }
  std::erase_if(suspects, [&](std::size_t i) { return has_had_effect_alone(problem, history, i); });
  return {suspects.begin(), suspects.end()};
}

}  // namespace sextant
