// The report's section on a campaign's revisions and tags.
#pragma once

#include <string>
#include "client/view/history.h"

namespace sextant {

/// Nothing for a campaign that was never edited, and has no tag.
[[nodiscard]] std::string history_findings(const HistoryView& view);

}  // namespace sextant
