// Reads a campaign file, and the files that it names, into a spec.
#pragma once

#include <filesystem>
#include <stdexcept>

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// The message reads "FILE:LINE: KEY: what is wrong; the cure".
class CampaignFileError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The spec passes validate_spec(). Throws CampaignFileError.
[[nodiscard]] v1::CampaignSpec read_campaign_file(const std::filesystem::path& file);

}  // namespace sextant
