// How each revision of a campaign ended, and the tags of its designs.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/evaluation_log.h"
#include "sextant/v1/history.pb.h"

namespace sextant {

struct RevisionEnd {
  std::string reason;
  std::string explanation;
  /// Although the next revision has changed the simulation.
  bool were_results_kept = false;
  /// Its id is 0 if there was none.
  v1::Evaluation best;
};

class HistoryTable {
 public:
  explicit HistoryTable(Database& database) : database_(database) {}

  /// Revisions are numbered from 1. Earlier releases did not store their ends.
  void add_end(CampaignId campaign, std::int64_t number, const RevisionEnd& end);
  [[nodiscard]] std::optional<RevisionEnd> end_of(CampaignId campaign, std::int64_t number);

  void set_tag(CampaignId campaign, const std::string& label, EvaluationId id);
  void remove_tag(CampaignId campaign, const std::string& label);
  /// The oldest first.
  [[nodiscard]] std::vector<v1::Tag> tags(CampaignId campaign);
  [[nodiscard]] std::vector<std::string> tags_of(CampaignId campaign, EvaluationId id);

  /// Whether it has a tag, or was the best design at the end of a revision.
  [[nodiscard]] bool names(CampaignId campaign, EvaluationId id);

 private:
  Database& database_;
};

}  // namespace sextant
