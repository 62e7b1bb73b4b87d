// The SLURM jobs of the campaigns' pools.
#pragma once

#include <vector>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

class JobTable {
 public:
  explicit JobTable(Database& database) : database_(database) {}

  /// Of these messages, the store has all but the log file, the hours and the cases.
  void put(CampaignId campaign, const v1::Job& job);
  [[nodiscard]] std::vector<v1::Job> of(CampaignId campaign);

 private:
  Database& database_;
};

}  // namespace sextant
