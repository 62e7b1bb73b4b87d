// Every revision of every campaign's spec.
#pragma once

#include <optional>

#include <vector>
#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

class SpecTable {
 public:
  /// Whether the contents of input files are needed. With kAsDigests, their digests stand for them.
  enum class Files : std::uint8_t { kRead, kSkipped, kAsDigests };

  struct Submission {
    /// The revision's random id.
    std::int64_t revision = 0;
    double time = 0.0;
  };

  explicit SpecTable(Database& database) : database_(database) {}

  void add(CampaignId campaign, std::int64_t revision, v1::CampaignSpec spec);
  [[nodiscard]] std::optional<v1::CampaignSpec> find(CampaignId campaign, std::int64_t revision,
                                                     Files files = Files::kRead);
  /// The oldest first.
  [[nodiscard]] std::vector<Submission> submissions(CampaignId campaign);
  /// After a campaign was removed.
  void remove_unused_contents();

 private:
  Database& database_;
};

}  // namespace sextant
