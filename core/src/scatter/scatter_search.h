// The search under scatter. It lets the default method solve the RobustProblem, and before any
// verdict it studies the best design, so that the margins rest on copies of that very design.
#pragma once

#include <memory>

#include "sextant/method_interface.h"
#include "sextant/warm_start_data.h"

namespace sextant {

/// As make_method(), but its history may hold scattered copies, and it searches under scatter if
/// the problem asks for that. Throws InvalidProblem.
[[nodiscard]] std::unique_ptr<Method> make_method_for_scatter(const Problem& problem,
                                                              const Settings& settings,
                                                              const WarmStart& warm_start);

}  // namespace sextant
