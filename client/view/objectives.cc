#include "client/view/objectives.h"

namespace sextant {

std::vector<ShownObjective> shown_objectives(const v1::CampaignSpec& spec) {
  std::vector<ShownObjective> all = {
      {"objective", {objective_formula(spec), spec.objective().maximize()}}};
  if (has_two_objectives(spec)) all.push_back({"second_objective", stated_objectives(spec).back()});
  return all;
}

std::vector<std::optional<double>> objective_values(const v1::CampaignSpec& spec,
                                                    const v1::Evaluation& evaluation) {
  std::vector<std::optional<double>> values;
  if (evaluation.has_objective()) values = {evaluation.objective(), evaluation.second_objective()};
  values.resize(has_two_objectives(spec) ? 2 : 1);
  return values;
}

}  // namespace sextant
