#include "server/store/store.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "common/os/system.h"
#include "server/store/schema.h"

namespace sextant {
namespace {

/// One that only looks must not migrate the file, so it migrates a copy in memory.
Database open_database(const std::filesystem::path& file, Sharing sharing) {
  const int version = inspect_store(file, schema_migrations());
  if (sharing != Sharing::kOnlyLooking || std::cmp_equal(version, schema_migrations().size())) {
    return {file, sharing};
  }
  Database copy(kInMemory, sharing);
  if (version > 0) Database(file, sharing).copy_into(copy);
  return copy;
}

void merge_stored(const std::string& bytes, google::protobuf::Message& message) {
  if (!message.MergeFromString(bytes)) {
    throw std::runtime_error("the store holds a damaged " + message.GetTypeName());
  }
}

template <typename Values>
std::string point_bytes(const Values& point) {
  v1::Evaluation part;
  part.mutable_point()->Assign(point.begin(), point.end());
  return part.SerializeAsString();
}

std::string output_bytes(const v1::Evaluation& evaluation) {
  v1::Evaluation part;
  *part.mutable_outputs() = evaluation.outputs();
  return part.SerializeAsString();
}

std::optional<double> value_if(bool present, double value) {
  return present ? std::optional(value) : std::nullopt;
}

}  // namespace

Store::Store(const std::filesystem::path& file, Sharing sharing)
    : database_(open_database(file, sharing)) {
  migrate(database_, schema_migrations());
}

std::vector<CampaignRecord> Store::campaigns() {
  std::vector<CampaignRecord> records;
  Rows row = database_.query(
      "SELECT id, name, revision, state, reason, explanation, created_time, ended_time, budget,"
      " forgiven_through, uses_pool, pool_name, may_have_jobs, pool_problem"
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
                       .pool_problem = row.text()});
  }
  return records;
}

void Store::add_campaign(CampaignRecord& record) {
  database_.change(
      "INSERT INTO campaigns VALUES (NULL, ?, 0, 0, '', '', ?, NULL, NULL, 0, 0, ?, 0, '')",
      record.name, record.created_time, record.pool_name);
  record.id = database_.integer("SELECT last_insert_rowid()");
  update_campaign(record);
}

void Store::update_campaign(const CampaignRecord& record) {
  database_.change(
      "UPDATE campaigns SET name = ?, revision = ?, state = ?, reason = ?, explanation = ?,"
      " ended_time = ?, budget = ?, forgiven_through = ?, uses_pool = ?, may_have_jobs = ?,"
      " pool_problem = ? WHERE id = ?",
      record.name, record.revision, record.state, record.reason, record.explanation,
      record.ended_time, record.budget, record.forgiven_through, record.uses_pool,
      record.may_have_jobs, record.pool_problem, record.id);
}

void Store::delete_campaign(CampaignId campaign) {
  database_.change("DELETE FROM campaigns WHERE id = ?", campaign);
}

void Store::add_spec(CampaignId campaign, std::int64_t revision, const v1::CampaignSpec& spec) {
  database_.change("INSERT INTO specs VALUES (?, ?, ?, ?)", campaign, revision, unix_time(),
                   Blob{spec.SerializeAsString()});
}

std::optional<v1::CampaignSpec> Store::spec(CampaignId campaign, std::int64_t revision) {
  Rows row = database_.query("SELECT spec FROM specs WHERE campaign = ? AND revision = ?", campaign,
                             revision);
  if (!row.next()) return std::nullopt;
  v1::CampaignSpec spec;
  merge_stored(row.text(), spec);
  return spec;
}

void Store::set_checkpoint(CampaignId campaign, const std::string& checkpoint) {
  database_.change("REPLACE INTO checkpoints VALUES (?, ?)", campaign, Blob{checkpoint});
}

std::string Store::checkpoint(CampaignId campaign) {
  Rows row = database_.query("SELECT checkpoint FROM checkpoints WHERE campaign = ?", campaign);
  return row.next() ? row.text() : "";
}

