#include "server/store/campaign_table.h"

namespace sextant {

std::vector<CampaignRecord> CampaignTable::all() {
  std::vector<CampaignRecord> records;
  Rows row = database_.query(
      "SELECT id, name, revision, state, reason, explanation, created_time, ended_time, budget,"
      " forgiven_through, uses_pool, pool_name, may_have_jobs, pool_problem, max_rounds"
      " FROM campaigns ORDER BY id");
  while (row.next()) {
    records.push_back({.id = row.integer(),
                       .name = row.text(),
                       .revision = row.integer(),
                       .state = static_cast<v1::CampaignStatus::State>(row.integer()),
                       .reason = row.text(),
                       .explanation = row.text(),
                       .created_time = row.real(),
                       .ended_time = row.optional_real(),
                       .budget = row.optional_integer(),
                       .forgiven_through = row.integer(),
                       .uses_pool = row.integer() != 0,
                       .pool_name = row.text(),
                       .may_have_jobs = row.integer() != 0,
                       .pool_problem = row.text(),
                       .max_rounds = row.optional_integer()});
  }
  for (CampaignRecord& record : records) {
    Rows study = database_.query(
        "SELECT evaluation, most_simulations FROM open_studies WHERE campaign = ?", record.id);
    if (study.next())
      record.study = {.design = study.integer(), .most_simulations = study.optional_integer()};
    Rows earlier = database_.query(
        "SELECT state, reason, explanation, uses_pool FROM earlier_states WHERE campaign = ?",
        record.id);
    if (!earlier.next()) continue;
    record.earlier = {.state = static_cast<v1::CampaignStatus::State>(earlier.integer()),
                      .reason = earlier.text(),
                      .explanation = earlier.text(),
                      .uses_pool = earlier.integer() != 0};
  }
  return records;
}

void CampaignTable::add(CampaignRecord& record) {
  database_.change(
      "INSERT INTO campaigns VALUES (NULL, ?, 0, 0, '', '', ?, NULL, NULL, 0, 0, ?, 0, '', NULL)",
      record.name, record.created_time, record.pool_name);
  record.id = database_.integer("SELECT last_insert_rowid()");
  update(record);
}

void CampaignTable::update(const CampaignRecord& record) {
  database_.change(
      "UPDATE campaigns SET name = ?, revision = ?, state = ?, reason = ?, explanation = ?,"
      " ended_time = ?, budget = ?, forgiven_through = ?, uses_pool = ?, may_have_jobs = ?,"
      " pool_problem = ?, max_rounds = ? WHERE id = ?",
      record.name, record.revision, record.state, record.reason, record.explanation,
      record.ended_time, record.budget, record.forgiven_through, record.uses_pool,
      record.may_have_jobs, record.pool_problem, record.max_rounds, record.id);
  if (const std::optional<OpenStudy>& study = record.study) {
    database_.change("REPLACE INTO open_studies VALUES (?, ?, ?)", record.id, study->design,
                     study->most_simulations);
  } else {
    database_.change("DELETE FROM open_studies WHERE campaign = ?", record.id);
  }
  if (const std::optional<EarlierState>& earlier = record.earlier) {
    database_.change("REPLACE INTO earlier_states VALUES (?, ?, ?, ?, ?)", record.id,
                     earlier->state, earlier->reason, earlier->explanation, earlier->uses_pool);
  } else {
    database_.change("DELETE FROM earlier_states WHERE campaign = ?", record.id);
  }
}

void CampaignTable::remove(CampaignId campaign) {
  database_.change("DELETE FROM campaigns WHERE id = ?", campaign);
}

void CampaignTable::set_checkpoint(CampaignId campaign, const std::string& checkpoint) {
  database_.change("REPLACE INTO checkpoints VALUES (?, ?)", campaign, Blob{checkpoint});
}

std::string CampaignTable::checkpoint(CampaignId campaign) {
  Rows row = database_.query("SELECT checkpoint FROM checkpoints WHERE campaign = ?", campaign);
  return row.next() ? row.text() : "";
}

}  // namespace sextant
