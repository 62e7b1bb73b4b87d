#include "server/store/run_folder_table.h"

namespace sextant {

void RunFolderTable::forget(const v1::Lease& lease) {
  database_.change(
      "UPDATE attempts SET folder = ''"
      " WHERE campaign = ? AND evaluation = ? AND case_name = ? AND number = ?",
      lease.campaign_id(), lease.evaluation(), lease.case_name(), lease.attempt());
}

void RunFolderTable::forget(CampaignId campaign, EvaluationId id, const std::string& case_name,
                            const std::string& folder) {
  database_.change(
      "UPDATE attempts SET folder = '' WHERE campaign = ? AND evaluation = ?"
      " AND case_name = ? AND folder = ?",
      campaign, id, case_name, folder);
}

std::set<std::string> RunFolderTable::parents(CampaignId campaign) {
  std::set<std::string> places;
  Rows row = database_.query(
      "SELECT folder, case_name != '' FROM attempts WHERE campaign = ? AND folder != ''", campaign);
  while (row.next()) {
    const std::filesystem::path parent = std::filesystem::path(row.text()).parent_path();
    const bool is_of_a_case = row.integer() != 0;
    places.insert(is_of_a_case ? parent.parent_path() : parent);
  }
  return places;
}

void RunFolderTable::move(CampaignId campaign, const std::string& from, const std::string& to) {
  database_.change(
      "UPDATE attempts SET folder = ?2 || substr(folder, length(?1) + 1)"
      " WHERE campaign = ?3 AND substr(folder, 1, length(?1) + 1) = ?1 || '/'",
      from, to, campaign);
}

void RunFolderTable::mark_contested(const CampaignRecord& campaign) {
  // A worker sends the logs once all processes of the attempt are gone.
  database_.change(
      "INSERT OR IGNORE INTO contested_folders SELECT ?1, evaluation, ?2 FROM"
      " (SELECT evaluation, case_name, number FROM attempts WHERE campaign = ?2"
      "  EXCEPT SELECT evaluation, case_name, attempt FROM logs WHERE campaign = ?2)",
      campaign.name, campaign.id);
}

bool RunFolderTable::is_contested(const CampaignRecord& campaign, EvaluationId id) {
  return database_.integer(
             "SELECT count(*) FROM contested_folders"
             " WHERE name = ? AND evaluation = ? AND campaign < ?",
             campaign.name, id, campaign.id) > 0;
}

}  // namespace sextant
