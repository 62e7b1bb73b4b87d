// A request that the coordinator turns down, having changed nothing.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace sextant {

/// The message is for the user, and gives the cure.
class Refusal : public std::runtime_error {
 public:
  enum class Kind : std::uint8_t {
    kInvalid,
    kNotFound,
    /// It makes no sense in the present state.
    kNotNow,
    kCannotStore,
    /// This coordinator can answer no more; another may.
    kUnavailable,
  };

  Refusal(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  [[nodiscard]] Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

}  // namespace sextant
