// The store's campaigns: the state of each, and its method's checkpoint.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// What a campaign returns to once the requested designs are done.
struct EarlierState {
  v1::CampaignStatus::State state = v1::CampaignStatus::STATE_PAUSED;
  std::string reason;
  std::string explanation;
  bool uses_pool = false;
};

/// A study of scatter that has yet to finish.
struct OpenStudy {
  EvaluationId design = 0;
  std::optional<std::int64_t> most_simulations;

  bool operator==(const OpenStudy&) const = default;
};

/// The members are described in migrations.cc.
struct CampaignRecord {
  CampaignId id = 0;
  std::string name;
  std::int64_t revision = 0;
  v1::CampaignStatus::State state = v1::CampaignStatus::STATE_RUNNING;
  std::string reason;
  std::string explanation;
  double created_time = 0.0;
  std::optional<double> ended_time;
  std::optional<std::int64_t> budget;
  EvaluationId forgiven_through = 0;
  bool uses_pool = false;
  std::string pool_name;
  bool may_have_jobs = false;
  std::string pool_problem;
  std::optional<std::int64_t> max_rounds;
  std::optional<EarlierState> earlier;
  std::optional<OpenStudy> study;
};

class CampaignTable {
 public:
  explicit CampaignTable(Database& database) : database_(database) {}

  [[nodiscard]] std::vector<CampaignRecord> all();
  /// Gives the record its id.
  void add(CampaignRecord& record);
  void update(const CampaignRecord& record);
  void remove(CampaignId campaign);

  void set_checkpoint(CampaignId campaign, const std::string& checkpoint);
  [[nodiscard]] std::string checkpoint(CampaignId campaign);

 private:
  Database& database_;
};

}  // namespace sextant
