// Which cases a name such as "stress" covers. A case may lack an output on purpose or by mistake,
// and only the user can tell which.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "common/spec/cases.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// Whether a case gives one of Cases::shared_outputs().
using GivesOutput = std::function<bool(CaseIndex, const std::string&)>;

/// Names the cases that no formula sees, and those that are left out of a list over cases. A case
/// that only prepares others is not named.
[[nodiscard]] std::vector<std::string> notes_on_coverage(const Cases& cases,
                                                         const GivesOutput& gives);

/// In `stress <= allowed`, the two lists may be equally long and yet come from other cases, so that
/// one case's stress would meet another's limit. This says so, and is empty if all is well.
[[nodiscard]] std::string mismatch_of_lists(const Cases& cases, const v1::Evaluation& design);

}  // namespace sextant
