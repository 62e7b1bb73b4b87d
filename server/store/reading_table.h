// The tables from which outputs were read: the first for each output, and all that differ from it.
#pragma once

#include <string>
#include <vector>

#include "server/store/database.h"
#include "server/store/ids.h"

namespace sextant {

struct ReadingRecord {
  std::string case_name;
  CaseVersion version = 0;
  std::string output;
  /// A digest of the output's entry under [outputs].
  std::string keys;
  EvaluationId evaluation = 0;
  /// As in Report.tables.
  std::string description;
};

class ReadingTable {
 public:
  explicit ReadingTable(Database& database) : database_(database) {}

  void add(CampaignId campaign, const ReadingRecord& reading);
  /// In the order in which they were added.
  [[nodiscard]] std::vector<ReadingRecord> of(CampaignId campaign);

 private:
  Database& database_;
};

}  // namespace sextant
