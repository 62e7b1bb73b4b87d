// The state folder's access files, through which clients and workers find and trust a coordinator.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "sextant/v1/coordinator.pb.h"

namespace sextant {

/// The name in every coordinator's certificate. Trust comes from the access file, not from DNS.
inline constexpr const char* kCertificateName = "sextant";

/// Room for a campaign with the 96 MiB of files that it may have.
inline constexpr int kMaxMessageBytes = 128 << 20;

/// Nothing if there is no such file. Throws if it cannot be read, or is no access file.
[[nodiscard]] std::optional<v1::Access> read_access(const std::filesystem::path& file);

/// Throws std::runtime_error, naming the source but not the text, which may hold a secret.
[[nodiscard]] v1::Access parse_access(const std::string& json, const std::string& source);

[[nodiscard]] std::string to_json(const v1::Access& access);

}  // namespace sextant
