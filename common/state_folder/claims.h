// Reads the claims by which a coordinator shows that it owns a state folder, and that it lives.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace sextant {

struct ClaimHolder {
  /// Such as "process 7 on login1".
  std::string owner;
  /// As process_identity() gives it.
  std::string process;
};

[[nodiscard]] std::filesystem::path claims_folder(const std::filesystem::path& state_folder);

/// The number of the claim that counts, or 0. Throws std::system_error.
[[nodiscard]] std::int64_t highest_claim(const std::filesystem::path& claims);

/// None if the claim was given up, or came along when the folder was copied.
[[nodiscard]] std::optional<ClaimHolder> holder_of(std::string_view claim,
                                                   const std::filesystem::path& state_folder);

/// As ClaimHolder::owner. Empty if no one seems to own the folder. It does not wait.
[[nodiscard]] std::string apparent_owner(const std::filesystem::path& state_folder);

}  // namespace sextant
