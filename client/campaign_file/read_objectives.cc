#include "client/campaign_file/read_objectives.h"

#include <fmt/format.h>

#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

void add_objective(const Entry& goal, v1::ObjectiveSpec& objective) {
  const std::string formula = composed(goal.text());
  if (trim(formula).empty()) goal.refuse("it is empty; give an output or a formula");
  if (objective.formula().empty()) {
    objective.set_formula(formula);
    objective.set_maximize(goal.name() == "maximize");
  } else if (objective.second_formula().empty()) {
    objective.set_second_formula(formula);
    objective.set_maximize_second(goal.name() == "maximize");
  } else {
    goal.refuse(
        fmt::format("{} is a third objective, and Sextant takes at most two; give it a limit under "
                    "[constraints], or add it to another with a weight",
                    in_quotes(formula)));
  }
}

}  // namespace

void read_objectives(const Entry& table, v1::ObjectiveSpec& objective) {
  for (const Entry& key : table.members()) {
    const bool is_goal = key.name() != "unit" && key.name() != "label";
    if (is_goal && key.elements().empty()) key.refuse("it is empty; give an output or a formula");
    for (const Entry* each : key.elements()) {
      if (is_goal) {
        add_objective(*each, objective);
      } else {
        *(key.name() == "unit" ? objective.add_unit() : objective.add_label()) = each->text();
      }
    }
  }
  if (objective.formula().empty())
    table.refuse(fmt::format(R"({}; add a line such as minimize = "drag")",
                             table.members().empty() ? "it is empty" : "it has no formula"));
}

}  // namespace sextant
