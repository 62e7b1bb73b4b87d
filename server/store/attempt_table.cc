#include "server/store/attempt_table.h"

#include "common/os/system.h"

namespace sextant {
namespace {

std::string select_attempts(const std::string& index, const std::string& condition) {
  return "SELECT a.campaign, a.evaluation, a.case_name, lease, number, slot, a.version, worker,"
         " name, started_time, ended_time, outcome, cause, folder,"
         " number = tasks.attempt, is_void, is_stale"
         " FROM attempts AS a " +
         index +
         " JOIN workers ON workers.id = worker"
         " JOIN evaluations ON (evaluations.campaign, evaluations.id) = (a.campaign, a.evaluation)"
         " LEFT JOIN tasks USING (campaign, evaluation, case_name, version)"
         " WHERE a.campaign = ? AND NOT withdrawn AND " +
         condition;
}

const std::string kAttemptsOfDesign =
    select_attempts("", "a.evaluation = ? ORDER BY a.case_name, number");
const std::string kAttemptsOfTask =
    select_attempts("", "a.evaluation = ? AND a.case_name = ? ORDER BY number");
const std::string kRunningAttempts = select_attempts("INDEXED BY running_attempts", "outcome = 0");

std::vector<AttemptRecord> attempts_in(Rows&& row) {
  std::vector<AttemptRecord> records;
  while (row.next()) {
    AttemptRecord& record = records.emplace_back();
    record.lease.set_campaign_id(row.integer());
    record.lease.set_evaluation(row.integer());
    record.lease.set_case_name(row.text());
    record.lease.set_id(row.integer());
    record.lease.set_attempt(static_cast<std::uint32_t>(row.integer()));
    record.lease.set_slot(static_cast<std::uint32_t>(row.integer()));
    record.version = row.integer();
    record.worker = row.integer();
    record.attempt.set_case_name(record.lease.case_name());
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
    record.is_stale = row.integer() != 0;
  }
  return records;
}

}  // namespace

void AttemptTable::add(v1::Lease& lease, CaseVersion version, WorkerId worker,
                       double started_time) {
  const std::int64_t earlier = database_.integer(
      "SELECT count(*) FROM attempts WHERE campaign = ? AND evaluation = ? AND case_name = ?",
      lease.campaign_id(), lease.evaluation(), lease.case_name());
  lease.set_attempt(static_cast<std::uint32_t>(earlier + 1));
  database_.change(
      "INSERT INTO attempts (campaign, evaluation, case_name, number, version, lease, worker, slot,"
      " started_time) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
      lease.campaign_id(), lease.evaluation(), lease.case_name(), lease.attempt(), version,
      lease.id(), worker, lease.slot(), started_time);
}

void AttemptTable::end(const v1::Lease& lease, v1::Attempt::Outcome outcome,
                       const std::string& cause, std::optional<double> seconds) {
  credit_worker(lease, -1);
  database_.change(
      "UPDATE attempts SET outcome = ?, cause = ?, ended_time = coalesce(started_time + ?, ?)"
      " WHERE campaign = ? AND evaluation = ? AND case_name = ? AND number = ?",
      outcome, cause, seconds, unix_time(), lease.campaign_id(), lease.evaluation(),
      lease.case_name(), lease.attempt());
  credit_worker(lease, 1);
}

void AttemptTable::reopen(const v1::Lease& lease) {
  credit_worker(lease, -1);
  database_.change(
      "UPDATE attempts SET outcome = 0, cause = '', ended_time = NULL"
      " WHERE campaign = ? AND evaluation = ? AND case_name = ? AND number = ?",
      lease.campaign_id(), lease.evaluation(), lease.case_name(), lease.attempt());
}

std::vector<AttemptRecord> AttemptTable::of(CampaignId campaign, EvaluationId id) {
  return attempts_in(database_.query(kAttemptsOfDesign.c_str(), campaign, id));
}

std::vector<AttemptRecord> AttemptTable::of(CampaignId campaign, EvaluationId id,
                                            const std::string& case_name) {
  return attempts_in(database_.query(kAttemptsOfTask.c_str(), campaign, id, case_name));
}

std::vector<AttemptRecord> AttemptTable::running(CampaignId campaign) {
  return attempts_in(database_.query(kRunningAttempts.c_str(), campaign));
}

std::optional<std::pair<double, std::string>> AttemptTable::first_start_and_last_case(
    CampaignId campaign, EvaluationId id) {
  Rows row = database_.query(
      "SELECT (SELECT min(started_time) FROM attempts"
      "  WHERE campaign = ?1 AND evaluation = ?2 AND case_name != ''), case_name"
      " FROM attempts WHERE campaign = ?1 AND evaluation = ?2 AND case_name != ''"
      " ORDER BY started_time DESC LIMIT 1",
      campaign, id);
  if (!row.next()) return std::nullopt;
  const double first_start = row.real();
  return std::pair(first_start, row.text());
}

BusyTime AttemptTable::busy_time(CampaignId campaign) {
  BusyTime time;
  Rows row = database_.query(
      "SELECT started_time, ended_time FROM attempts WHERE campaign = ? AND outcome IN (1, 2)",
      campaign);
  while (row.next()) {
    const double start = row.real();
    time.add(start, row.real());
  }
  return time;
}

std::map<std::string, CaseVersion> AttemptTable::versions_before(CampaignId campaign, double time) {
  std::map<std::string, CaseVersion> versions;
  // SQLite takes the other columns from the row that has the maximum.
  Rows row = database_.query(
      "SELECT case_name, version, max(started_time) FROM attempts WHERE campaign = ? AND "
      "started_time < ? GROUP BY case_name",
      campaign, time);
  while (row.next()) {
    const std::string name = row.text();
    versions[name] = row.integer();
  }
  return versions;
}

void AttemptTable::add_logs(const v1::Lease& lease, const v1::Report& report) {
  database_.change(
      "UPDATE attempts SET folder = ?"
      " WHERE campaign = ? AND evaluation = ? AND case_name = ? AND number = ?",
      report.folder(), lease.campaign_id(), lease.evaluation(), lease.case_name(), lease.attempt());
  database_.change("REPLACE INTO logs VALUES (?, ?, ?, ?, ?, ?, ?, ?)", lease.campaign_id(),
                   lease.evaluation(), lease.case_name(), lease.attempt(),
                   report.stdout_tail().size(), report.stderr_tail().size(),
                   Blob{report.stdout_tail().data()}, Blob{report.stderr_tail().data()});
}

StoredLogs AttemptTable::logs(const v1::Lease& lease) {
  StoredLogs logs;
  Rows row = database_.query(
      "SELECT stdout_size, stdout_tail, stderr_size, stderr_tail FROM logs"
      " WHERE campaign = ? AND evaluation = ? AND case_name = ? AND attempt = ?",
      lease.campaign_id(), lease.evaluation(), lease.case_name(), lease.attempt());
  if (!row.next()) return logs;
  for (v1::LogTail* tail : {&logs.standard_output, &logs.standard_error}) {
    tail->set_size(static_cast<std::uint64_t>(row.integer()));
    tail->set_data(row.text());
  }
  return logs;
}

void AttemptTable::mark_stale(CampaignId campaign, const std::string& case_name) {
  // With the evaluations listed, the key finds the case's rows, and those of others are not read.
  database_.change(
      "UPDATE attempts SET is_stale = 1, is_void = 1 WHERE campaign = ?1 AND case_name = ?2"
      " AND evaluation IN (SELECT id FROM evaluations WHERE campaign = ?1)",
      campaign, case_name);
}

/// Adds an ended attempt to its worker's totals, or takes it off them.
void AttemptTable::credit_worker(const v1::Lease& lease, int sign) {
  database_.change(
      "WITH ended AS (SELECT worker, ended_time - started_time AS spent, outcome FROM attempts"
      " WHERE campaign = ?2 AND evaluation = ?3 AND case_name = ?4 AND number = ?5"
      " AND ended_time IS NOT NULL)"
      " UPDATE workers SET (busy_seconds, results) ="
      " (SELECT busy_seconds + ?1 * spent, results + ?1 * (outcome IN (1, 2)) FROM ended)"
      " WHERE id = (SELECT worker FROM ended)",
      sign, lease.campaign_id(), lease.evaluation(), lease.case_name(), lease.attempt());
}

}  // namespace sextant
