// Gathers what `files`, `templates` and `links` name.
#pragma once

#include <cstdint>
#include <filesystem>

#include "client/campaign_file/entry.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// A larger file is linked: copies of it in every run folder would soon fill a disk.
inline constexpr std::uintmax_t kLargestCopiedFile = std::uintmax_t{16} << 20U;

/// Whether a path is absolute, or leads out of the campaign file's folder.
[[nodiscard]] bool lies_outside(const std::filesystem::path& written);

/// What lies beside or below the campaign file keeps its path; anything else, just its name.
[[nodiscard]] std::filesystem::path place_in_run_folder(const std::filesystem::path& written);

/// Fills in the files of a spec and of its cases, whose other parts have been read. Throws
/// InvalidSpec.
void add_input_files(const Entry& document, const std::filesystem::path& campaign_file,
                     v1::CampaignSpec& spec);

}  // namespace sextant
