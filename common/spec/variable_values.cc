#include "common/spec/variable_values.h"

#include <algorithm>
#include <set>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {

std::string exact_text(const Variable& variable, double value) {
  if (variable.is_choice())
    return variable.allows(value) ? variable.options[static_cast<std::size_t>(value)]
                                  : std::string(kRemovedOptionText);
  return variable.integer ? format_whole(value) : format_exact(value);
}

double option_position(const Variable& choice, std::string_view option) {
  const auto found = std::ranges::find(choice.options, option);
  return found == choice.options.end() ? kRemovedOption
                                       : static_cast<double>(found - choice.options.begin());
}

std::string no_such_option(const Variable& choice, std::string_view name) {
  return in_quotes(name) + " is no option of " + choice.name + "; " +
         did_you_mean(name, choice.options);
}

std::vector<double> values_within_bounds(const Variable& variable) {
  std::set<double> values;
  for (const double value : variable.values) {
    if (variable.lower <= value && value <= variable.upper) values.insert(value);
  }
  return {values.begin(), values.end()};
}

}  // namespace sextant
