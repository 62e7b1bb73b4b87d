#include "server/store/reading_table.h"

namespace sextant {

void ReadingTable::add(CampaignId campaign, const ReadingRecord& reading) {
  database_.change("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)", campaign, reading.case_name,
                   reading.version, reading.output, reading.keys, reading.evaluation,
                   reading.description);
}

std::vector<ReadingRecord> ReadingTable::of(CampaignId campaign) {
  std::vector<ReadingRecord> readings;
  Rows row = database_.query(
      "SELECT case_name, version, output, keys, evaluation, description FROM readings"
      " WHERE campaign = ? ORDER BY rowid",
      campaign);
  while (row.next())
    readings.push_back(
        {row.text(), row.integer(), row.text(), row.text(), row.integer(), row.text()});
  return readings;
}

}  // namespace sextant
