// The tasks of a campaign's pending designs: which wait for another case, and which starts next.
// It knows nothing of the store. No step for one task costs more as the cases become more.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/spec/definition.h"
#include "sextant/evaluation_log.h"

namespace sextant {

/// One case of one design. Tasks start in this order, so that designs end one after another, and a
/// case that fails spares the most of the others.
struct TaskId {
  EvaluationId evaluation = 0;
  CaseIndex case_index = 0;

  auto operator<=>(const TaskId&) const = default;
};

/// Which tasks a worker can take.
struct TaskFilter {
  /// Without it, those of any type of job.
  std::optional<std::string> job_type;
  /// Without it, those of any case.
  std::function<bool(CaseIndex)> accepts;
};

class PendingTasks {
 public:
  /// A task waits until the cases in its `after` have succeeded, and is then ready for a slot.
  enum class State : std::uint8_t { kWaiting, kReady, kRunning, kSucceeded };

  /// The definition must outlive it.
  explicit PendingTasks(const Definition& definition);

  /// Takes a state for each case. Of the waiting tasks, those that need not wait become ready,
  /// unless the design is held back.
  void add_design(EvaluationId id, const std::vector<State>& states, bool is_held_back = false);
  void remove_design(EvaluationId id);

  /// These three ignore a task whose design is not pending.
  void start(TaskId task);
  void put_back(TaskId task);
  void succeed(TaskId task);

  [[nodiscard]] std::optional<TaskId> first_ready(const TaskFilter& filter) const;

  [[nodiscard]] bool contains(EvaluationId id) const { return designs_.contains(id); }
  /// These three need a design that it contains. One has begun if a task runs or has succeeded.
  [[nodiscard]] State state(TaskId task) const;
  [[nodiscard]] bool has_begun(EvaluationId id) const { return designs_.at(id).begun > 0; }
  [[nodiscard]] bool have_all_succeeded(EvaluationId id) const;

  [[nodiscard]] std::int64_t designs() const { return std::ssize(designs_); }
  [[nodiscard]] std::int64_t begun_designs() const { return begun_designs_; }
  [[nodiscard]] bool has_ready() const { return !heads_.empty(); }
  [[nodiscard]] std::int64_t ready_for(const std::string& job_type) const;
  /// The case's tasks that are waiting or ready.
  [[nodiscard]] std::int64_t queued(CaseIndex index) const { return by_case_[index].queued; }

 private:
  struct Task {
    State state = State::kWaiting;
    /// How many of the cases in its `after` have yet to succeed, and one more if it is held back.
    std::uint32_t waits_for = 0;
  };
  struct Design {
    std::vector<Task> tasks;
    std::size_t begun = 0;
    std::size_t succeeded = 0;
  };
  struct OfJobType {
    std::set<TaskId> heads;
    std::int64_t ready = 0;
  };
  struct OfCase {
    OfJobType* job_type = nullptr;
    std::set<EvaluationId> ready;
    std::int64_t queued = 0;
  };

  void set_state(Design& design, TaskId task, State state);
  /// Adds the task to the counts and the sets for its state, or takes it off them.
  void count(Design& design, TaskId task, int sign);
  void count_ready(TaskId task, int sign);

  const Cases& cases_;
  std::map<EvaluationId, Design> designs_;
  std::map<std::string, OfJobType> by_job_type_;
  std::vector<OfCase> by_case_;
  /// The first ready task of each case.
  std::set<TaskId> heads_;
  std::int64_t begun_designs_ = 0;
};

}  // namespace sextant
