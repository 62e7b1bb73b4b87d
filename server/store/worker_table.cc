#include "server/store/worker_table.h"

#include "common/os/system.h"
#include "server/store/columns.h"

namespace sextant {

void WorkerTable::add(const WorkerRecord& worker) {
  const v1::Hello& hello = worker.hello;
  database_.change(
      "INSERT INTO workers (id, name, pool_name, job_id, slots, end_time, hello)"
      " VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
      hello.worker_id(), hello.name(), hello.pool(), hello.job_id(), hello.slots(), worker.end_time,
      Blob{hello.SerializeAsString()});
}

WorkerRecord WorkerTable::get(WorkerId id) {
  WorkerRecord record;
  Rows row = database_.query("SELECT hello, end_time FROM workers WHERE id = ?", id);
  if (!row.next()) throw std::runtime_error("the store has an attempt without its worker");
  merge_stored(row.text(), record.hello);
  record.end_time = row.optional_real();
  return record;
}

void WorkerTable::set_problem(WorkerId id, const std::string& problem) {
  database_.change("UPDATE workers SET problem = ? WHERE id = ?", problem, id);
}

JobUsage WorkerTable::usage_of_job(const std::string& pool_name, const std::string& job_id) {
  Rows row = database_.query(
      "SELECT count(*), total(results), total((busy_seconds + (SELECT total(? - started_time)"
      " FROM attempts WHERE worker = workers.id AND outcome = 0)) / slots),"
      " coalesce(max(problem), '') FROM workers WHERE pool_name = ? AND job_id = ?",
      unix_time(), pool_name, job_id);
  row.next();
  return {.has_connected = row.integer() > 0,
          .results = row.integer(),
          .busy_seconds = row.real(),
          .problem = row.text()};
}

double WorkerTable::last_work_of_job(const std::string& pool_name, const std::string& job_id) {
  Rows row = database_.query(
      "SELECT total(last) FROM (SELECT max(started_time + coalesce(tasks.seconds, 0)) AS last"
      " FROM attempts AS a"
      " LEFT JOIN tasks ON (tasks.campaign, tasks.evaluation, tasks.case_name, tasks.attempt) ="
      " (a.campaign, a.evaluation, a.case_name, number)"
      " WHERE worker IN (SELECT id FROM workers WHERE pool_name = ? AND job_id = ?))",
      pool_name, job_id);
  row.next();
  return row.real();
}

}  // namespace sextant
