// Trust-region SQP on interpolation models, as its two papers give it.
#pragma once

#include <memory>

#include "sextant/method.h"

namespace sextant::classic {

/// Tröltzsch, Ilic and Siggel's SQPDFO.
[[nodiscard]] std::unique_ptr<Method> make_sqpdfo(const Problem& problem, const Settings& settings);

/// Tröltzsch's ECDFO (2016).
[[nodiscard]] std::unique_ptr<Method> make_ecdfo(const Problem& problem, const Settings& settings);

}  // namespace sextant::classic
