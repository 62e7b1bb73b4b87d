#include "core/src/formula/instruction.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace sextant {
namespace {

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

constexpr std::array kSmoothFunctions = {
    SmoothFunction{"sqrt", [](double x) { return std::sqrt(x); },
                   [](double x) { return 0.5 / std::sqrt(x); },
                   [](double x) { return -0.25 / (x * std::sqrt(x)); }},
    SmoothFunction{"exp", [](double x) { return std::exp(x); },
                   [](double x) { return std::exp(x); }, [](double x) { return std::exp(x); }},
    SmoothFunction{"log", [](double x) { return std::log(x); }, [](double x) { return 1.0 / x; },
                   [](double x) { return -1.0 / (x * x); }},
    SmoothFunction{"log10", [](double x) { return std::log10(x); },
                   [](double x) { return std::numbers::log10e / x; },
                   [](double x) { return -std::numbers::log10e / (x * x); }},
    SmoothFunction{"sin", [](double x) { return std::sin(x); },
                   [](double x) { return std::cos(x); }, [](double x) { return -std::sin(x); }},
    SmoothFunction{"cos", [](double x) { return std::cos(x); },
                   [](double x) { return -std::sin(x); }, [](double x) { return -std::cos(x); }},
    SmoothFunction{"tan", [](double x) { return std::tan(x); },
                   [](double x) { return std::pow(std::cos(x), -2); },
                   [](double x) { return 2.0 * std::tan(x) * std::pow(std::cos(x), -2); }},
    SmoothFunction{"asin", [](double x) { return std::asin(x); },
                   [](double x) { return std::pow(1.0 - x * x, -0.5); },
                   [](double x) { return x * std::pow(1.0 - x * x, -1.5); }},
    SmoothFunction{"acos", [](double x) { return std::acos(x); },
                   [](double x) { return -std::pow(1.0 - x * x, -0.5); },
                   [](double x) { return -x * std::pow(1.0 - x * x, -1.5); }},
    SmoothFunction{"atan", [](double x) { return std::atan(x); },
                   [](double x) { return 1.0 / (1.0 + x * x); },
                   [](double x) { return -2.0 * x * std::pow(1.0 + x * x, -2); }},
    SmoothFunction{"sinh", [](double x) { return std::sinh(x); },
                   [](double x) { return std::cosh(x); }, [](double x) { return std::sinh(x); }},
    SmoothFunction{"cosh", [](double x) { return std::cosh(x); },
                   [](double x) { return std::sinh(x); }, [](double x) { return std::cosh(x); }},
    SmoothFunction{"tanh", [](double x) { return std::tanh(x); },
                   [](double x) { return std::pow(std::cosh(x), -2); },
                   [](double x) { return -2.0 * std::tanh(x) * std::pow(std::cosh(x), -2); }},
};

// std::min, std::fmin and std::pow can each turn NaN into a number, which would hide a failure.
double extreme_of(std::span<const double> values, bool is_greatest) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); }))
    return kUndefined;
  return is_greatest ? std::ranges::max(values) : std::ranges::min(values);
}

double power_of(double base, double exponent) {
  return std::isunordered(base, exponent) ? kUndefined : std::pow(base, exponent);
}

}  // namespace

std::span<const SmoothFunction> smooth_functions() {
  return kSmoothFunctions;
}

const SmoothFunction& square_root() {
  return kSmoothFunctions[0];
}

const SmoothFunction& exponential() {
  return kSmoothFunctions[1];
}

double result_of(const Instruction& instruction, std::span<const double> operands) {
  switch (instruction.operation) {
    case Operation::kNumber:
      return instruction.number;
    case Operation::kNegate:
      return -operands[0];
    case Operation::kAdd:
      return operands[0] + operands[1];
    case Operation::kSubtract:
      return operands[0] - operands[1];
    case Operation::kMultiply:
      return operands[0] * operands[1];
    case Operation::kDivide:
      return operands[0] / operands[1];
    case Operation::kPower:
      return power_of(operands[0], operands[1]);
    case Operation::kAtan2:
      return std::atan2(operands[0], operands[1]);
    case Operation::kAbs:
    case Operation::kRms:
      return std::abs(operands[0]);
    case Operation::kFunction:
      return instruction.function->value(operands[0]);
    case Operation::kMin:
    case Operation::kMax:
      return extreme_of(operands, instruction.operation == Operation::kMax);
    case Operation::kSum:
    case Operation::kMean:
    case Operation::kQuantile:
    case Operation::kExpected:
      return operands[0];
    case Operation::kStd:
    case Operation::kDeviation:
      return std::isfinite(operands[0]) ? 0.0 : kUndefined;
    case Operation::kElement:
      return instruction.number == 0.0 || instruction.number == -1.0 ? operands[0] : kUndefined;
    case Operation::kInterpolate:
      return operands[0] == operands[1] ? operands[2] : kUndefined;
    case Operation::kName:
      break;
  }
  return kUndefined;
}

}  // namespace sextant
