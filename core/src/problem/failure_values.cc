// The numbers by which simulators say that they have failed. Declared in sextant/history.h.
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include "core/src/numerics/digits.h"
#include "core/src/problem/text.h"
#include "sextant/history.h"

namespace sextant {
namespace {

/// Just under 1e20, for 9.99e19. Smaller round numbers are too often meant: 1e15 atoms, 1e12 Pa.
constexpr double kLeastSentinel = 9.9e19;
/// No physical quantity is so large in any usual unit, and the models square what they are given.
constexpr double kLeastAbsurdSize = 1e90;
/// 9.9e21 is what one value in a hundred looks like if it is printed with two digits.
constexpr int kLeastNines = 3;

/// Whether the constant, printed with as many digits as the size has, gives the size.
bool is_print_of(double constant, double size, int least_digits) {
  const int digits = digits_of(size).significant;
  return digits >= least_digits && number_text(constant, digits) == number_text(size, digits);
}

/// Also as a simulator in single precision prints it: 1.00000002e20.
bool is_power_of_ten(double size) {
  const std::string text = "1e" + std::to_string(std::lround(std::log10(size)));
  double power = 0.0;
  std::from_chars(text.data(), text.data() + text.size(), power);
  return size == power || (power < std::numeric_limits<float>::max() &&
                           is_print_of(static_cast<float>(power), size, 1));
}

bool is_all_nines(double size) {
  const int digits = digits_of(size).significant;
  return digits >= kLeastNines &&
         number_text(size, digits).find_first_not_of("9.") == number_text(size, digits).find('e');
}

}  // namespace

bool is_failure_value(double value) {
  const double size = std::abs(value);
  if (size < kLeastSentinel) return false;
  if (!(size < kLeastAbsurdSize)) return true;
  constexpr double kNetCdfFillValue = 9.9692099683868690e36;
  // What instruments send under the SCPI standard for an overload, and for no number.
  if (size == 9.9e37 || size == 9.91e37) return true;
  return is_power_of_ten(size) || is_all_nines(size) ||
         is_print_of(std::numeric_limits<float>::max(), size, 2) ||
         is_print_of(kNetCdfFillValue, size, 3);
}

bool has_failure_value(const Problem& problem, const Responses& responses) {
  for (std::size_t i = 0; i < problem.constraints.size(); ++i) {
    if (!problem.constraints[i].linear && is_failure_value(responses.constraints[i])) return true;
  }
  return is_failure_value(responses.objective) ||
         (problem.has_second_objective && is_failure_value(responses.second_objective));
}

}  // namespace sextant
