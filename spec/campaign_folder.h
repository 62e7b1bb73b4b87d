// Removes the run folders that a campaign's `keep` lets go.
#pragma once

#include <filesystem>

#include "sextant/v1/work.pb.h"

namespace sextant {

/// It may take minutes. What cannot be removed is logged.
void remove_folders(const std::filesystem::path& runs_folder, const v1::Discard& discard);

}  // namespace sextant
