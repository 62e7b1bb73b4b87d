// Random numbers that are the same with every standard library, as resuming on another host needs.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

namespace sextant {

class Random {
 public:
  /// Each pair of seed and stream gives its own sequence.
  Random(std::uint64_t seed, std::uint64_t stream) : engine_(seed ^ (stream * kGoldenRatio)) {}

  /// In [0, 1).
  double uniform() { return std::ldexp(static_cast<double>(engine_() >> 11U), -53); }

  /// Box and Muller's transform.
  double normal() {
    const double radius = std::sqrt(-2.0 * std::log1p(-uniform()));
    return radius * std::cos(2.0 * std::numbers::pi * uniform());
  }

 private:
  /// Spreads consecutive streams over all 64 bits.
  static constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;

  std::mt19937_64 engine_;
};

}  // namespace sextant
