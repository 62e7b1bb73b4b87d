// The rules for [choices] and [constants] that the core library does not check.
#pragma once

namespace sextant {
namespace v1 {
class CampaignSpec;
}
class Cases;

/// Before the problem is made. Both throw InvalidSpec.
void check_names_of_inputs(const v1::CampaignSpec& spec);
/// Once the formulas are known to parse.
void check_uses_of_choices(const v1::CampaignSpec& spec, const Cases& cases);

}  // namespace sextant
