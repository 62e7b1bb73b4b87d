// Arithmetic over named values, as users write it in a campaign file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "sextant/problem.h"

namespace sextant {

/// Deeper nesting is refused, so that no formula can exhaust the parser's stack.
inline constexpr int kMaxFormulaNesting = 200;

/// Text that is no formula. The message gives the place and the cure.
class FormulaError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Whether a formula can refer to this name: letters of any script, digits, `_` and `.`,
/// beginning with a letter or `_`, and not `pi`.
[[nodiscard]] bool is_valid_name(std::string_view name);

class Formula {
 public:
  /// Throws FormulaError.
  [[nodiscard]] static Formula parse(std::string_view text);

  /// The names that it uses, each once, in order of appearance.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Takes a value for each of names(). Gives NaN or infinity where it is undefined.
  [[nodiscard]] double evaluate(std::span<const double> values) const;

  /// Its exact coefficients over names(), if it is linear as written.
  [[nodiscard]] std::optional<LinearForm> linear_form() const;

 private:
  friend class FormulaParser;

  enum class Operation : std::uint8_t {
    kNumber,
    kName,
    kNegate,
    kAdd,
    kSubtract,
    kMultiply,
    kDivide,
    kUnaryCall,
    kBinaryCall,
  };
  struct Instruction {
    Operation operation = Operation::kNumber;
    double number = 0.0;
    std::size_t name = 0;
    double (*unary)(double) = nullptr;
    double (*binary)(double, double) = nullptr;
  };

  Formula() = default;

  template <typename Value, typename Load>
  [[nodiscard]] Value run(const Load& load) const;

  std::vector<Instruction> postfix_;
  std::vector<std::string> names_;
};

/// lower <= formula <= upper
struct Requirement {
  Formula formula;
  double lower = -kInfinity;
  double upper = kInfinity;

  /// Reads `a <= b`, `a >= b`, `a == b`, or a range between two constants. Where neither side is
  /// a constant, the formula is their difference and the limit is 0. Throws FormulaError.
  [[nodiscard]] static Requirement parse(std::string_view text);
};

}  // namespace sextant
