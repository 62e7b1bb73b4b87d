#include "common/spec/variable_values.h"

#include <set>

#include "common/text/numbers.h"

namespace sextant {

std::string exact_text(const Variable& variable, double value) {
  return variable.integer ? format_whole(value) : format_exact(value);
}

std::vector<double> values_within_bounds(const Variable& variable) {
  std::set<double> values;
  for (const double value : variable.values) {
    if (variable.lower <= value && value <= variable.upper) values.insert(value);
  }
  return {values.begin(), values.end()};
}

}  // namespace sextant
