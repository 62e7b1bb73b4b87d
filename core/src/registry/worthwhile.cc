#include "sextant/worthwhile.h"

#include <charconv>
#include <string>

namespace sextant {

Worthwhile parse_worthwhile(std::string_view text) {
  const auto refusal = [&](const std::string& cure) {
    return InvalidProblem(InvalidProblem::Part::kSetting, "worthwhile",
                          "worthwhile is \"" + std::string(text) + "\"; " + cure);
  };
  double percent = 0.0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), percent);
  if (error != std::errc() || std::string_view(end, text.end()) != "%") {
    throw refusal(
        R"(give a share as in "0.5%", with a decimal point and no space, or a number in the )"
        "objective's units, without quotes");
  }
  if (percent > 0.0 && percent < 100.0) return {.amount = percent / 100.0, .is_share = true};
  throw refusal(R"(give a share above 0% and below 100%, such as "0.5%")");
}

}  // namespace sextant
