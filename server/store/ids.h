// The numbers by which the store's tables refer to each other.
#pragma once

#include <cstdint>

#include "sextant/evaluation_log.h"  // EvaluationId

namespace sextant {

using CampaignId = std::int64_t;
using WorkerId = std::int64_t;
/// From 1 in each case, and 0 in a campaign without cases.
using CaseVersion = std::int64_t;

}  // namespace sextant
