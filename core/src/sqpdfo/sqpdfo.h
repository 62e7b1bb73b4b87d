// The default method: trust-region SQP on models that are fitted to the stored evaluations.
#pragma once

#include <memory>

#include "sextant/method.h"

namespace sextant::sqpdfo {

[[nodiscard]] std::unique_ptr<Method> make(const Problem& problem, const Settings& settings);

}  // namespace sextant::sqpdfo
