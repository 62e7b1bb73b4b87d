// What a folder under core/src/methods/ gives to the registry.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include "sextant/method_interface.h"
#include "sextant/warm_start_data.h"

namespace sextant {

/// Makes a method for a problem and settings that are valid. Settings::options has an entry for
/// each option that the method declares. The problem has the warm start's design and scales
/// already, so a method that has no use for Hessians or multipliers can ignore the warm start.
using MethodFactory =
    std::function<std::unique_ptr<Method>(const Problem&, const Settings&, const WarmStart&)>;

/// The folder `xyz` defines `std::vector<MethodDefinition> sextant::xyz::definitions()`, and is
/// listed in core/src/registry/method_list.inc.
struct MethodDefinition {
  /// The value of Settings::method that selects it.
  std::string name;
  MethodFactory make;
  std::vector<MethodOption> options;
};

/// The value of an option that the method declares with this type: the user's, else the default.
template <typename Value>
[[nodiscard]] const Value& option_value(const Settings& settings, std::string_view name) {
  static_assert(!std::is_same_v<Value, int>, "a count is a double; declare it with is_integer");
  return std::get<Value>(settings.options.at(std::string(name)));
}

}  // namespace sextant
