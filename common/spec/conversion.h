// A campaign spec in the terms of the core library.
#pragma once

#include <string>
#include <vector>

#include "sextant/formulation.h"
#include "sextant/problem.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
class FitSpec;
}  // namespace v1

[[nodiscard]] ProblemStatement to_statement(const v1::CampaignSpec& spec);

/// Options that the chosen method does not declare are left out.
[[nodiscard]] Settings to_settings(const v1::CampaignSpec& spec);

[[nodiscard]] std::vector<std::string> variable_names(const v1::CampaignSpec& spec);

/// The outputs that the objective and the constraints use, in order of appearance. The same as
/// "chi_square" for fits without an [objective], and empty in a search for a feasible design.
[[nodiscard]] std::string objective_formula(const v1::CampaignSpec& spec);

/// The stated objective, if there is one, and each constraint. Throws FormulaError.
[[nodiscard]] std::vector<Formula> parsed_formulas(const v1::CampaignSpec& spec);

/// The list output with a fit's simulated values.
[[nodiscard]] const std::string& output_of(const v1::FitSpec& fit);

/// Formulation::needed_outputs(), without the cost of validating the problem.
[[nodiscard]] std::vector<std::string> needed_outputs(const v1::CampaignSpec& spec);

}  // namespace sextant
