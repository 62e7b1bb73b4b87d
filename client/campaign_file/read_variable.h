// What there is to reading a variable besides the declarations of its keys.
#pragma once

#include "client/campaign_file/entry.h"

namespace sextant {
namespace v1 {
class VariableSpec;
}

/// Throws InvalidSpec if the variable's table has `values` that are empty or are text.
void check_listed_values(const Entry& table);

/// A start that is left out is the middle of the bounds, or of the allowed values. Throws
/// InvalidSpec if there is no middle.
void complete_variable(const Entry& table, v1::VariableSpec& variable);

}  // namespace sextant
