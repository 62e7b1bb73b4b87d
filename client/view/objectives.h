// A campaign's objectives as one list, so that tables and pages treat the second as the first.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/spec/conversion.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

struct ShownObjective {
  /// "objective" or "second_objective", as an export heads its column.
  std::string key;
  /// Its formula is empty in a search for a feasible design.
  StatedObjective stated;
};

/// One, or two.
[[nodiscard]] std::vector<ShownObjective> shown_objectives(const v1::CampaignSpec& spec);

/// One for each of those. They are absent unless the evaluation has succeeded.
[[nodiscard]] std::vector<std::optional<double>> objective_values(const v1::CampaignSpec& spec,
                                                                  const v1::Evaluation& evaluation);

}  // namespace sextant
