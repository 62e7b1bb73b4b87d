// A hash that is the same on every machine and in every release, as std::hash is not.
#pragma once

#include <cstdint>

namespace sextant {

/// The FNV-1a hash, applied to 64 bits at a time, with the high bits mixed back into the low ones.
class Hash {
 public:
  void add(std::uint64_t word) {
    value_ = (value_ ^ word) * 0x100000001B3;
    value_ ^= value_ >> 32U;
  }

  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0xCBF29CE484222325;
};

}  // namespace sextant
