// The workers that have ever connected, and what they have done.
#pragma once

#include <optional>
#include <string>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

struct WorkerRecord {
  /// Without leases and reports.
  v1::Hello hello;
  /// When its job ends, in unix_time().
  std::optional<double> end_time;
};

/// What the workers of one job have done.
struct JobUsage {
  bool has_connected = false;
  std::int64_t results = 0;
  /// In the mean over their slots.
  double busy_seconds = 0.0;
  std::string problem;
};

class WorkerTable {
 public:
  explicit WorkerTable(Database& database) : database_(database) {}

  void add(const WorkerRecord& worker);
  [[nodiscard]] WorkerRecord get(WorkerId id);
  void set_problem(WorkerId id, const std::string& problem);
  [[nodiscard]] JobUsage usage_of_job(const std::string& pool_name, const std::string& job_id);
  /// When its last simulation ended, by that simulation's own clock, or began if it has no result.
  /// 0 if it had none. It reads all attempts.
  [[nodiscard]] double last_work_of_job(const std::string& pool_name, const std::string& job_id);

 private:
  Database& database_;
};

}  // namespace sextant
