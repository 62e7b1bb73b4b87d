// A campaign's pending designs, and the rules for attempts at their tasks: who holds one, what a
// loss costs, and which result counts.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "server/campaign/case_results.h"
#include "server/campaign/pending_tasks.h"
#include "server/campaign/search.h"
#include "server/store/store.h"

namespace sextant {

struct RunningAttempt {
  v1::Lease lease;
  WorkerId worker = 0;
  double started_time = 0.0;
};

/// How an attempt came to end without a result.
struct AttemptLoss {
  /// Whether the design may be to blame, so that it counts towards max_attempts.
  bool counts = false;
  std::string cause;
  /// The lost worker has brought several tasks to max_attempts at once, though only one of them may
  /// be the cause.
  bool is_shared = false;
};

class Queue {
 public:
  Queue(Store& store, CampaignId campaign, CampaignSearch& search);

  /// Begins to read the queue from the store. The search must be empty.
  void begin_loading();
  /// For each stored evaluation in turn. It goes to the search too.
  void load(const v1::Evaluation& evaluation);
  /// Stores a design that the driver has just proposed, or was asked for.
  void add(const v1::Evaluation& design);

  /// While a campaign only explores, the designs of its search are held back.
  void hold_search(bool holds);
  /// Those of these that are the search's are not held back. A restart forgets that.
  void want(const std::set<EvaluationId>& ids);
  /// Of the requested designs that are pending. Those of which a case has a result stay, as
  /// incomplete.
  void withdraw_requests();

  /// The task to start next, if the budget allows one. Withdraws designs that an edit ruled out.
  [[nodiscard]] std::optional<TaskId> next(const TaskFilter& filter = {});
  /// For the task that next() gave.
  v1::Lease lease(TaskId task, WorkerId worker, std::uint32_t slot);

  /// Whether it is one of this campaign's, held or not.
  [[nodiscard]] bool knows(const v1::Lease& lease) const { return find_attempt(lease).has_value(); }
  [[nodiscard]] bool is_held(const v1::Lease& lease) const;
  /// Takes a result, however late. One that is repeated or not needed changes nothing.
  /// False if the lease is none of this campaign's.
  bool accept(const v1::Report& report);
  /// For a lease that is held: queues its task again, or fails it at max_attempts.
  void lose(const v1::Lease& lease, const AttemptLoss& loss);
  /// Whether losing it would bring its task to max_attempts.
  [[nodiscard]] bool is_last_attempt(const v1::Lease& lease) const;
  /// Those of the cases in its `after` whose results are newer than the task's first attempt.
  [[nodiscard]] std::set<CaseIndex> remade_for(TaskId task) const;
  /// It has reached max_attempts along with others, and is to run apart from them.
  [[nodiscard]] bool is_suspect(TaskId task) const { return suspects_.contains(name_of(task)); }
  /// For a worker that is back. False if its attempt is no longer wanted.
  bool reinstate(const v1::Lease& lease);
  /// Ends running attempts at no cost: all, or those of these cases.
  void interrupt(const std::string& cause);
  void interrupt(const std::string& cause, const std::set<std::string>& case_names);
  /// Ends a design's running attempts, and the design as failed if it is pending.
  void fail(EvaluationId id, const std::string& cause);

  /// The attempts that were ended since the last call, and whose workers have yet to hear of it.
  [[nodiscard]] std::vector<RunningAttempt> take_revoked();
  [[nodiscard]] bool has_revoked() const { return !revoked_.empty(); }
  /// Whether a result has changed the status of a design that had ended, since the last call. The
  /// search must then be loaded anew.
  bool take_change_of_history() { return std::exchange(has_history_changed_, false); }

  /// When a case has failed its design, the design's other running tasks go on, so that a `retry`
  /// finds their results.
  [[nodiscard]] const std::map<TaskId, RunningAttempt>& running() const { return running_; }
  [[nodiscard]] std::vector<RunningAttempt> running_of(EvaluationId id) const;
  [[nodiscard]] std::set<EvaluationId> running_designs() const;
  [[nodiscard]] bool is_running(EvaluationId id) const;
  [[nodiscard]] const PendingTasks& pending() const { return *pending_; }
  [[nodiscard]] const CaseResults& case_results() const { return *case_results_; }
  [[nodiscard]] CaseResults& case_results() { return *case_results_; }
  /// How many tasks have got their result since the campaign was loaded.
  [[nodiscard]] std::int64_t results() const { return results_; }
  /// Of the attempts that have given a result.
  [[nodiscard]] const BusyTime& busy_time() const { return busy_time_; }

 private:
  /// Unlike a TaskId, it holds through an edit that gives the cases other places.
  using TaskName = std::pair<EvaluationId, std::string>;

  [[nodiscard]] const Cases& cases() const { return search_.definition()->cases; }
  [[nodiscard]] TaskName name_of(TaskId task) const {
    return {task.evaluation, cases().name(task.case_index)};
  }
  /// Nothing if its case is gone.
  [[nodiscard]] std::optional<TaskId> task_of(const v1::Lease& lease) const;
  /// Nothing also if its case has changed since.
  [[nodiscard]] std::optional<TaskId> task_of(const AttemptRecord& attempt) const;
  [[nodiscard]] std::optional<AttemptRecord> find_attempt(const v1::Lease& lease) const;
  [[nodiscard]] std::uint32_t count_attempts(TaskId task, v1::Attempt::Outcome outcome) const;
  [[nodiscard]] bool has_succeeded(TaskId task) const;

  void open(EvaluationId id);
  void withdraw(EvaluationId id);
  /// The latest first.
  [[nodiscard]] std::vector<EvaluationId> pending_designs(bool requested) const;
  void take_result(TaskId task, const v1::Report& report, double started_time);
  /// False if such a case has been run again for this task before.
  bool remake_folders(TaskId task, const v1::Report& report);
  void revoke(TaskId task, v1::Attempt::Outcome outcome, const std::string& cause);
  void put_back(TaskId task);
  void settle_task(TaskId task, const v1::Evaluation& result, std::uint32_t attempt);
  void update_ended_design(TaskId task);
  void settle(const v1::Evaluation& result);

  Store& store_;
  CampaignId campaign_;
  CampaignSearch& search_;
  /// Both are made by begin_loading(), for the definition that is then in force.
  std::optional<PendingTasks> pending_;
  std::optional<CaseResults> case_results_;
  std::map<TaskId, RunningAttempt> running_;
  std::vector<RunningAttempt> revoked_;
  /// Not stored: after a restart, they cost one more worker.
  std::set<TaskName> suspects_;
  bool holds_search_ = false;
  std::set<EvaluationId> wanted_;
  std::int64_t results_ = 0;
  BusyTime busy_time_;
  bool has_history_changed_ = false;
};

}  // namespace sextant
