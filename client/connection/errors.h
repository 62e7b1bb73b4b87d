// How the client ends.
#pragma once

#include <stdexcept>

#include "common/os/exit_status.h"

namespace sextant {

// A std::invalid_argument that leaves a command gives kExitInvalid, and so does a refusal by the
// coordinator. Any other exception gives kExitBroken.

/// No coordinator answers.
class Unreachable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sextant
