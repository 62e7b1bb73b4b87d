// Even samples of standard normal variables. They are the same for every design, so figures that
// are computed on them change smoothly from one design to the next.
#pragma once

#include <cstdint>

#include "core/src/numerics/linalg.h"

namespace sextant::scatter {

/// A column for each point of a Sobol sequence. The first coordinate is the most even one.
[[nodiscard]] Matrix even_normals(Index dimension, Index count, std::uint64_t seed);

/// The same in opposite pairs, and if there are enough, with the very covariance of the law. The
/// mean of a quadratic and the deviation of a plane are then exact.
[[nodiscard]] Matrix balanced_normals(Index dimension, Index count, std::uint64_t seed);

}  // namespace sextant::scatter
