// Guards against a state folder that other users can write or read.
#pragma once

#include <filesystem>

namespace sextant {

/// Throws std::runtime_error if the file is there and is another user's: with an access file, a key
/// or a store of their own making, they could have their commands run as this user.
void require_own_file(const std::filesystem::path& file);

/// Whether the file is there, and others than its owner have any right to it.
[[nodiscard]] bool is_exposed(const std::filesystem::path& file);

}  // namespace sextant
