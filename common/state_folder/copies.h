// Tells a copy of a state folder from the original, whose claim and addresses it has inherited.
#pragma once

#include <filesystem>

namespace sextant {

/// Whether both hold a store, and are two folders rather than two ways to one.
[[nodiscard]] bool is_copy_of(const std::filesystem::path& folder,
                              const std::filesystem::path& original);

}  // namespace sextant
