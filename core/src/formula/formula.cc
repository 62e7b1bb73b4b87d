// Runs a formula's instructions: on numbers for its value, on linear forms for its coefficients.
#include "sextant/formula.h"

#include <cassert>
#include <cmath>
#include <map>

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

double called(double (*function)(double), double a) {
  return function(a);
}

double called(double (*function)(double, double), double a, double b) {
  return function(a, b);
}

Affine called(double (*function)(double), const Affine& a) {
  return {.constant = function(a.constant), .is_linear = a.is_constant()};
}

Affine called(double (*function)(double, double), const Affine& a, const Affine& b) {
  return {.constant = function(a.constant, b.constant),
          .is_linear = a.is_constant() && b.is_constant()};
}

}  // namespace

template <typename Value, typename Load>
Value Formula::run(const Load& load) const {
  std::vector<Value> stack;
  const auto combine = [&stack](const auto& operation) {
    const Value right = std::move(stack.back());
    stack.pop_back();
    stack.back() = operation(std::move(stack.back()), right);
  };
  for (const Instruction& step : postfix_) {
    switch (step.operation) {
      case Operation::kNumber:
        stack.push_back(Value{step.number});
        break;
      case Operation::kName:
        stack.push_back(load(step.name));
        break;
      case Operation::kNegate:
        stack.back() = -std::move(stack.back());
        break;
      case Operation::kAdd:
        combine([](Value a, const Value& b) { return std::move(a) + b; });
        break;
      case Operation::kSubtract:
        combine([](Value a, const Value& b) { return std::move(a) + -b; });
        break;
      case Operation::kMultiply:
        combine([](Value a, const Value& b) { return std::move(a) * b; });
        break;
      case Operation::kDivide:
        combine([](Value a, const Value& b) { return std::move(a) / b; });
        break;
      case Operation::kUnaryCall:
        stack.back() = called(step.unary, stack.back());
        break;
      case Operation::kBinaryCall:
        combine([&step](const Value& a, const Value& b) { return called(step.binary, a, b); });
        break;
    }
  }
  return stack.back();
}

double Formula::evaluate(std::span<const double> values) const {
  assert(values.size() == names_.size());
  return run<double>([values](std::size_t name) { return values[name]; });
}

std::optional<LinearForm> Formula::linear_form() const {
  const auto value = run<Affine>([](std::size_t name) { return Affine{.terms = {{name, 1.0}}}; });
  if (!value.is_linear || !std::isfinite(value.constant)) return std::nullopt;
  LinearForm form{std::vector<double>(names_.size()), value.constant};
  for (const auto& [name, coefficient] : value.terms) {
    if (!std::isfinite(coefficient)) return std::nullopt;
    form.coefficients[name] = coefficient;
  }
  return form;
}

}  // namespace sextant
