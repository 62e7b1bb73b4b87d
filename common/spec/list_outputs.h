// Outputs that are lists: which ones a spec takes for lists, and how messages carry them.
#pragma once

#include <google/protobuf/map.h>

#include <set>
#include <span>
#include <string>
#include <vector>

#include "sextant/formulation.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

using ListMap = google::protobuf::Map<std::string, v1::NumberList>;

[[nodiscard]] inline std::span<const double> as_span(
    const google::protobuf::RepeatedField<double>& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

[[nodiscard]] ListOutputs to_lists(const ListMap& map);
[[nodiscard]] ListMap to_list_map(const ListOutputs& lists);

/// For each place that needs a list, the names of which at least one must be a list.
[[nodiscard]] std::vector<std::vector<std::string>> list_operands_of(const v1::CampaignSpec& spec);

/// For each part of a formula or fit that is computed element by element, the names in it.
[[nodiscard]] std::vector<std::vector<std::string>> paired_names_of(const v1::CampaignSpec& spec);

/// The names in fits, and inside sum, max, interp and their like.
[[nodiscard]] std::set<std::string> names_used_as_lists(const v1::CampaignSpec& spec);

/// Refuses a use of an output that its entry under [outputs] rules out. Throws InvalidSpec.
void check_uses_of_lists(const v1::CampaignSpec& spec);

}  // namespace sextant
