// A campaign spec in the terms of the core library.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "sextant/formulation.h"
#include "sextant/problem.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
class ConstraintSpec;
class FitSpec;
class VariableSpec;
}  // namespace v1

[[nodiscard]] Variable to_variable(const v1::VariableSpec& given);
/// All that a design has a value for: choices, their properties and constants too. Throws
/// InvalidProblem.
[[nodiscard]] std::vector<Variable> to_variables(const v1::CampaignSpec& spec);

struct ChosenVariable : Variable {
  /// In a design.
  int place = 0;
};

/// Only those of [variables] and [choices].
[[nodiscard]] std::vector<ChosenVariable> chosen_variables(const v1::CampaignSpec& spec);

[[nodiscard]] ProblemStatement to_statement(const v1::CampaignSpec& spec);

/// Options that the chosen method does not declare are left out.
[[nodiscard]] Settings to_settings(const v1::CampaignSpec& spec);

/// Those of to_variables(), and those of chosen_variables().
[[nodiscard]] std::vector<std::string> variable_names(const v1::CampaignSpec& spec);
[[nodiscard]] std::vector<std::string> chosen_names(const v1::CampaignSpec& spec);
/// CampaignSpec.formula_only, without those that `reads` names.
[[nodiscard]] std::set<std::string> formula_only_of(const v1::CampaignSpec& spec);
[[nodiscard]] std::vector<std::string> case_names(const v1::CampaignSpec& spec);

/// Whether it has an objective or a constraint. Without, it can only be explored.
[[nodiscard]] bool has_goal(const v1::CampaignSpec& spec);
/// As Problem::is_judged_under_scatter().
[[nodiscard]] bool is_under_scatter(const v1::CampaignSpec& spec);
[[nodiscard]] bool is_global(const v1::CampaignSpec& spec);
[[nodiscard]] bool has_two_objectives(const v1::CampaignSpec& spec);

/// The first objective. It is "chi_square" for fits without an [objective], and empty in a search
/// for a feasible design.
[[nodiscard]] std::string objective_formula(const v1::CampaignSpec& spec);

struct StatedObjective {
  std::string formula;
  bool maximize = false;

  /// Its key under [objective].
  [[nodiscard]] std::string key() const { return maximize ? "maximize" : "minimize"; }
};

/// Those that [objective] has: none, one or two.
[[nodiscard]] std::vector<StatedObjective> stated_objectives(const v1::CampaignSpec& spec);

/// A side that has only constants is a limit. Throws FormulaError.
[[nodiscard]] Requirement requirement_of(const v1::ConstraintSpec& constraint,
                                         const v1::CampaignSpec& spec);

/// The stated objectives, and then each constraint. Throws FormulaError.
[[nodiscard]] std::vector<Formula> parsed_formulas(const v1::CampaignSpec& spec);

/// Every word of their texts, and so also the constants that they take as limits.
[[nodiscard]] std::set<std::string> names_in_formulas(const v1::CampaignSpec& spec);

/// The list output with a fit's simulated values.
[[nodiscard]] const std::string& output_of(const v1::FitSpec& fit);

/// Formulation::needed_outputs(), without the cost of validating the problem. Those of a second
/// objective come before those of the constraints, as in Dakota's responses.
[[nodiscard]] std::vector<std::string> needed_outputs(const v1::CampaignSpec& spec);

}  // namespace sextant
