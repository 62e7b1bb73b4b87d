// The keys of the campaign file. Reading a file, checking a spec, the defaults, "did you mean" and
// the tables of docs/campaign-file.md all come from these declarations.
#pragma once

#include <string_view>
#include <vector>

#include "common/spec/key.h"

namespace sextant {

/// The keys at the top of the file, which are those of the message CampaignSpec. A method's own
/// keys are not among them: see method_options.h.
[[nodiscard]] const std::vector<Key>& campaign_keys();

/// The keys of [slurm] that describe one job, and so may differ between cases.
[[nodiscard]] std::vector<Key> job_keys();

/// The keys of a table at the top of the file, such as "solver". The table must exist.
[[nodiscard]] const std::vector<Key>& keys_of_table(std::string_view name);

}  // namespace sextant
