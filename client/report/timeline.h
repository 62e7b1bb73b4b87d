// What each worker's slots were doing, and when they did nothing.
#pragma once

#include <span>
#include <string>

#include "sextant/v1/status.pb.h"

namespace sextant {

/// As HTML; empty if no simulation has started. `now` ends the attempts that still run.
[[nodiscard]] std::string worker_timeline(std::span<const v1::Evaluation> evaluations, double now);

}  // namespace sextant
