// The arithmetic of lists.
#pragma once

#include <stdexcept>

#include "core/src/formula/instruction.h"

namespace sextant {

/// A list, or a number as its only element.
struct NumberOrList {
  std::vector<double> elements;
  bool is_list = false;
};

/// Lists on which an operation has no result. The message is a clause that says why.
class ListError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The result of an instruction other than kName. Throws ListError.
[[nodiscard]] NumberOrList result_of(const Instruction& instruction,
                                     std::span<const NumberOrList> operands);

/// The position that an index stands for. A negative one counts from the end. Throws ListError.
[[nodiscard]] std::size_t position_of(double index, std::size_t length);

/// The values at `at` of the polygon through the points (x, y). The x must rise throughout, or fall
/// throughout, and must reach as far as `at` does. Throws ListError.
[[nodiscard]] std::vector<double> interpolate(std::span<const double> at, std::span<const double> x,
                                              std::span<const double> y);

}  // namespace sextant
