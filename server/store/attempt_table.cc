#include "server/store/attempt_table.h"

#include "common/os/system.h"

namespace sextant {

void AttemptTable::add(const v1::Lease& lease, WorkerId worker, double started_time) {
  database_.change(
      "INSERT INTO attempts (campaign, evaluation, number, lease, worker, slot, started_time)"
      " VALUES (?, ?, ?, ?, ?, ?, ?)",
      lease.campaign_id(), lease.evaluation(), lease.attempt(), lease.id(), worker, lease.slot(),
      started_time);
}

void AttemptTable::end(const v1::Lease& lease, v1::Attempt::Outcome outcome,
                       const std::string& cause, std::optional<double> seconds) {
  credit_worker(lease, -1);
  database_.change(
      "UPDATE attempts SET outcome = ?, cause = ?, ended_time = coalesce(started_time + ?, ?)"
      " WHERE campaign = ? AND evaluation = ? AND number = ?",
      outcome, cause, seconds, unix_time(), lease.campaign_id(), lease.evaluation(),
      lease.attempt());
  credit_worker(lease, 1);
}

void AttemptTable::reopen(const v1::Lease& lease) {
  credit_worker(lease, -1);
  database_.change(
      "UPDATE attempts SET outcome = 0, cause = '', ended_time = NULL"
      " WHERE campaign = ? AND evaluation = ? AND number = ?",
      lease.campaign_id(), lease.evaluation(), lease.attempt());
}

std::vector<AttemptRecord> AttemptTable::of(CampaignId campaign, EvaluationId id) {
  std::vector<AttemptRecord> records;
  Rows row = database_.query(
      "SELECT lease, number, slot, worker, name, started_time, ended_time, outcome, cause, folder,"
      " number = attempt, number <= voided_attempts FROM attempts"
      " JOIN workers ON workers.id = worker"
      " JOIN evaluations ON evaluations.campaign = ?1 AND evaluations.id = ?2"
      " WHERE attempts.campaign = ?1 AND evaluation = ?2 ORDER BY number",
      campaign, id);
  while (row.next()) {
    AttemptRecord& record = records.emplace_back();
    record.lease.set_campaign_id(campaign);
    record.lease.set_evaluation(id);
    record.lease.set_id(row.integer());
    record.lease.set_attempt(static_cast<std::uint32_t>(row.integer()));
    record.lease.set_slot(static_cast<std::uint32_t>(row.integer()));
    record.worker = row.integer();
    record.attempt.set_number(record.lease.attempt());
    record.attempt.set_slot(record.lease.slot());
    record.attempt.set_worker(row.text());
    record.attempt.set_started_time(row.real());
    if (const auto ended = row.optional_real()) record.attempt.set_ended_time(*ended);
    record.attempt.set_outcome(static_cast<v1::Attempt::Outcome>(row.integer()));
    record.attempt.set_cause(row.text());
    record.folder = row.text();
    record.gave_the_result = row.integer() != 0;
    record.is_void = row.integer() != 0;
  }
  return records;
}

void AttemptTable::add_logs(const v1::Lease& lease, const v1::Report& report) {
  database_.change(
      "UPDATE attempts SET folder = ? WHERE campaign = ? AND evaluation = ? AND number = ?",
      report.folder(), lease.campaign_id(), lease.evaluation(), lease.attempt());
  database_.change("REPLACE INTO logs VALUES (?, ?, ?, ?, ?, ?, ?)", lease.campaign_id(),
                   lease.evaluation(), lease.attempt(), report.stdout_tail().size(),
                   report.stderr_tail().size(), Blob{report.stdout_tail().data()},
                   Blob{report.stderr_tail().data()});
}

StoredLogs AttemptTable::logs(const v1::Lease& lease) {
  StoredLogs logs;
  Rows row = database_.query(
      "SELECT stdout_size, stdout_tail, stderr_size, stderr_tail FROM logs"
      " WHERE campaign = ? AND evaluation = ? AND attempt = ?",
      lease.campaign_id(), lease.evaluation(), lease.attempt());
  if (!row.next()) return logs;
  for (v1::LogTail* tail : {&logs.standard_output, &logs.standard_error}) {
    tail->set_size(static_cast<std::uint64_t>(row.integer()));
    tail->set_data(row.text());
  }
  return logs;
}

void AttemptTable::mark_stale(CampaignId campaign) {
  database_.change(
      "UPDATE evaluations SET stale_attempts = (SELECT count(*) FROM attempts"
      " WHERE campaign = ?1 AND evaluation = id) WHERE campaign = ?1",
      campaign);
  database_.change(
      "UPDATE evaluations SET voided_attempts = stale_attempts WHERE campaign = ? AND status = 0",
      campaign);
}

std::uint32_t AttemptTable::count_stale(CampaignId campaign, EvaluationId id) {
  return static_cast<std::uint32_t>(database_.integer(
      "SELECT stale_attempts FROM evaluations WHERE campaign = ? AND id = ?", campaign, id));
}

/// Adds an ended attempt to its worker's totals, or takes it off them.
void AttemptTable::credit_worker(const v1::Lease& lease, int sign) {
  database_.change(
      "UPDATE workers SET busy_seconds = busy_seconds + ?1 * (ended_time - started_time),"
      " results = results + ?1 * (outcome IN (1, 2))"
      " FROM attempts WHERE campaign = ?2 AND evaluation = ?3 AND number = ?4"
      " AND ended_time IS NOT NULL AND workers.id = worker",
      sign, lease.campaign_id(), lease.evaluation(), lease.attempt());
}

}  // namespace sextant
