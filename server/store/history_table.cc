#include "server/store/history_table.h"

#include "common/os/system.h"
#include "server/store/columns.h"

namespace sextant {

void HistoryTable::add_end(CampaignId campaign, std::int64_t number, const RevisionEnd& end) {
  database_.change("REPLACE INTO revision_ends VALUES (?, ?, ?, ?, ?, ?, ?)", campaign, number,
                   end.reason, end.explanation, end.were_results_kept, end.best.id(),
                   Blob{end.best.SerializeAsString()});
}

std::optional<RevisionEnd> HistoryTable::end_of(CampaignId campaign, std::int64_t number) {
  Rows row = database_.query(
      "SELECT reason, explanation, were_results_kept, best FROM revision_ends WHERE campaign = ? "
      "AND number = ?",
      campaign, number);
  if (!row.next()) return std::nullopt;
  RevisionEnd end{
      .reason = row.text(), .explanation = row.text(), .were_results_kept = row.integer() != 0};
  merge_stored(row.text(), end.best);
  return end;
}

void HistoryTable::set_tag(CampaignId campaign, const std::string& label, EvaluationId id) {
  database_.change("REPLACE INTO tags VALUES (?, ?, ?, ?)", campaign, label, id, unix_time());
}

void HistoryTable::remove_tag(CampaignId campaign, const std::string& label) {
  database_.change("DELETE FROM tags WHERE campaign = ? AND label = ?", campaign, label);
}

std::vector<v1::Tag> HistoryTable::tags(CampaignId campaign) {
  std::vector<v1::Tag> all;
  Rows row = database_.query(
      "SELECT label, evaluation, time FROM tags WHERE campaign = ? ORDER BY rowid", campaign);
  while (row.next()) {
    v1::Tag& tag = all.emplace_back();
    tag.set_label(row.text());
    tag.set_evaluation_id(row.integer());
    tag.set_time(row.real());
  }
  return all;
}

std::vector<std::string> HistoryTable::tags_of(CampaignId campaign, EvaluationId id) {
  std::vector<std::string> labels;
  Rows row = database_.query(
      "SELECT label FROM tags WHERE campaign = ? AND evaluation = ? ORDER BY rowid", campaign, id);
  while (row.next()) labels.push_back(row.text());
  return labels;
}

bool HistoryTable::names(CampaignId campaign, EvaluationId id) {
  return database_.integer(
             "SELECT 1 FROM tags WHERE campaign = ?1 AND evaluation = ?2 UNION SELECT 1 FROM "
             "revision_ends WHERE campaign = ?1 AND best_id = ?2",
             campaign, id) > 0;
}

}  // namespace sextant
