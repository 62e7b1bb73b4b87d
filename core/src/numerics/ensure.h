// Assertions that stay on in every build.
#pragma once

#include <stdexcept>
#include <string>

namespace sextant {

/// A broken promise throws, and does not abort: the driver then starts the method anew from the
/// evaluations, and the coordinator lives on.
inline void ensure(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(std::string("internal error: expected that ") + promise);
}

}  // namespace sextant
