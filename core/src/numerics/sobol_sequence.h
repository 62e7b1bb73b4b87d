// Points that fill the unit cube evenly, however many of the first ones are taken.
#pragma once

#include <cstdint>
#include <memory>

#include "core/src/numerics/linalg.h"

namespace sextant {

/// Boost's Sobol sequence, with Owen's scrambling. It is the same on every machine.
class SobolSequence {
 public:
  SobolSequence(Index dimension, std::uint64_t seed);
  SobolSequence(const SobolSequence&) = delete;
  SobolSequence& operator=(const SobolSequence&) = delete;
  ~SobolSequence();

  /// Each coordinate lies strictly between 0 and 1.
  [[nodiscard]] Vector next();
  /// A column for each.
  [[nodiscard]] Matrix next(Index count);

 private:
  struct Engine;

  Index dimension_;
  std::uint64_t seed_;
  /// Null until the second point, since Boost leaves out the first, which is 0.
  std::unique_ptr<Engine> engine_;
};

}  // namespace sextant
