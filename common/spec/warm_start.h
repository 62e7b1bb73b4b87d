// How the spec of a campaign with a [start] table holds its warm start. The API calls that message
// Lesson.
#pragma once

#include <string>
#include <vector>

#include "common/spec/definition.h"

namespace sextant {

/// Whether it has a [start] table, and the campaign that this names has not given it one yet.
[[nodiscard]] bool awaits_warm_start(const v1::CampaignSpec& spec);

/// Empty if the spec has none.
[[nodiscard]] WarmStart to_warm_start(const v1::CampaignSpec& spec);

/// `first` is the campaign from which it was made.
[[nodiscard]] v1::Lesson to_message(const WarmStart& warm_start, const v1::CampaignSpec& first);

/// Adds it to a spec that has passed check_spec(), and drops constraints if `drop_inactive` says
/// so.
[[nodiscard]] CheckedSpec apply_warm_start(v1::CampaignSpec checked, const v1::Lesson& warm_start);

/// Removes it, and puts the dropped constraints back.
void remove_warm_start(v1::CampaignSpec& spec);

[[nodiscard]] std::vector<std::string> dropped_constraints(const v1::CampaignSpec& spec);

}  // namespace sextant
