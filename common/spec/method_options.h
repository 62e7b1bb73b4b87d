// The keys that methods add to [solver]. Each method declares its own, in its folder in core/.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "sextant/method.h"

namespace sextant {
namespace v1 {
class SolverSpec;
}

struct MethodKey {
  MethodOption option;
  /// The methods that declare it so.
  std::vector<std::string> methods;
};

/// Of all methods.
[[nodiscard]] std::vector<MethodKey> method_keys();

/// The options that the table gives, whichever method they are for.
[[nodiscard]] std::map<std::string, OptionValue> given_options(const v1::SolverSpec& solver);

/// For an option that is a flag, a number or text.
void set_option(v1::SolverSpec& solver, const std::string& name, const OptionValue& value);
/// For an option that is a table of multipliers, whose order is kept.
void add_multiplier(v1::SolverSpec& solver, const std::string& name, const std::string& constraint,
                    double value);

}  // namespace sextant
