#include "core/src/insight/extended_problem.h"

#include <algorithm>
#include <iterator>

#include "sextant/value_tally.h"

namespace sextant {
namespace {

void set_flat_constraints_aside(const Settings& settings, const Evaluation& best,
                                ExtendedProblem& extended) {
  const History history = extended.history;
  for (std::size_t j = 0; j < extended.problem.constraints.size(); ++j) {
    Constraint& constraint = extended.problem.constraints[j];
    ValueTally tally;
    Indices beyond;
    for (Index i = 0; i < std::ssize(history); ++i) {
      if (history[i].outcome != Outcome::kSucceeded) continue;
      const double value = history[i].responses.constraints[j];
      tally.add(value);
      if (violation(constraint, value) > allowed_violation(constraint, value, settings))
        beyond.push_back(i);
    }
    if (!tally.is_flat_at(best.responses.constraints[j], constraint, extended.problem)) continue;
    extended.flat.push_back(j);
    std::ranges::copy(beyond, std::back_inserter(extended.beyond_flat_limits));
    constraint = {.name = constraint.name};
  }
}

/// Whether it is a flag, or is constant wherever a flat constraint is, and nowhere else.
bool is_flat_output(const std::vector<double>& values, std::size_t best,
                    const ExtendedProblem& extended) {
  const History history = extended.history;
  ValueTally tally;
  std::vector<std::size_t> alike = extended.flat;
  for (std::size_t i = 0; i < history.size(); ++i) {
    if (history[i].outcome != Outcome::kSucceeded) continue;
    tally.add(values[i]);
    std::erase_if(alike, [&](std::size_t j) {
      return (values[i] == values[best]) !=
             (history[i].responses.constraints[j] == history[best].responses.constraints[j]);
    });
  }
  return tally.is_flag() || !alike.empty();
}

}  // namespace

ExtendedProblem extend(const Problem& problem, const Settings& settings, History history,
                       std::size_t best, const std::vector<std::vector<double>>& further_outputs) {
  ExtendedProblem extended{problem, {history.begin(), history.end()}};
  for (Evaluation& each : extended.history) {
    if (each.outcome == Outcome::kSucceeded && has_failure_value(problem, each.responses))
      each.outcome = Outcome::kFailed;
  }
  set_flat_constraints_aside(settings, history[best], extended);
  for (const std::vector<double>& values : further_outputs) {
    bool is_whole = values.size() == history.size();
    for (std::size_t i = 0; i < history.size() && is_whole; ++i) {
      is_whole = extended.history[i].outcome != Outcome::kSucceeded || !is_failure_value(values[i]);
    }
    extended.further_indices.emplace_back();
    if (!is_whole || is_flat_output(values, best, extended)) continue;
    extended.further_indices.back() = extended.problem.constraints.size();
    extended.problem.constraints.emplace_back();
    for (std::size_t i = 0; i < history.size(); ++i) {
      Responses& responses = extended.history[i].responses;
      responses.constraints.push_back(values[i]);
      if (responses.noise.empty()) continue;
      // The error of a second objective would be taken for that of this output.
      responses.noise.resize(responses.constraints.size());
      responses.noise.emplace_back();
    }
  }
  // A jump or a kink would break the fit, which all outputs share.
  for (Evaluation& each : extended.history) {
    if (each.outcome != Outcome::kSucceeded) continue;
    for (const std::size_t j : extended.flat) each.responses.constraints[j] = 0.0;
  }
  return extended;
}

}  // namespace sextant
