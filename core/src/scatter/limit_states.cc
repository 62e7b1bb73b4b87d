#include "core/src/scatter/limit_states.h"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <set>

#include "core/src/model/parameters.h"
#include "core/src/problem/observations.h"

namespace sextant::scatter {
namespace {

using Program = std::vector<Instruction>;

/// Enough to have both values of a flag, if a study or a search has met them.
constexpr std::size_t kMostRecent = 200;
/// So many values that are exactly on the limit are no coincidence.
constexpr std::ptrdiff_t kLeastClipped = 3;

std::shared_ptr<const KnownFormulas> formulas_for_responses(const Problem& problem) {
  KnownFormulas known{.variable_count = problem.variables.size()};
  for (const Variable& each : problem.variables) known.names.push_back(each.name);
  for (std::size_t j = 0; j <= problem.constraints.size(); ++j) {
    known.formulas.push_back(
        {{{.operation = Operation::kName, .name = known.names.size()}}, true, j});
    known.names.push_back(j == 0 ? "objective" : problem.constraints[j - 1].name);
  }
  return std::make_shared<const KnownFormulas>(std::move(known));
}

Program joined(std::initializer_list<Instructions> parts) {
  Program whole;
  for (const Instructions part : parts) whole.insert(whole.end(), part.begin(), part.end());
  return whole;
}

bool has_outputs(const KnownFormulas& known, Instructions instructions) {
  return std::ranges::any_of(instructions, [&](const Instruction& each) {
    return each.operation == Operation::kName && known.is_output(each.name);
  });
}

/// Finds parts of a formula such that `sign` times it is the greatest of `sign` times their
/// elements.
class Splitter {
 public:
  Splitter(const KnownFormulas& known, const RawOutputs& example)
      : known_(known), example_(example) {}

  [[nodiscard]] std::vector<Program> parts_of(Instructions formula, double sign) const {
    using enum Operation;
    const Instruction& last = formula.back();
    std::vector<Instructions> operands(last.operands);
    Instructions rest = formula.first(formula.size() - 1);
    for (Instructions& each : std::views::reverse(operands)) {
      each = last_value_of(rest);
      rest = rest.first(rest.size() - each.size());
    }
    std::vector<Program> parts;
    const auto add = [&](Instructions operand, double own, Instructions before,
                         Instructions after) {
      for (const Program& part : parts_of(operand, own))
        parts.push_back(joined({before, part, after}));
    };
    const Instruction negate{kNegate, 1};
    if (last.operation == (sign > 0.0 ? kMax : kMin)) {
      for (const Instructions each : operands) add(each, sign, {}, {});
    } else if (last.operation == kNegate || (last.operation == kAbs && sign > 0.0)) {
      if (last.operation == kAbs) add(operands[0], sign, {}, {});
      add(operands[0], -sign, {}, {&negate, 1});
    } else if (last.operation >= kAdd && last.operation <= kDivide) {
      // Two lists from different operands need not match, so only one is split.
      if (const double slope = slope_sign(last.operation, 0, operands[1]); slope != 0.0)
        add(operands[0], sign * slope, {}, formula.subspan(operands[0].size()));
      const bool is_whole =
          parts.empty() || (parts.size() == 1 && parts[0].size() == formula.size());
      if (const double slope = slope_sign(last.operation, 1, operands[0]);
          is_whole && slope != 0.0) {
        parts.clear();
        add(operands[1], sign * slope, operands[0], {&last, 1});
      }
    }
    if (parts.empty()) parts.push_back(joined({formula}));
    return parts;
  }

 private:
  /// Of the result by the operand at this position. It is 0 if that may change, or if the other
  /// operand is a list.
  [[nodiscard]] double slope_sign(Operation operation, int position, Instructions other) const {
    const NumberOrList value = known_.evaluate(other, example_);
    if (value.is_list || (operation == Operation::kDivide && position == 1)) return 0.0;
    if (operation == Operation::kAdd) return 1.0;
    if (operation == Operation::kSubtract) return position == 0 ? 1.0 : -1.0;
    // An output may change its sign, and a number or an allowable hardly does.
    return has_outputs(known_, other) ? 0.0 : std::copysign(1.0, value.elements[0]);
  }

