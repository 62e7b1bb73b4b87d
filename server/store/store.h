// All that a coordinator remembers. Only this folder knows SQL.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <shared_mutex>

#include "server/store/attempt_table.h"
#include "server/store/campaign_table.h"
#include "server/store/case_table.h"
#include "server/store/evaluation_table.h"
#include "server/store/history_table.h"
#include "server/store/job_table.h"
#include "server/store/kept_result_table.h"
#include "server/store/reading_table.h"
#include "server/store/run_folder_table.h"
#include "server/store/spec_table.h"
#include "server/store/task_table.h"
#include "server/store/worker_table.h"

namespace sextant {

/// One SQLite connection. Changes to any of its tables join one transaction, and are durable once
/// commit() returns.
class Store {
 public:
  /// Creates or migrates it. Throws std::runtime_error, as inspect_store() does.
  Store(const std::filesystem::path& file, Sharing sharing);

  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store();

  /// False if nothing was changed.
  bool commit() { return database_.commit(); }
  void roll_back() { database_.roll_back(); }
  /// From any thread.
  void copy_to(const std::filesystem::path& file);
  /// See Database::reopen(). Throws std::runtime_error, also while a copy is being made.
  void reopen();
  /// See Database::shrink().
  bool shrink();

  /// Reads one of the campaign's evaluations, on any thread and at any time. It throws
  /// std::runtime_error if that is gone, or the store is.
  [[nodiscard]] std::function<v1::Evaluation(EvaluationId)> reader_of(CampaignId campaign) const;

  [[nodiscard]] CampaignTable campaigns() { return CampaignTable(database_); }
  [[nodiscard]] SpecTable specs() { return SpecTable(database_); }
  [[nodiscard]] EvaluationTable evaluations() { return EvaluationTable(database_); }
  [[nodiscard]] CaseTable cases() { return CaseTable(database_); }
  [[nodiscard]] TaskTable tasks() { return TaskTable(database_); }
  [[nodiscard]] KeptResultTable kept_results() { return KeptResultTable(database_); }
  [[nodiscard]] HistoryTable history() { return HistoryTable(database_); }
  [[nodiscard]] ReadingTable readings() { return ReadingTable(database_); }
  [[nodiscard]] AttemptTable attempts() { return AttemptTable(database_); }
  [[nodiscard]] RunFolderTable run_folders() { return RunFolderTable(database_); }
  [[nodiscard]] WorkerTable workers() { return WorkerTable(database_); }
  [[nodiscard]] JobTable jobs() { return JobTable(database_); }

 private:
  /// Outlives the store while readers do.
  struct ForReaders;

  Database database_;
  std::shared_ptr<ForReaders> for_readers_;
  /// Shared by the copies that are being made.
  std::shared_mutex connection_mutex_;
};

}  // namespace sextant
