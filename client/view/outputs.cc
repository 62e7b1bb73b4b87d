#include "client/view/outputs.h"

#include <nlohmann/json.hpp>

#include "sextant/v1/status.pb.h"

namespace sextant {

std::string output_in_short(const v1::Evaluation& evaluation, const std::string& name, int digits) {
  if (evaluation.outputs().contains(name))
    return format_rounded(evaluation.outputs().at(name), digits);
  if (!evaluation.lists().contains(name)) return {};
  return describe_list(as_span(evaluation.lists().at(name).values()));
}

nlohmann::ordered_json outputs_json(const v1::Evaluation& evaluation) {
  std::map<std::string, nlohmann::ordered_json> by_name(evaluation.outputs().begin(),
                                                        evaluation.outputs().end());
  for (const auto& [name, list] : to_lists(evaluation.lists())) by_name[name] = list;
  return by_name;
}

}  // namespace sextant
