// A mistake in a campaign, and the key of the campaign file at which it is.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace sextant {

/// The tables that lead to a key, and the key: {"variables", "span", "min"}.
using KeyPath = std::vector<std::string>;

/// The message gives the value and the cure.
class InvalidSpec : public std::invalid_argument {
 public:
  InvalidSpec(KeyPath key, const std::string& message)
      : std::invalid_argument(message), key_(std::move(key)) {}

  [[nodiscard]] const KeyPath& key() const { return key_; }

  /// "variables.span.min: " and the message.
  [[nodiscard]] std::string with_key() const;

 private:
  KeyPath key_;
};

/// Throws InvalidSpec unless the condition holds.
void require(bool holds, const KeyPath& key, const std::string& message);

/// Runs `check`, and throws any std::invalid_argument of it as a mistake at the key.
template <typename Check>
void check_at(const KeyPath& key, const Check& check, const std::string& prefix = "") {
  try {
    check();
  } catch (const std::invalid_argument& error) {
    throw InvalidSpec(key, prefix + error.what());
  }
}

}  // namespace sextant
