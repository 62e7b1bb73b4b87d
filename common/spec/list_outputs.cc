#include "common/spec/list_outputs.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "common/spec/cases.h"
#include "common/spec/conversion.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/output_sources.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A printed line and a JSON file may hold either.
bool is_surely_a_number(const v1::OutputSpec& output) {
  if (output.take() == v1::OutputSpec::TAKE_ALL) return false;
  return output.has_pattern() || output.has_column_name() || output.has_column_number() ||
         (output.take() != v1::OutputSpec::TAKE_LAST &&
          output.take() != v1::OutputSpec::TAKE_FIRST);
}

}  // namespace

ListOutputs to_lists(const ListMap& map) {
  ListOutputs lists;
  for (const auto& [name, list] : map)
    lists[name].assign(list.values().begin(), list.values().end());
  return lists;
}

ListMap to_list_map(const ListOutputs& lists) {
  ListMap map;
  for (const auto& [name, list] : lists)
    map[name].mutable_values()->Assign(list.begin(), list.end());
  return map;
}

std::vector<std::vector<std::string>> list_operands_of(const v1::CampaignSpec& spec) {
  std::vector<std::vector<std::string>> operands;
  for (const v1::FitSpec& fit : spec.fit()) {
    // A single measurement may be compared with a number.
    if (fit.measurements().values_size() > 1) operands.push_back({output_of(fit)});
    if (!fit.simulated_x().empty()) operands.push_back({fit.simulated_x()});
  }
  for (const Formula& formula : parsed_formulas(spec))
    std::ranges::copy(formula.list_operands(), std::back_inserter(operands));
  return operands;
}

std::vector<std::vector<std::string>> paired_names_of(const v1::CampaignSpec& spec) {
  std::vector<std::vector<std::string>> groups = list_operands_of(spec);
  for (const v1::FitSpec& fit : spec.fit()) groups.push_back({output_of(fit), fit.simulated_x()});
  for (const Formula& formula : parsed_formulas(spec)) groups.push_back(formula.unreduced_names());
  return groups;
}

std::set<std::string> names_used_as_lists(const v1::CampaignSpec& spec) {
  std::set<std::string> names;
  for (const std::vector<std::string>& operand : list_operands_of(spec))
    names.insert(operand.begin(), operand.end());
  return names;
}

void check_uses_of_lists(const v1::CampaignSpec& spec) {
  const std::vector<std::string> variables = variable_names(spec);
  std::set<std::string> numbers;
  std::set<std::string> lists;
  const Cases cases(spec);
  for (const v1::OutputSpec& output : spec.outputs()) {
    // The numbers of several cases make a list.
    const bool is_of_one_case = cases.origin_of(output.name()).has_value();
    if (is_of_one_case && is_surely_a_number(output)) numbers.insert(output.name());
    if (output.take() == v1::OutputSpec::TAKE_ALL) lists.insert(output.name());
  }
  for (std::vector<std::string> operand : list_operands_of(spec)) {
    std::erase_if(operand,
                  [&](const std::string& name) { return std::ranges::count(variables, name) > 0; });
    if (operand.empty()) continue;
    require(!std::ranges::all_of(operand,
                                 [&](const std::string& name) { return numbers.contains(name); }),
            {"outputs", operand.front()},
            R"(it gives one number, and a formula or a fit needs a list; add take = "all")");
  }
  for (const StatedObjective& objective : stated_objectives(spec)) {
    for (const std::string& name : Formula::parse(objective.formula).unreduced_names()) {
      require(!lists.contains(name), {"objective", objective.key()},
              fmt::format("{} is a list; make a number of it with sum, mean, rms, min or max",
                          in_quotes(name)));
    }
  }
}

}  // namespace sextant
