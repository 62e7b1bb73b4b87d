#include "core/src/scatter/robust_problem.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/observations.h"

namespace sextant::scatter {

RobustProblem::RobustProblem(const LimitStates& states, const Margins& margins,
                             const std::vector<double>& tolerances)
    : states_(states), margins_(margins), known_(states.formulas()), problem_(states.problem()) {
  problem_.has_moments = false;
  for (Variable& each : problem_.variables) each.scatter.reset();
  for (Constraint& each : problem_.constraints) {
    each.probability.reset();
    origins_.emplace_back(origins_.size());
  }
  if (!margins.local.empty()) replace_moments();
  for (const Branch& each : states.branches()) {
    if (!margins.local.empty() && states.problem().constraints[each.constraint()].probability)
      add_constraint(each, each.constraint());
  }
  if (std::ranges::any_of(margins.local, &LocalMargins::has_failing_region))
    add_constraint({{.first = states.size()}, 1.0, 0.0, /*is_flag=*/true}, std::nullopt);
  const auto further = std::span(problem_.constraints).subspan(states.problem().constraints.size());
  for (std::size_t k = 0; k < further.size() && further.size() == tolerances.size(); ++k)
    further[k].tolerance = tolerances[k];
  problem_.formulas = std::make_shared<const KnownFormulas>(known_);

  std::vector<Point> designs;
  for (Index i = 0; i < std::ssize(states.history()); ++i) {
    const Evaluation& each = states.history()[i];
    if (is_copy(each.provenance.purpose)) continue;
    indices_.push_back(i);
    history_.push_back(each);
    designs.push_back(each.point);
  }
  const Matrix all =
      margins.local.empty() ? Matrix::Zero(0, std::ssize(designs)) : margins.at(designs);
  for (Index k = 0; k < all.cols(); ++k) {
    if (history_[k].outcome != Outcome::kSucceeded) continue;
    std::optional<Responses> responses = responses_of(history_[k], all.col(k));
    if (!responses) history_[k].outcome = Outcome::kFailed;
    history_[k].responses = std::move(responses).value_or(Responses());
  }
}

std::vector<double> RobustProblem::tolerances() const {
  std::vector<double> all;
  for (const Constraint& each :
       std::span(problem_.constraints).subspan(states_.problem().constraints.size()))
    all.push_back(each.tolerance.value());
  return all;
}

Instruction RobustProblem::add_output(const Term& term, double sign) {
  const std::size_t place = known_.names.size();
  known_.names.push_back("margin " + std::to_string(outputs_.size()));
  if (known_.has_stated_errors()) known_.noise[place] = 0.0;
  outputs_.push_back({place, term.first, term.length, term.is_list, sign});
  return {.operation = Operation::kName, .name = place};
}

void RobustProblem::replace_moments() {
  auto moment = states_.moments().begin();
  for (KnownFormulas::Entry& entry : known_.formulas) {
    std::vector<Instruction> replaced;
    for (const Instruction& each : entry.instructions) {
      if (!each.is_moment()) {
        replaced.push_back(each);
        continue;
      }
      if (moment->is_deviation) replaced.resize(replaced.size() - moment->instructions.size());
      replaced.push_back(add_output(*moment, 1.0));
      if (!(moment++)->is_deviation) replaced.push_back({Operation::kAdd, 2});
    }
    entry.instructions = std::move(replaced);
  }
}

void RobustProblem::add_constraint(const Branch& branch, std::optional<std::size_t> origin) {
  KnownFormulas::Entry entry{.response = known_.formulas.size()};
  Constraint constraint{.name = origin ? problem_.constraints[*origin].name
                                       : "the simulation's success"};
  if (branch.is_flag) {
    entry.instructions = {add_output(branch, 1.0)};
    entry.is_one_output = true;
    constraint.upper = 0.0;
  } else {
    entry.instructions = branch.instructions;
    entry.instructions.insert(entry.instructions.end(),
                              {add_output(branch, branch.sign), {Operation::kAdd, 2}});
    (branch.sign > 0.0 ? constraint.upper : constraint.lower) = branch.limit;
  }
  const double tolerance =
      margins_.local.back().tolerances.segment(branch.first, branch.length).minCoeff();
  // A centre at which no simulation has failed has none for that.
  constraint.tolerance =
      std::clamp(tolerance, 1e-12 * std::abs(branch.limit) + 1e-300, branch.is_flag ? 0.01 : 1e300);
  known_.formulas.push_back(std::move(entry));
  problem_.constraints.push_back(std::move(constraint));
  origins_.push_back(origin);
}

std::optional<Responses> RobustProblem::responses_of(const Evaluation& evaluation,
                                                     const Vector& margins) const {
  const std::shared_ptr<const RawOutputs> stored = states_.outputs_of(evaluation);
  if (!stored) return std::nullopt;
  RawOutputs raw = *stored;
  raw.fingerprint = known_.fingerprint;
  raw.numbers.resize(known_.names.size());
  for (const auto& [place, first, length, is_list, sign] : outputs_) {
    const Vector own = sign * margins.segment(first, length);
    raw.numbers[place] = own[0];
    if (!is_list) continue;
    raw.lists[place].assign(own.begin(), own.end());
    raw.summaries[place] = {raw.lists[place].size(), own.maxCoeff()};
  }
  raw.responses.clear();
  for (std::size_t formula = 0; formula < known_.formulas.size(); ++formula) {
    const Constraint limits =
        formula > 0 ? problem_.constraints[formula - 1] : Constraint{.upper = 0.0};
    try {
      raw.responses.push_back(std::ranges::max(
          known_.evaluate(known_.formulas[formula].instructions, raw).elements, {},
          [&](double value) { return std::max(limits.lower - value, value - limits.upper); }));
    } catch (const ListError&) {
      return std::nullopt;
    }
  }
  if (std::ranges::any_of(raw.responses, is_failure_value)) return std::nullopt;
  if (known_.is_maximized) raw.responses[0] = -raw.responses[0];
  Responses responses{raw.responses[0],
                      {raw.responses.begin() + 1, raw.responses.end()},
                      evaluation.responses.noise};
  for (std::size_t j = states_.problem().constraints.size();
       j < origins_.size() && !responses.noise.empty(); ++j)
    responses.noise.push_back(origins_[j] ? responses.noise[1 + *origins_[j]] : std::nullopt);
  responses.outputs = std::make_shared<const RawOutputs>(std::move(raw));
  return responses;
}

std::vector<std::shared_ptr<const Assessment>> RobustProblem::assessments() const {
  if (margins_.local.empty()) return {};
  const bool has_moments_in_constraints =
      std::ranges::any_of(states_.moments(), [](const Moment& each) { return each.formula > 0; });
  std::vector<std::shared_ptr<const Assessment>> all(states_.history().size());
  for (std::size_t k = 0; k < history_.size(); ++k) {
    const Evaluation& each = history_[k];
    if (each.outcome != Outcome::kSucceeded || !margins_.cover(each.point)) continue;
    Assessment assessment{standing_of(problem_, states_.settings(), each.point, each.responses)};
    // The further constraints aim inside what is allowed, so to miss them within tolerance is no
    // violation.
    if (assessment.standing.feasible() && !states_.problem().has_moments) {
      assessment.standing.violation = standing_of(states_.problem(), states_.settings(), each.point,
                                                  states_.history()[indices_[k]].responses)
                                          .violation;
    }
    if (has_moments_in_constraints) {
      assessment.constraints = each.responses.constraints;
      assessment.constraints.resize(states_.problem().constraints.size());
    }
    all[indices_[k]] = std::make_shared<const Assessment>(std::move(assessment));
  }
  return all;
}

}  // namespace sextant::scatter
