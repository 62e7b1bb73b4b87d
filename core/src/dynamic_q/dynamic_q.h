// Snyman and Hay's Dynamic-Q: spherical quadratic approximations, in memory linear in the
// dimension.
#pragma once

#include <memory>

#include "sextant/method.h"

namespace sextant::dynamic_q {

[[nodiscard]] std::unique_ptr<Method> make(const Problem& problem, const Settings& settings);

}  // namespace sextant::dynamic_q
