// Writes a stored spec back as the folder from which it was read.
#pragma once

#include <filesystem>
#include <string>
#include <vector>
#include "sextant/v1/campaign.pb.h"

namespace sextant {

struct Checkout {
  /// The campaign file first.
  std::vector<std::filesystem::path> files;
  /// On whatever is not as it was.
  std::vector<std::string> notes;
};

/// The spec has the contents of its files. Throws std::invalid_argument, with nothing written,
/// unless the folder is new or empty.
[[nodiscard]] Checkout check_out(const v1::CampaignSpec& spec, const std::filesystem::path& folder);

}  // namespace sextant
