// The definitions of all methods, collected from their folders.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/src/problem/method_definition.h"

namespace sextant {

/// In the order of method_list.inc.
[[nodiscard]] std::vector<MethodDefinition> all_methods();

[[nodiscard]] std::optional<MethodDefinition> find_method(std::string_view name);

}  // namespace sextant
