// Runs a formula's instructions: on numbers for its value, on linear forms for its coefficients.
#include "sextant/formula_definition.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>

#include "core/src/formula/instruction.h"

namespace sextant {
namespace {

/// A value in the arithmetic of linear forms, which remembers if it ever left them.
struct Affine {
  double constant = 0.0;
  std::map<std::size_t, double> terms;
  bool is_linear = true;

  [[nodiscard]] bool is_constant() const { return is_linear && terms.empty(); }
};

Affine scaled(Affine value, double factor) {
  value.constant *= factor;
  for (auto& term : value.terms) term.second *= factor;
  return value;
}

Affine operator-(Affine value) {
  return scaled(std::move(value), -1.0);
}

Affine operator+(Affine a, const Affine& b) {
  a.constant += b.constant;
  for (const auto& [name, coefficient] : b.terms) a.terms[name] += coefficient;
  a.is_linear = a.is_linear && b.is_linear;
  return a;
}

Affine operator*(Affine a, const Affine& b) {
  if (a.is_constant()) return scaled(b, a.constant);
  if (b.is_constant()) return scaled(std::move(a), b.constant);
  return {.is_linear = false};
}

Affine operator/(Affine a, const Affine& b) {
  if (b.is_constant()) return scaled(std::move(a), 1.0 / b.constant);
  return {.is_linear = false};
}

Affine affine_result(const Instruction& instruction, std::span<Affine> operands) {
  switch (instruction.operation) {
    case Operation::kName:
      return {.terms = {{instruction.name, 1.0}}};
    case Operation::kNegate:
      return -std::move(operands[0]);
    case Operation::kAdd:
      return std::move(operands[0]) + operands[1];
    case Operation::kSubtract:
      return std::move(operands[0]) + -operands[1];
    case Operation::kMultiply:
      return std::move(operands[0]) * operands[1];
    case Operation::kDivide:
      return std::move(operands[0]) / operands[1];
    default:
      break;
  }
  std::vector<double> constants;
  for (const Affine& each : operands) constants.push_back(each.constant);
  return {.constant = result_of(instruction, constants),
          .is_linear = std::ranges::all_of(operands, &Affine::is_constant)};
}

using Names = std::vector<std::string>;

/// Returns the names that reach the result element by element, and gathers those that reach each
/// argument that must be a list.
Names trace_lists(const Postfix& postfix, std::vector<Names>& list_operands) {
  return run<Names>(postfix.instructions, [&](const Instruction& each, std::span<Names> operands) {
    if (each.operation == Operation::kName) return Names{postfix.names[each.name]};
    Names passed;
    for (std::size_t k = 0; k < operands.size(); ++k) {
      if (each.needs_list(k)) {
        list_operands.push_back(std::move(operands[k]));
      } else if (k == 0) {
        passed = std::move(operands[k]);
      } else {
        passed.insert(passed.end(), operands[k].begin(), operands[k].end());
      }
    }
    return passed;
  });
}

}  // namespace

std::vector<Names> Formula::list_operands() const {
  std::vector<Names> operands;
  trace_lists(*postfix_, operands);
  return operands;
}

Names Formula::unreduced_names() const {
  std::vector<Names> operands;
  return trace_lists(*postfix_, operands);
}

bool Formula::has_moments() const {
  return std::ranges::any_of(postfix_->instructions, &Instruction::is_moment);
}

Formula::Formula(Postfix postfix) : postfix_(std::make_shared<const Postfix>(std::move(postfix))) {}

const std::vector<std::string>& Formula::names() const {
  return postfix_->names;
}

double Formula::evaluate(std::span<const double> values) const {
  assert(values.size() == names().size());
  return run<double>(postfix_->instructions, [values](const Instruction& each, auto operands) {
    return each.operation == Operation::kName ? values[each.name] : result_of(each, operands);
  });
}

Formula Formula::with_values(const NamedNumbers& numbers) const {
  Postfix filled{postfix_->instructions};
  std::vector<Instruction> replacements;
  for (const std::string& name : names()) {
    if (const auto found = numbers.find(name); found != numbers.end()) {
      replacements.push_back({.number = found->second});
    } else {
      replacements.push_back({.operation = Operation::kName, .name = filled.names.size()});
      filled.names.push_back(name);
    }
  }
  for (Instruction& each : filled.instructions) {
    if (each.operation == Operation::kName) each = replacements[each.name];
  }
  return Formula(std::move(filled));
}

std::optional<LinearForm> Formula::linear_form() const {
  const auto value = run<Affine>(postfix_->instructions, affine_result);
  if (!value.is_linear || !std::isfinite(value.constant)) return std::nullopt;
  LinearForm form{std::vector<double>(names().size()), value.constant};
  for (const auto& [name, coefficient] : value.terms) {
    if (!std::isfinite(coefficient)) return std::nullopt;
    form.coefficients[name] = coefficient;
  }
  return form;
}

}  // namespace sextant
