// A short name for any bytes, which is the same on every machine and in every release.
#pragma once

#include <string>
#include <string_view>

namespace sextant {

/// The SHA-256 hash, in hexadecimal.
[[nodiscard]] std::string digest_of(std::string_view bytes);

}  // namespace sextant
