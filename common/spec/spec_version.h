// Which release a spec needs. An older worker or coordinator would ignore the fields that it does
// not know, and so read another number than the user asked for.
#pragma once

#include <cstdint>

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// The newest that this release understands. The first release understands 0. Version 1 added
/// lists, fits, means, `last`, `table`, `separator`, wildcards and APREPRO. Version 2 added
/// `integer`, `values`, `search` and a second objective, and version 3 cases. Version 4 added
/// `empty`, `totals`, a `table` of several parts, placeholders in a case's values, and its text in
/// more places of a command than between quotes. Version 5 added `max_rounds` and `worthwhile`,
/// version 6 `cluster`, version 7 constants and choices, version 8 scatter, `std` and
/// `quantile`, and version 9 units, labels and [report].
inline constexpr std::uint32_t kSpecVersion = 9;

/// The least version that understands all of a spec whose formulas parse.
[[nodiscard]] std::uint32_t version_needed_by(const v1::CampaignSpec& spec);
/// The same without the keys that only a coordinator reads, so that adding those strands no worker.
[[nodiscard]] std::uint32_t version_needed_to_simulate(const v1::CampaignSpec& spec);

}  // namespace sextant
