// How Sextant's programs end. Scripts rely on these numbers.
#pragma once

namespace sextant {

inline constexpr int kExitDone = 0;
inline constexpr int kExitBroken = 1;
inline constexpr int kExitInvalid = 2;
inline constexpr int kExitNoFeasiblePoint = 3;
inline constexpr int kExitInterrupted = 130;

}  // namespace sextant
