// Checks Settings::options against a method's declarations, and fills in the defaults.
#pragma once

#include <vector>

#include "sextant/method_interface.h"

namespace sextant {

/// Throws InvalidProblem if the value has the wrong type or breaks the option's rule.
void validate_option(const MethodOption& option, const OptionValue& value, const Problem& problem);

/// Throws InvalidProblem for an option that the method does not declare, or whose value has the
/// wrong type or breaks its rule. The method must exist.
void validate_options(const Problem& problem, const Settings& settings);

/// The settings with an entry in `options` for each declared option: the one that is there already,
/// else the member of Settings with that name, else the default.
[[nodiscard]] Settings with_all_options(Settings settings,
                                        const std::vector<MethodOption>& declared);

}  // namespace sextant
