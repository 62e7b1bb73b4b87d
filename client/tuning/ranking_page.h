// Shows ranked trials.
#pragma once

#include <string>
#include <vector>

#include "client/tuning/trials.h"

namespace sextant {

/// Such as "sqpdfo-classic with resample, batch 3, initial_radius 0.3".
[[nodiscard]] std::string settings_in_words(const v1::SolverSpec& solver);

/// TOML: all trials in a comment, and then the [solver] table of the first, which has an effort.
[[nodiscard]] std::string tuning_toml(const std::vector<TuningTrial>& trials);

[[nodiscard]] std::string tuning_json(const std::vector<TuningTrial>& trials);

}  // namespace sextant
