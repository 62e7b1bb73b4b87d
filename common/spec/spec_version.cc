#include "common/spec/spec_version.h"

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/spec/filled_values.h"
#include "common/spec/labels.h"
#include "common/spec/list_outputs.h"
#include "common/spec/output_sources.h"
#include "common/spec/shell_text.h"

namespace sextant {
namespace {

bool has_keys_of_version_1(const v1::OutputSpec& output) {
  return output.take() > v1::OutputSpec::TAKE_MIN ||
         output.last_case() != v1::OutputSpec::LAST_NOT_SET ||
         output.table_case() != v1::OutputSpec::TABLE_NOT_SET ||
         output.separator() != v1::OutputSpec::SEPARATOR_AUTO;
}

bool has_keys_of_version_4(const v1::OutputSpec& output) {
  return output.empty() != v1::OutputSpec::EMPTY_FAIL ||
         output.totals() != v1::OutputSpec::TOTALS_AUTO ||
         output.table_title().find(" / ") != std::string::npos;
}

bool has_values_of_version_4(const v1::CampaignSpec& spec) {
  const std::vector<Variable> variables = to_variables(spec);
  return std::ranges::any_of(spec.cases(), [&](const v1::CaseSpec& own) {
    if (std::ranges::any_of(own.values(), has_placeholders)) return true;
    const CaseValues values = outlined_values(spec, own, variables);
    if (!has_special_text(values)) return false;
    const auto& command = (own.has_simulation() ? own.simulation() : spec.simulation()).command();
    try {
      const TextTemplate text(command, variables, values);
      return !join_as_command(text.pieces(nullptr)).needs_only_quotes;
    } catch (const TemplateError&) {
      return true;  // An older worker would run what this release refuses.
    }
  });
}

}  // namespace

std::uint32_t version_needed_by(const v1::CampaignSpec& spec) {
  if (has_labels(spec) || spec.has_report()) return 9;
  const std::uint32_t to_simulate = version_needed_to_simulate(spec);
  if (to_simulate > 6) return to_simulate;
  if (!spec.slurm().cluster().empty()) return 6;
  if (spec.solver().has_max_rounds() ||
      spec.solver().worthwhile_case() != v1::SolverSpec::WORTHWHILE_NOT_SET)
    return 5;
  return to_simulate;
}

std::uint32_t version_needed_to_simulate(const v1::CampaignSpec& spec) {
  const std::set<std::string> words = names_in_formulas(spec);
  const std::vector<std::string> outputs = needed_outputs(spec);
  const auto calls = [&](const char* function) {
    return words.contains(function) && std::ranges::count(outputs, function) == 0;
  };
  if (!spec.scatter().empty() || calls("std") || calls("quantile")) return 8;
  if (!spec.constants().empty() || !spec.choices().empty()) return 7;
  if (std::ranges::any_of(spec.outputs(), has_keys_of_version_4) || has_values_of_version_4(spec))
    return 4;
  if (!spec.cases().empty()) return 3;
  if (std::ranges::any_of(to_variables(spec), &Variable::is_discrete) || is_global(spec) ||
      has_two_objectives(spec))
    return 2;
  const auto has_wildcard = [](const std::string& file) {
    return file.find('*') != std::string::npos;
  };
  const bool needs_1 = !spec.fit().empty() || !names_used_as_lists(spec).empty() ||
                       std::ranges::any_of(spec.outputs(), has_keys_of_version_1) ||
                       std::ranges::any_of(result_files(first_case(spec)), has_wildcard) ||
                       spec.simulation().protocol() == v1::SimulationSpec::PROTOCOL_DAKOTA_APREPRO;
  return needs_1 ? 1 : 0;
}

}  // namespace sextant
