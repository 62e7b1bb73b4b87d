// Says why none of a campaign's simulations runs.
#pragma once

#include <string>

#include "sextant/v1/status.pb.h"

namespace sextant {

/// The cause, with SLURM's own words for it.
[[nodiscard]] std::string cause_in_words(const v1::Wait& wait);

/// A few sentences: since when, why, and whether waiting can help. `now` is the coordinator's time.
[[nodiscard]] std::string wait_in_words(const v1::Wait& wait, double now);

}  // namespace sextant
