// Arithmetic over named values, as users write it in a campaign file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "sextant/problem_definition.h"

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

struct Postfix;

using NamedNumbers = std::map<std::string, double, std::less<>>;

class Formula {
 public:
  /// Throws FormulaError.
  [[nodiscard]] static Formula parse(std::string_view text);

  /// The names that it uses, each once, in order of appearance.
  [[nodiscard]] const std::vector<std::string>& names() const;

  /// Takes a number for each of names(). Gives NaN or infinity where it is undefined. For lists,
  /// use a Formulation.
  [[nodiscard]] double evaluate(std::span<const double> values) const;

  /// The same formula, with these numbers in place of their names.
  [[nodiscard]] Formula with_values(const NamedNumbers& numbers) const;

  /// Its exact coefficients over names(), if it is linear as written.
  [[nodiscard]] std::optional<LinearForm> linear_form() const;

  /// For each argument that must be a list, as that of sum does, the names that could make it one.
  [[nodiscard]] std::vector<std::vector<std::string>> list_operands() const;
  /// The names that, if they are lists, make the formula's value a list.
  [[nodiscard]] std::vector<std::string> unreduced_names() const;

  /// Whether it has `expected` or `deviation`.
  [[nodiscard]] bool has_moments() const;

  /// For the library's own use.
  [[nodiscard]] const Postfix& postfix() const { return *postfix_; }

 private:
  friend class FormulaParser;

  explicit Formula(Postfix postfix);

  std::shared_ptr<const Postfix> postfix_;
};

/// lower <= formula <= upper
struct Requirement {
  Formula formula;
  double lower = -kInfinity;
  double upper = kInfinity;

  /// Reads `a <= b`, `a >= b`, `a == b`, or a range between two constants. Where neither side is
  /// a constant, the formula is their difference and the limit is 0. Throws FormulaError.
  [[nodiscard]] static Requirement parse(std::string_view text);
  /// The same, where a side that names only these numbers is a constant too.
  [[nodiscard]] static Requirement parse(std::string_view text, const NamedNumbers& constants);
};

}  // namespace sextant