  const KnownFormulas& known_;
  const RawOutputs& example_;
};

/// A flag has two values, or is a small count. One that has not yet changed may be a flag too.
bool are_flag_values(const std::vector<double>& values, double limit) {
  const std::set<double> distinct(values.begin(), values.end());
  const auto is_whole = [](double value) { return value == std::round(value); };
  if (distinct.size() == 1)
    return std::abs(values[0] - limit) <= 1.0 && is_whole(values[0]) && std::abs(values[0]) <= 1.0;
  return distinct.size() <= 4 && 2 * distinct.size() < values.size() &&
         (distinct.size() == 2 || std::ranges::all_of(distinct, is_whole));
}

}  // namespace

Instructions last_value_of(Instructions instructions) {
  std::size_t length = 0;
  for (std::size_t missing = 1; missing > 0; --missing)
    missing += instructions[instructions.size() - ++length].operands;
  return instructions.last(length);
}

LimitStates::LimitStates(const Problem& problem, const Settings& settings, History history)
    : problem_(problem),
      settings_(settings),
      space_(problem),
      history_(history),
      formulas_(problem.formulas ? problem.formulas : formulas_for_responses(problem)) {
  for (const Evaluation& each : std::views::reverse(history)) {
    if (recent_.size() == kMostRecent) break;
    if (each.provenance.purpose == Purpose::kMonteCarlo && 2 * recent_.size() >= kMostRecent)
      continue;
    if (auto outputs = outputs_of(each)) recent_.push_back(std::move(outputs));
  }
  if (recent_.empty()) return;
  for (std::size_t j = 0; j < problem.constraints.size(); ++j) add_constraint(j, *recent_[0]);
  for (std::size_t j = 0; j < formulas_->formulas.size(); ++j) add_moments(j, *recent_[0]);
  recent_.clear();
}

std::vector<double> LimitStates::recent_values(Instructions instructions) const {
  std::vector<double> values;
  values.reserve(recent_.size());
  for (const auto& each : recent_) {
    try {
      values.push_back(formulas_->evaluate(instructions, *each).elements.at(0));
    } catch (const ListError&) {
      continue;  // values_of() leaves that result out too.
    }
  }
  return values;
}

void LimitStates::add_constraint(std::size_t constraint, const RawOutputs& example) {
  const Constraint& stated = problem_.constraints[constraint];
  const KnownFormulas::Entry& entry = formulas_->formulas[1 + constraint];
  auto [formula, lower, upper] = entry.with_scattered_limit.value_or(
      KnownFormulas::Inequality{entry.instructions, stated.lower, stated.upper});
  if (std::ranges::any_of(formula, &Instruction::is_moment)) return;
  const std::size_t before = branches_.size();
  for (const auto& [sign, limit] : {std::pair(1.0, upper), std::pair(-1.0, lower)}) {
    if (std::isinf(limit)) continue;
    for (Program& part : Splitter(*formulas_, example).parts_of(formula, sign))
      add_branch({{1 + constraint, std::move(part)}, sign, limit}, example);
  }
  // Of all equalities, only that of a flag can hold under scatter.
  if (lower < upper || std::ranges::all_of(std::span(branches_).subspan(before), &Branch::is_flag))
    return;
  size_ = branches_[before].first;
  branches_.resize(before);
}

void LimitStates::add_branch(Branch branch, const RawOutputs& example) {
  const NumberOrList value = formulas_->evaluate(branch.instructions, example);
  Program worst = branch.instructions;
  if (value.is_list) worst.push_back({branch.sign > 0.0 ? Operation::kMax : Operation::kMin, 1});
  const std::vector<double> values = recent_values(worst);
  const auto holds = [&](double each) { return branch.sign * each <= branch.sign * branch.limit; };
  const auto on_limit = std::ranges::count(values, branch.limit);
  branch.has_outputs = has_outputs(*formulas_, branch.instructions);
  branch.is_flag =
      branch.has_outputs &&
      (are_flag_values(values, branch.limit) ||
       (on_limit >= kLeastClipped && on_limit == std::ranges::count_if(values, holds)));
  branch.is_list = value.is_list && !branch.is_flag &&
                   std::ssize(value.elements) <= kMostElements &&
                   !has_varying_length(branch.instructions, example);
  if (!branch.is_list) branch.instructions = std::move(worst);
  branch.length = branch.is_list ? std::ssize(value.elements) : 1;
  branch.first = std::exchange(size_, size_ + branch.length);
  branches_.push_back(std::move(branch));
}

bool LimitStates::has_varying_length(Instructions instructions, const RawOutputs& example) const {
  return std::ranges::any_of(instructions, [&](const Instruction& each) {
    if (each.operation != Operation::kName || !example.summaries.contains(each.name)) return false;
    return std::ranges::any_of(history_, [&](const Evaluation& other) {
      if (!other.responses.outputs) return false;
      const auto found = other.responses.outputs->summaries.find(each.name);
      return found == other.responses.outputs->summaries.end() ||
             found->second.length != example.summaries.at(each.name).length;
    });
  });
}

void LimitStates::add_moments(std::size_t formula, const RawOutputs& example) {
  const Instructions all = formulas_->formulas[formula].instructions;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (!all[k].is_moment()) continue;
    const Instructions argument = last_value_of(all.first(k));
    const NumberOrList value = formulas_->evaluate(argument, example);
    moments_.push_back(
        {{formula, joined({argument}), size_, std::ssize(value.elements), value.is_list},
         all[k].operation == Operation::kDeviation});
    size_ += moments_.back().length;
  }
}