void Store::add_evaluation(CampaignId campaign, const v1::Evaluation& evaluation) {
  database_.change(
      "INSERT INTO evaluations (campaign, id, round, status, failure, point, outputs)"
      " VALUES (?, ?, ?, ?, ?, ?, ?)",
      campaign, evaluation.id(), evaluation.round(), evaluation.status(), evaluation.failure(),
      Blob{point_bytes(evaluation.point())}, Blob{output_bytes(evaluation)});
}

void Store::visit_evaluations(CampaignId campaign, EvaluationId after,
                              const std::function<bool(v1::Evaluation&)>& visit) {
  Rows row = database_.query(
      "SELECT id, round, status, failure, seconds, point, outputs FROM evaluations"
      " WHERE campaign = ? AND id > ? AND NOT withdrawn ORDER BY id",
      campaign, after);
  while (row.next()) {
    v1::Evaluation evaluation;
    evaluation.set_id(row.integer());
    evaluation.set_round(row.integer());
    evaluation.set_status(static_cast<v1::Evaluation::Status>(row.integer()));
    evaluation.set_failure(row.text());
    if (const auto seconds = row.optional_real()) evaluation.set_seconds(*seconds);
    merge_stored(row.text(), evaluation);
    merge_stored(row.text(), evaluation);
    if (!visit(evaluation)) return;
  }
}

std::optional<v1::Evaluation> Store::evaluation(CampaignId campaign, EvaluationId id) {
  if (id < 1) return std::nullopt;
  std::optional<v1::Evaluation> found;
  visit_evaluations(campaign, id - 1, [&](v1::Evaluation& first) {
    if (first.id() == id) found = std::move(first);
    return false;
  });
  return found;
}

EvaluationId Store::last_evaluation(CampaignId campaign) {
  return database_.integer("SELECT max(id) FROM evaluations WHERE campaign = ?", campaign);
}

void Store::set_result(CampaignId campaign, const v1::Evaluation& result, std::uint32_t attempt) {
  database_.change(
      "UPDATE evaluations SET status = ?, failure = ?, seconds = ?, outputs = ?, attempt = ?"
      " WHERE campaign = ? AND id = ?",
      result.status(), result.failure(), value_if(result.has_seconds(), result.seconds()),
      Blob{output_bytes(result)}, attempt, campaign, result.id());
}

void Store::void_result(CampaignId campaign, EvaluationId id) {
  database_.change(
      "UPDATE evaluations SET status = 0, failure = '', seconds = NULL, attempt = 0,"
      " voided_attempts = (SELECT count(*) FROM attempts WHERE campaign = ?1 AND evaluation = ?2)"
      " WHERE campaign = ?1 AND id = ?2",
      campaign, id);
}

void Store::withdraw(CampaignId campaign, EvaluationId id) {
  database_.change("UPDATE evaluations SET withdrawn = 1 WHERE campaign = ? AND id = ?", campaign,
                   id);
}

void Store::convert_points(
    CampaignId campaign, std::int64_t old_revision,
    const std::function<std::vector<double>(const v1::Evaluation&)>& convert) {
  database_.change(
      "INSERT INTO former_points SELECT campaign, id, ?, point FROM evaluations WHERE campaign = ?",
      old_revision, campaign);
  std::vector<std::pair<EvaluationId, std::string>> points;
  visit_evaluations(campaign, 0, [&](const v1::Evaluation& evaluation) {
    points.emplace_back(evaluation.id(), point_bytes(convert(evaluation)));
    return true;
  });
  for (const auto& [id, point] : points) {
    database_.change("UPDATE evaluations SET point = ? WHERE campaign = ? AND id = ?", Blob{point},
                     campaign, id);
  }
}

std::map<EvaluationId, double> Store::former_values(CampaignId campaign,
                                                    const std::string& variable) {
  std::map<EvaluationId, double> values;
  Rows revisions = database_.query(
      "SELECT revision, spec FROM specs WHERE campaign = ?1 AND revision IN"
      " (SELECT revision FROM former_points WHERE campaign = ?1) ORDER BY rowid",
      campaign);
  while (revisions.next()) {
    const std::int64_t revision = revisions.integer();
    v1::CampaignSpec spec;
    merge_stored(revisions.text(), spec);
    const auto found = std::ranges::find(spec.variables(), variable, &v1::VariableSpec::name);
    if (found == spec.variables().end()) continue;
    Rows row = database_.query(
        "SELECT evaluation, point FROM former_points WHERE campaign = ? AND revision = ?", campaign,
        revision);
    while (row.next()) {
      const EvaluationId id = row.integer();
      v1::Evaluation former;
      merge_stored(row.text(), former);
      values[id] = former.point(found - spec.variables().begin());
    }
  }
  return values;
}

