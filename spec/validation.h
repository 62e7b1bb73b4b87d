// The rules that every campaign spec obeys, whether it comes from a file or through the API.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace sextant {
namespace v1 {
class CampaignSpec;
}

// The limits are far above real use. They exist so that a mistake is refused at once.
inline constexpr int kMaxVariables = 2'000;
inline constexpr int kMaxConstraints = 100'000;
inline constexpr int kMaxOutputs = 100'000;
inline constexpr int kMaxInputFiles = 20'000;
inline constexpr int kMaxBatch = 100'000;
inline constexpr int kMaxEvaluations = 1'000'000'000;
/// Leaves room for a suffix within the 255 bytes of a file's name.
inline constexpr std::size_t kMaxNameBytes = 200;
/// Leaves room for the run folder within the 4096 bytes of a path.
inline constexpr int kMaxPathBytes = 2'000;
/// Of the command, and of an environment variable. Linux takes 128 KiB, with the numbers filled in.
inline constexpr int kMaxCommandBytes = 100'000;
/// A whole spec with its files, which travels as one message and is stored as one row.
inline constexpr std::size_t kMaxSpecBytes = std::size_t{96} << 20U;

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
