// A formula as instructions for a stack machine, in postfix order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sextant {

/// A function of one number, with its first and second derivatives.
struct SmoothFunction {
  std::string_view name;
  double (*value)(double) = nullptr;
  double (*slope)(double) = nullptr;
  double (*curvature)(double) = nullptr;
};

/// sqrt, exp, sin and the like.
[[nodiscard]] std::span<const SmoothFunction> smooth_functions();
[[nodiscard]] const SmoothFunction& square_root();
[[nodiscard]] const SmoothFunction& exponential();

enum class Operation : std::uint8_t {
  kNumber,
  kName,
  // These work on lists element by element.
  kNegate,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kPower,
  kAtan2,
  kAbs,
  kFunction,
  /// These two are over the scatter of the inputs. One simulation gives their nominal values: its
  /// own, and 0.
  kExpected,
  kDeviation,
  // These two do so too if they have several operands. With one, they reduce it to a number.
  kMin,
  kMax,
  // These reduce a list to a number.
  kSum,
  kMean,
  kRms,
  kStd,
  kElement,
  /// quantile(list, share)
  kQuantile,
  /// interp(at, x, y) has the shape of `at`.
  kInterpolate,
};

struct Instruction {
  Operation operation = Operation::kNumber;
  /// How many values it takes from the stack.
  std::size_t operands = 0;
  /// The number of kNumber, or the index of kElement.
  double number = 0.0;
  /// For kName: the index among the formula's names.
  std::size_t name = 0;
  const SmoothFunction* function = nullptr;

  [[nodiscard]] bool is_reduction() const { return operation >= Operation::kMin && operands == 1; }
  [[nodiscard]] bool needs_list(std::size_t operand) const {
    return is_reduction() || (operation == Operation::kInterpolate && operand > 0) ||
           (operation == Operation::kQuantile && operand == 0);
  }
  [[nodiscard]] bool is_moment() const {
    return operation == Operation::kExpected || operation == Operation::kDeviation;
  }
};

using Instructions = std::span<const Instruction>;

/// What a Formula holds.
struct Postfix {
  std::vector<Instruction> instructions;
  std::vector<std::string> names;
};

/// The result of an instruction other than kName on numbers. A number counts as a list of one.
[[nodiscard]] double result_of(const Instruction& instruction, std::span<const double> operands);

/// Runs the instructions on values of any type. `apply(instruction, operands)` gives the result of
/// one, and may move from the operands.
template <typename Value, typename Apply>
Value run(Instructions instructions, const Apply& apply) {
  std::vector<Value> stack;
  for (const Instruction& each : instructions) {
    Value result = apply(each, std::span<Value>(stack).last(each.operands));
    stack.resize(stack.size() - each.operands);
    stack.push_back(std::move(result));
  }
  return std::move(stack.back());
}

}  // namespace sextant
