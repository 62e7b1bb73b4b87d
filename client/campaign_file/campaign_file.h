// Reads a campaign file, and the files that it names, into a spec, and checks that.
#pragma once

#include <filesystem>
#include <stdexcept>

#include "common/spec/check_spec.h"

namespace sextant {

/// The message reads "FILE:LINE: KEY: what is wrong; the cure".
class CampaignFileError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Throws CampaignFileError.
[[nodiscard]] CheckedSpec read_campaign_file(const std::filesystem::path& file,
                                             Aim aim = Aim::kSearch);

}  // namespace sextant
