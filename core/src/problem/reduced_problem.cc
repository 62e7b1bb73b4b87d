#include "core/src/problem/reduced_problem.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/src/numerics/hash.h"
#include "core/src/problem/allowed_values.h"

namespace sextant {

ReducedProblem::ReducedProblem(Problem stated_problem, Settings stated_settings)
    : stated(with_allowed_bounds(std::move(stated_problem))),
      settings(std::move(stated_settings)),
      space(stated) {
  for (Index i = 0; i < std::ssize(stated.constraints); ++i) {
    if (!stated.constraints[i].linear) simulated.push_back(i);
  }
  lower.resize(std::ssize(simulated));
  upper.resize(std::ssize(simulated));
  for (Index i = 0; i < constraint_count(); ++i) {
    lower[i] = constraint(i).lower;
    upper[i] = constraint(i).upper;
  }
}

Vector ReducedProblem::outputs_of(const Responses& responses) const {
  Vector outputs(1 + constraint_count());
  outputs[0] = stated.has_objective ? responses.objective : 0.0;
  for (Index i = 0; i < constraint_count(); ++i)
    outputs[1 + i] = responses.constraints[simulated[i]];
  return outputs;
}

Vector ReducedProblem::stated_errors_of(const Responses& responses) const {
  Vector errors = settings.noise.value_or(0.0) * outputs_of(responses).cwiseAbs().cwiseMax(1.0);
  for (Index i = 0; i < errors.size() && !responses.noise.empty(); ++i) {
    errors[i] = responses.noise[i == 0 ? 0 : 1 + simulated[i - 1]].value_or(errors[i]);
  }
  if (!stated.has_objective) errors[0] = 0.0;
  return errors;
}

Vector ReducedProblem::violations_of(const Vector& outputs) const {
  return violations(outputs.tail(constraint_count()), lower, upper);
}

bool ReducedProblem::is_violated(Index i, double value) const {
  return violation(constraint(i), value) > allowed_violation(constraint(i), value, settings);
}

Vector ReducedProblem::sizes_of(const Vector& outputs) const {
  Vector sizes = outputs.cwiseAbs();
  for (Index i = 0; i < constraint_count(); ++i) {
    const double allowed = allowed_violation(constraint(i), outputs[1 + i], settings);
    sizes[1 + i] = std::max(sizes[1 + i], allowed / Settings{}.feasibility);
  }
  return sizes;
}

Standing ReducedProblem::standing_of(const Evaluation& evaluation) const {
  return sextant::standing_of(stated, settings, evaluation.point, evaluation.responses);
}

std::uint64_t ReducedProblem::fingerprint() const {
  Hash hash;
  const auto add = [&hash](std::initializer_list<double> numbers) {
    for (const double number : numbers) hash.add(std::bit_cast<std::uint64_t>(number));
  };
  add({static_cast<double>(stated.has_objective), settings.tolerance, settings.feasibility});
  if (const auto& gain = settings.worthwhile)
    add({gain->amount, static_cast<double>(gain->is_share)});
  for (const Variable& each : stated.variables) {
    add({each.start, each.lower, each.upper, each.scale.value_or(0.0),
         static_cast<double>(each.logarithmic)});
    if (each.integer) add({1.0});
    for (const double value : each.values) add({value});
    for (const double value : each.option_values) add({value});
    if (each.is_choice()) add({2.0});
  }
  for (const Constraint& each : stated.constraints) {
    add({each.lower, each.upper, each.tolerance.value_or(0.0)});
    if (!each.linear) continue;
    add({each.linear->constant});
    for (const double coefficient : each.linear->coefficients) add({coefficient});
  }
  return hash.value();
}

}  // namespace sextant
