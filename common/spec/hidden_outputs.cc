#include "common/spec/hidden_outputs.h"

#include <fmt/format.h>

#include "common/spec/conversion.h"
#include "common/text/strings.h"

namespace sextant {

std::optional<std::string> note_on_hidden_outputs(const v1::CampaignSpec& spec,
                                                  const v1::Evaluation& design) {
  for (const auto& [output, value] : design.outputs()) {
    if (!output.ends_with(kPrintedSuffix)) continue;
    const std::string name = output.substr(0, output.size() - kPrintedSuffix.size());
    for (const std::string& used : names_in_formulas(spec)) {
      if (name != used && !name.ends_with("." + used)) continue;
      return fmt::format(
          "the simulation gives an output {} that differs from the constant of that name, and the "
          "formulas take the constant; rename it if they are to take the output",
          in_quotes(used));
    }
  }
  return std::nullopt;
}

}  // namespace sextant