void Store::add_attempt(const v1::Lease& lease, WorkerId worker, double started_time) {
  database_.change(
      "INSERT INTO attempts (campaign, evaluation, number, lease, worker, slot, started_time)"
      " VALUES (?, ?, ?, ?, ?, ?, ?)",
      lease.campaign_id(), lease.evaluation(), lease.attempt(), lease.id(), worker, lease.slot(),
      started_time);
}

/// Adds an ended attempt to its worker's totals, or takes it off them.
void Store::credit_worker(const v1::Lease& lease, int sign) {
  database_.change(
      "UPDATE workers SET busy_seconds = busy_seconds + ?1 * (ended_time - started_time),"
      " results = results + ?1 * (outcome IN (1, 2))"
      " FROM attempts WHERE campaign = ?2 AND evaluation = ?3 AND number = ?4"
      " AND ended_time IS NOT NULL AND workers.id = worker",
      sign, lease.campaign_id(), lease.evaluation(), lease.attempt());
}

void Store::end_attempt(const v1::Lease& lease, v1::Attempt::Outcome outcome,
                        const std::string& cause, std::optional<double> seconds) {
  credit_worker(lease, -1);
  database_.change(
      "UPDATE attempts SET outcome = ?, cause = ?, ended_time = coalesce(started_time + ?, ?)"
      " WHERE campaign = ? AND evaluation = ? AND number = ?",
      outcome, cause, seconds, unix_time(), lease.campaign_id(), lease.evaluation(),
      lease.attempt());
  credit_worker(lease, 1);
}

void Store::reopen_attempt(const v1::Lease& lease) {
  credit_worker(lease, -1);
  database_.change(
      "UPDATE attempts SET outcome = 0, cause = '', ended_time = NULL"
      " WHERE campaign = ? AND evaluation = ? AND number = ?",
      lease.campaign_id(), lease.evaluation(), lease.attempt());
}

std::vector<AttemptRecord> Store::attempts(CampaignId campaign, EvaluationId id) {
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
    record.is_decisive = row.integer() != 0;
    record.is_void = row.integer() != 0;
  }
  return records;
}

void Store::add_traces(const v1::Lease& lease, const v1::Report& report) {
  database_.change(
      "UPDATE attempts SET folder = ? WHERE campaign = ? AND evaluation = ? AND number = ?",
      report.folder(), lease.campaign_id(), lease.evaluation(), lease.attempt());
  database_.change("REPLACE INTO logs VALUES (?, ?, ?, ?, ?, ?, ?)", lease.campaign_id(),
                   lease.evaluation(), lease.attempt(), report.stdout_tail().size(),
                   report.stderr_tail().size(), Blob{report.stdout_tail().data()},
                   Blob{report.stderr_tail().data()});
}

