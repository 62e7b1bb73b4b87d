#include "client/view/figures.h"

#include <fmt/format.h>

#include "common/spec/variable_values.h"
#include "common/text/layout.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {

std::string design_figure(double value) {
  return format_rounded(value, kDesignDigits);
}

std::string variable_figure(const Variable& variable, double value, int digits) {
  if (variable.is_choice()) return exact_text(variable, value);
  std::string rounded = format_rounded(value, digits);
  if (!variable.is_discrete()) return rounded;
  if (variable.integer && variable.allows(value)) return format_whole(value);
  const double shown = read_number(rounded).value.value_or(value);
  if (shown == value || (!variable.allows(value) && !variable.allows(shown))) return rounded;
  return fmt::format("{}", value);
}

std::array<std::string, 2> objective_labels(const v1::CampaignSpec& spec) {
  // Two such headings leave half of a terminal's line for the design.
  constexpr std::size_t kWidestLabel = 18;
  const auto label_of = [](const std::string& formula, const char* otherwise) {
    return display_width(trim(formula)) <= kWidestLabel ? fitted(trim(formula), kWidestLabel)
                                                        : std::string(otherwise);
  };
  return {label_of(spec.objective().formula(), "objective 1"),
          label_of(spec.objective().second_formula(), "objective 2")};
}

}  // namespace sextant
