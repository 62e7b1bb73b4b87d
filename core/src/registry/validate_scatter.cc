#include "core/src/registry/validate_scatter.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/text.h"

namespace sextant {
namespace {

/// Simulations so far out tell little of the laws' real tails, and doubles little of 1 less that.
constexpr double kLeastRate = 1e-9;

/// Empty if nothing is.
std::string mistake_in_scatter(const Variable& input) {
  const Scatter& scatter = input.scatter.value();
  if (input.is_choice())
    return "a choice has no value that could scatter; name one of its properties instead";
  if (!std::isfinite(scatter.size) || scatter.size <= 0.0)
    return "its size is " + number_text(scatter.size) + "; give a positive one";
  if (std::isunordered(scatter.lower, scatter.upper) || scatter.lower >= scatter.upper) {
    return "no range lies between min " + number_text(scatter.lower) + " and max " +
           number_text(scatter.upper) + "; min must be below max";
  }
  const std::vector<double> nominal =
      input.is_property() ? input.option_values
                          : std::vector{std::max(input.lower, std::min(input.start, input.upper))};
  for (const double value : nominal) {
    if (value < scatter.lower || value > scatter.upper) {
      return "the nominal value " + number_text(value) +
             " lies outside min and max; those are the least and the greatest real value, not "
             "distances from the nominal one";
    }
    if (scatter.law == Scatter::Law::kLognormal && value <= 0.0) {
      return "a lognormal value is positive, and the nominal one is " + number_text(value) +
             "; use normal";
    }
  }
  if (scatter.is_share && input.lower == 0.0 && input.upper == 0.0)
    return "a share of the nominal value 0 is nothing; give the size as a number";
  return "";
}

std::string mistake_in_probability(const Constraint& constraint, const Problem& problem) {
  const double probability = constraint.probability.value();
  const bool is_in_range = probability >= 0.5 && probability <= 1.0 - 0.99 * kLeastRate;
  if (!is_in_range) {
    return "probability is " + number_text(probability, 12) +
           "; give that with which it must hold, from 0.5 to 0.999999999";
  }
  if (constraint.lower == constraint.upper) {
    return "an equality never holds under scatter, so it can have no probability; give it a range, "
           "or for a flag write >= or <=";
  }
  if (!problem.has_scatter())
    return "it has a probability, but no input scatters; add [scatter], or remove the probability";
  return "";
}

}  // namespace

void validate_scatter(const Problem& problem, const Settings& settings) {
  using enum InvalidProblem::Part;
  for (const Variable& each : problem.variables) {
    if (const std::string mistake = each.scatter ? mistake_in_scatter(each) : ""; !mistake.empty())
      throw InvalidProblem(kScatter, each.name, "the scatter of " + each.name + ": " + mistake);
  }
  for (const Constraint& each : problem.constraints) {
    const std::string mistake = each.probability ? mistake_in_probability(each, problem) : "";
    if (!mistake.empty())
      throw InvalidProblem(kConstraint, each.name, "constraint " + each.name + ": " + mistake);
  }
  if (!problem.is_judged_under_scatter()) return;
  if (!problem.has_scatter()) {
    throw InvalidProblem(kScatter, "",
                         "a formula has expected or deviation, but no input scatters; add "
                         "[scatter], or for the elements of a list use mean and std");
  }
  for (const Variable& each : problem.variables) {
    if (!each.scatter || each.is_property() ||
        (each.lower >= each.scatter->lower && each.upper <= each.scatter->upper))
      continue;
    throw InvalidProblem(kScatter, each.name,
                         "the scatter of " + each.name +
                             ": a search could move the nominal value outside its min and max; "
                             "give the variable bounds that lie within those");
  }
  const std::string cure =
      " cannot be combined with probability, expected or deviation; search without those first, "
      "and then go on from the best design with ";
  if (problem.has_second_objective)
    throw InvalidProblem(kObjective, "",
                         "two objectives" + cure + "one objective and a limit on the other");
  if (settings.search == Search::kGlobal)
    throw InvalidProblem(kSetting, "search", "a global search" + cure + "a local search");
}

}  // namespace sextant