StoredLogs Store::logs(const v1::Lease& lease) {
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

void Store::outdate_attempts(CampaignId campaign) {
  database_.change(
      "UPDATE evaluations SET stale_attempts = (SELECT count(*) FROM attempts"
      " WHERE campaign = ?1 AND evaluation = id) WHERE campaign = ?1",
      campaign);
  database_.change(
      "UPDATE evaluations SET voided_attempts = stale_attempts WHERE campaign = ? AND status = 0",
      campaign);
}

std::uint32_t Store::stale_attempts(CampaignId campaign, EvaluationId id) {
  return static_cast<std::uint32_t>(database_.integer(
      "SELECT stale_attempts FROM evaluations WHERE campaign = ? AND id = ?", campaign, id));
}

void Store::forget_folder(const v1::Lease& lease) {
  database_.change(
      "UPDATE attempts SET folder = '' WHERE campaign = ? AND evaluation = ? AND number = ?",
      lease.campaign_id(), lease.evaluation(), lease.attempt());
}

std::set<std::string> Store::folder_places(CampaignId campaign) {
  std::set<std::string> places;
  Rows row =
      database_.query("SELECT folder FROM attempts WHERE campaign = ? AND folder != ''", campaign);
  while (row.next()) places.insert(std::filesystem::path(row.text()).parent_path());
  return places;
}

void Store::contest_folders(const CampaignRecord& campaign) {
  // A worker sends the logs once all processes of the attempt are gone.
  database_.change(
      "INSERT OR IGNORE INTO contested_folders SELECT ?1, evaluation, ?2 FROM"
      " (SELECT evaluation, number FROM attempts WHERE campaign = ?2"
      "  EXCEPT SELECT evaluation, attempt FROM logs WHERE campaign = ?2)",
      campaign.name, campaign.id);
}

bool Store::is_contested(const CampaignRecord& campaign, EvaluationId id) {
  return database_.integer(
             "SELECT count(*) FROM contested_folders"
             " WHERE name = ? AND evaluation = ? AND campaign < ?",
             campaign.name, id, campaign.id) > 0;
}

void Store::move_folders(CampaignId campaign, const std::string& from, const std::string& to) {
  database_.change(
      "UPDATE attempts SET folder = ?2 || substr(folder, length(?1) + 1)"
      " WHERE campaign = ?3 AND substr(folder, 1, length(?1) + 1) = ?1 || '/'",
      from, to, campaign);
}

void Store::put_worker(const WorkerRecord& worker) {
  const v1::Hello& hello = worker.hello;
  database_.change(
      "INSERT INTO workers (id, name, pool_name, job_id, slots, end_time, hello)"
      " VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
      hello.worker_id(), hello.name(), hello.pool(), hello.job_id(), hello.slots(), worker.end_time,
      Blob{hello.SerializeAsString()});
}

WorkerRecord Store::worker(WorkerId id) {
  WorkerRecord record;
  Rows row = database_.query("SELECT hello, end_time FROM workers WHERE id = ?", id);
  if (!row.next()) throw std::runtime_error("the store has an attempt without its worker");
  merge_stored(row.text(), record.hello);
  record.end_time = row.optional_real();
  return record;
}

void Store::set_worker_problem(WorkerId id, const std::string& problem) {
  database_.change("UPDATE workers SET problem = ? WHERE id = ?", problem, id);
}

void Store::put_job(CampaignId campaign, const v1::Job& job) {
  database_.change("REPLACE INTO jobs VALUES (?, ?, ?, ?, ?, ?, ?, ?)", campaign, job.id(),
                   job.state(), job.reason(), job.nodes(), job.submitted_time(),
                   value_if(job.has_started_time(), job.started_time()),
                   value_if(job.has_ended_time(), job.ended_time()));
}

std::vector<v1::Job> Store::jobs(CampaignId campaign) {
  std::vector<v1::Job> jobs;
  Rows row = database_.query(
      "SELECT id, state, reason, nodes, submitted_time, started_time, ended_time FROM jobs"
      " WHERE campaign = ? ORDER BY submitted_time, id",
      campaign);
  while (row.next()) {
    v1::Job& job = jobs.emplace_back();
    job.set_id(row.text());
    job.set_state(row.text());
    job.set_reason(row.text());
    job.set_nodes(static_cast<std::uint32_t>(row.integer()));
    job.set_submitted_time(row.real());
    if (const auto started = row.optional_real()) job.set_started_time(*started);
    if (const auto ended = row.optional_real()) job.set_ended_time(*ended);
  }
  return jobs;
}

JobUsage Store::job_usage(const std::string& pool_name, const std::string& job_id) {
  Rows row = database_.query(
      "SELECT count(*), total(results), total((busy_seconds + (SELECT total(? - started_time)"
      " FROM attempts WHERE worker = workers.id AND outcome = 0)) / slots),"
      " coalesce(max(problem), '') FROM workers WHERE pool_name = ? AND job_id = ?",
      unix_time(), pool_name, job_id);
  row.next();
  return {.attended = row.integer() > 0,
          .results = row.integer(),
          .busy_seconds = row.real(),
          .problem = row.text()};
}

}  // namespace sextant
