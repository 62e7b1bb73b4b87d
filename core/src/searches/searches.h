// The layer above the local method. Discrete variables, several optima and a front all need many
// local searches. These share one history, so that each design serves the models of all.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "sextant/method_interface.h"
#include "sextant/warm_start_data.h"

namespace sextant::searches {

/// The one method whose runs can share a history.
inline constexpr std::string_view kLocalMethod = "sqpdfo";

/// What this layer is needed for, such as "a global search"; empty if the method alone will do.
[[nodiscard]] std::string needed_for(const Problem& problem, const Settings& settings);

/// As a MethodFactory.
[[nodiscard]] std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings,
                                                  const WarmStart& warm_start);

}  // namespace sextant::searches
