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

/// Fills in the files of a spec and of its cases, whose other parts have been read. Throws
/// InvalidSpec.
void add_input_files(const Entry& document, const std::filesystem::path& campaign_file,
                     v1::CampaignSpec& spec);

}  // namespace sextant