double LimitStates::explored_distance() const {
  double distance = parameters_of(settings_).explored_distance;
  // A region at 0.2 more than is allowed fails half as often.
  for (const Constraint& each : problem_.constraints) {
    if (each.probability) distance = std::max(distance, normal_quantile(*each.probability) + 0.2);
  }
  return distance;
}

double LimitStates::slack(const Branch& branch, double deviation) const {
  double tolerance =
      allowed_violation(problem_.constraints[branch.constraint()], branch.limit, settings_);
  if (branch.limit != 0.0)
    tolerance = std::min(tolerance, settings_.feasibility * std::abs(branch.limit));
  return !branch.is_flag && deviation < 0.02 * tolerance ? tolerance : 0.0;
}

std::shared_ptr<const RawOutputs> LimitStates::outputs_of(const Evaluation& evaluation) const {
  if (!is_usable(evaluation)) return nullptr;
  const Responses& responses = evaluation.responses;
  if (problem_.formulas) return responses.outputs ? responses.outputs->with_lists() : nullptr;
  RawOutputs raw{.numbers = evaluation.point};
  raw.numbers.push_back(responses.objective);
  raw.numbers.insert(raw.numbers.end(), responses.constraints.begin(), responses.constraints.end());
  return std::make_shared<const RawOutputs>(std::move(raw));
}

std::optional<Vector> LimitStates::values_of(const Evaluation& evaluation) const {
  const std::shared_ptr<const RawOutputs> outputs = outputs_of(evaluation);
  if (!outputs) return std::nullopt;
  Vector values = Vector::Constant(size_, std::nan(""));
  const auto fill = [&](const Term& term, double sign) {
    const std::vector<double> own = formulas_->evaluate(term.instructions, *outputs).elements;
    if (std::ssize(own) == term.length)
      values.segment(term.first, term.length) = sign * Vector::Map(own.data(), term.length);
  };
  try {
    for (const Branch& each : branches_) fill(each, each.sign);
    for (const Moment& each : moments_) fill(each, 1.0);
  } catch (const ListError&) {
    return std::nullopt;
  }
  return values.allFinite() ? std::optional(std::move(values)) : std::nullopt;
}

}  // namespace sextant::scatter
