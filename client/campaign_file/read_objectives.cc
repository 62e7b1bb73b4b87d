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
  if (table.members().empty()) table.refuse(R"(it is empty; add a line such as minimize = "drag")");
  for (const Entry& key : table.members()) {
    if (key.elements().empty()) key.refuse("it is empty; give an output or a formula");
    for (const Entry* goal : key.elements()) add_objective(*goal, objective);
  }
}

}  // namespace sextant
