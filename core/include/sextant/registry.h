// The methods by name.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sextant/method_interface.h"
#include "sextant/warm_start_data.h"

namespace sextant {

/// The values that Settings::method may have.
[[nodiscard]] std::vector<std::string> method_names();

/// The entries of Settings::options that a method accepts. Empty for an unknown method.
[[nodiscard]] std::vector<MethodOption> method_options(std::string_view method);

/// The method that Settings::method names. Throws InvalidProblem.
[[nodiscard]] std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings);

/// The method for with_warm_start(problem, warm_start). It may also use the warm start's Hessians
/// and multipliers. Throws InvalidProblem.
[[nodiscard]] std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings,
                                                  const WarmStart& warm_start);

}  // namespace sextant
