// Every revision of every campaign's spec.
#pragma once

#include <optional>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

class SpecTable {
 public:
  explicit SpecTable(Database& database) : database_(database) {}

  void add(CampaignId campaign, std::int64_t revision, const v1::CampaignSpec& spec);
  [[nodiscard]] std::optional<v1::CampaignSpec> find(CampaignId campaign, std::int64_t revision);
  [[nodiscard]] std::optional<std::string> find_serialized(CampaignId campaign,
                                                           std::int64_t revision);
  [[nodiscard]] std::int64_t count(CampaignId campaign);

 private:
  Database& database_;
};

}  // namespace sextant
