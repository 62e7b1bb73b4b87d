// A campaign spec in the terms of the core library.
#pragma once

#include <string>
#include <vector>

#include "sextant/formulation.h"
#include "sextant/problem.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

[[nodiscard]] ProblemStatement to_statement(const v1::CampaignSpec& spec);

/// Options that the chosen method does not declare are left out.
[[nodiscard]] Settings to_settings(const v1::CampaignSpec& spec);

[[nodiscard]] std::vector<std::string> variable_names(const v1::CampaignSpec& spec);

/// The outputs that the objective and the constraints use, in order of appearance. The same as
/// Formulation::needed_outputs(), without the cost of validating the problem.
[[nodiscard]] std::vector<std::string> needed_outputs(const v1::CampaignSpec& spec);

}  // namespace sextant
