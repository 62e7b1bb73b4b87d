// How the client ends.
#pragma once

#include <stdexcept>

namespace sextant {

inline constexpr int kExitDone = 0;
inline constexpr int kExitBroken = 1;
inline constexpr int kExitInvalid = 2;
inline constexpr int kExitNoFeasiblePoint = 3;
inline constexpr int kExitInterrupted = 130;

// A std::invalid_argument that leaves a command gives kExitInvalid, and so does a refusal by the
// coordinator. Any other exception gives kExitBroken.

/// No coordinator answers.
class Unreachable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sextant
