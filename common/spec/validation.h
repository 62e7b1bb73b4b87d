// The rules that every campaign spec obeys, whether it comes from a file or through the API.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// The message gives the value and the cure.
class InvalidSpec : public std::invalid_argument {
 public:
  InvalidSpec(std::vector<std::string> key, const std::string& message)
      : std::invalid_argument(message), key_(std::move(key)) {}

  /// The campaign file's key at fault, such as {"variables", "span", "min"}.
  [[nodiscard]] const std::vector<std::string>& key() const { return key_; }

  /// "variables.span.min: " and the message.
  [[nodiscard]] std::string with_key() const;

 private:
  std::vector<std::string> key_;
};

/// Throws InvalidSpec. A spec that passes makes a Formulation and a Method, and neither its name
/// nor its paths can leave their folders.
void validate_spec(const v1::CampaignSpec& spec);

}  // namespace sextant
