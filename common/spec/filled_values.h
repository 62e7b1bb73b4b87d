// Fills in the placeholders that a case's own values have, as in alpha = "{{2*a1}}".
#pragma once

#include <span>

#include "common/spec/case_values.h"
#include "sextant/problem.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
class CaseValue;
}  // namespace v1

[[nodiscard]] bool has_placeholders(const v1::CaseValue& value);

/// Adds the case's values to those of earlier cases. Each with placeholders may use the variables,
/// the values without any, and those before it. Throws InvalidSpec, with the value's key.
[[nodiscard]] CaseValues filled_values(const v1::CaseSpec& own, std::span<const Variable> variables,
                                       const Point& point, CaseValues earlier);

/// The same for a check, which knows no design and no earlier case's outputs: each number is 0.
[[nodiscard]] CaseValues outlined_values(const v1::CampaignSpec& spec, const v1::CaseSpec& own,
                                         std::span<const Variable> variables);

}  // namespace sextant
