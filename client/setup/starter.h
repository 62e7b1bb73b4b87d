// A campaign and a simulation that run as they are, for the user to edit.
#pragma once

#include <filesystem>
#include <vector>

namespace sextant {

/// Returns the files, the campaign file first. Where one exists already, it writes none and
/// throws std::invalid_argument.
std::vector<std::filesystem::path> write_starter(const std::filesystem::path& folder);

}  // namespace sextant
