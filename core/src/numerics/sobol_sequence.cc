#include "core/src/numerics/sobol_sequence.h"

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <cmath>

namespace sextant {
namespace {

constexpr unsigned kSobolBits = 32;

/// The finalizer of SplitMix64.
std::uint64_t mixed(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31U);
}

/// Flips each bit by a coin that depends on the bits above it. That keeps the sequence even, and
/// takes its first points off the diagonals.
double scrambled(std::uint64_t bits, std::uint64_t key) {
  const std::uint64_t marked = bits | (std::uint64_t{1} << kSobolBits);
  for (unsigned bit = 0; bit < kSobolBits; ++bit)
    bits ^= (mixed(key + (marked >> (bit + 1))) >> 63U) << bit;
  return std::ldexp(static_cast<double>(bits) + 0.5, -static_cast<int>(kSobolBits));
}

}  // namespace

struct SobolSequence::Engine : boost::random::sobol_engine<std::uint32_t, kSobolBits> {
  using sobol_engine::sobol_engine;
};

SobolSequence::SobolSequence(Index dimension, std::uint64_t seed)
    : dimension_(dimension), seed_(mixed(seed + 1)) {}

SobolSequence::~SobolSequence() = default;

Vector SobolSequence::next() {
  // Beyond Boost's table, coordinates repeat under another scrambling.
  const Index known = std::min<Index>(dimension_, BOOST_RANDOM_SOBOL_MAX_DIMENSION);
  std::vector<std::uint32_t> bits(known);
  if (engine_) {
    engine_->generate(bits.begin(), bits.end());
  } else if (known > 0) {
    engine_ = std::make_unique<Engine>(known);
  }
  Vector point(dimension_);
  for (Index i = 0; i < dimension_; ++i) point[i] = scrambled(bits[i % known], mixed(seed_ + i));
  return point;
}

Matrix SobolSequence::next(Index count) {
  Matrix points(dimension_, count);
  for (auto point : points.colwise()) point = next();
  return points;
}

}  // namespace sextant
