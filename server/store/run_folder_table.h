// Where the store says that the attempts' run folders are.
#pragma once

#include <set>
#include <string>

#include "server/store/campaign_table.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

class RunFolderTable {
 public:
  explicit RunFolderTable(Database& database) : database_(database) {}

  void forget(const v1::Lease& lease);
  /// For a folder that a worker has found to be gone.
  void forget(CampaignId campaign, EvaluationId id, const std::string& case_name,
              const std::string& folder);
  /// The folders in which those of its evaluations lie.
  [[nodiscard]] std::set<std::string> parents(CampaignId campaign);
  void move(CampaignId campaign, const std::string& from, const std::string& to);

  /// For a campaign that is about to give up its name. A folder is contested if its attempt was
  /// never seen to end: a simulation may still write there, so the next campaign of that name
  /// avoids it.
  void mark_contested(const CampaignRecord& campaign);
  [[nodiscard]] bool is_contested(const CampaignRecord& campaign, EvaluationId id);

 private:
  Database& database_;
};

}  // namespace sextant
