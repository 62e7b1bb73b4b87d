// The default method, as the registry knows it. It is a supervisor of local searches, which share
// one history so that each design serves the models of all.
#pragma once

#include <string>
#include <string_view>

#include "sextant/problem_definition.h"

namespace sextant::searches {

/// The one method whose runs can share a history.
inline constexpr std::string_view kLocalMethod = "sqpdfo";

/// What only this method can do for the problem, such as "a global search"; empty if any will do.
[[nodiscard]] std::string needed_for(const Problem& problem, const Settings& settings);

}  // namespace sextant::searches
