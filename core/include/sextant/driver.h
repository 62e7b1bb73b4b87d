// Runs a method by ask and tell: the caller asks for designs, simulates them, and tells the
// results. The budget, the rounds, the pause on failures, what counts as a failed value and which
// design is best are all decided here, so that every program that searches decides them alike.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "sextant/evaluation_log.h"
#include "sextant/method.h"
#include "sextant/warm_start.h"

namespace sextant {

struct DriverOptions {
  /// As Driver::set_budget().
  std::optional<std::int64_t> max_evaluations;
  /// Give new designs while others are pending. Otherwise a round ends before the next begins, and
  /// the designs do not depend on the order in which results arrive.
  bool asynchronous = false;
  /// From an earlier search on a cheaper model, if there was one.
  WarmStart warm_start;
  /// As Driver::set_max_rounds().
  std::optional<std::int64_t> max_rounds = std::nullopt;
};

/// A design to simulate, and the id under which to tell its result.
struct Candidate {
  EvaluationId id = 0;
  Point point;
};

/// What a driver holds besides its evaluations.
struct DriverState {
  /// The method's saved state. If it is empty or does not fit, the method starts from the
  /// evaluations.
  std::string checkpoint;
  /// Failures up to this evaluation no longer count towards a pause.
  EvaluationId forgiven_through = 0;
  /// The highest id so far, counting those of withdrawn designs.
  EvaluationId last_id = 0;
};

/// How a search stands to max_rounds.
struct RoundBudget {
  /// Those that have begun, counted as Driver::set_max_rounds() says.
  std::int64_t rounds = 0;
  /// Whether max_rounds allows no more simulations.
  bool is_spent = false;
  /// The most that it and max_evaluations allow in all, if each further round is full.
  std::int64_t most_evaluations = 0;
};

/// For one thread at a time:
///
///     Driver driver(problem, settings);
///     while (!driver.stop()) {
///       for (const Candidate& each : driver.ask(4)) driver.tell(each.id, simulate(each.point));
///     }
class Driver {
 public:
  class Query;
  class Snapshot;

  /// Throws InvalidProblem.
  explicit Driver(const Problem& problem, const Settings& settings = {},
                  const DriverOptions& options = {});

  /// At most `count` new designs. None once it has stopped, or while it waits for results.
  [[nodiscard]] std::vector<Candidate> ask(std::int64_t count);

  /// Results may be told in any order. std::nullopt stands for a failed simulation, and so do
  /// responses with a value for which is_failure_value() holds. The values of linear constraints
  /// are computed here. A failure may be told again, also as a success. Throws InvalidProblem for
  /// responses of the wrong size, and std::logic_error for an id that is unknown or has succeeded.
  void tell(EvaluationId id, std::optional<Responses> responses);

  /// Adds a result from elsewhere, at no cost in budget. Throws as tell() does.
  EvaluationId import(Point point, std::optional<Responses> responses);
  /// Adds a design of the caller's choice as pending, at no cost in budget. Tell its result as any
  /// other. The search waits for that as for a design of its own, and starts anew from it if it is
  /// the best. The purpose must be one that is_requested(). Throws InvalidProblem as check_design()
  /// does, unless it is a scattered copy.
  EvaluationId request(Point point, Purpose purpose = Purpose::kGiven);
  /// Takes back a pending design, and returns its share of the budget. A round that loses all its
  /// designs is returned too.
  void withdraw(EvaluationId id);

  /// Why ask() gives no more designs.
  [[nodiscard]] const std::optional<Stop>& stop() const { return stop_; }
  /// Goes on after a stop. If failures have shown the simulator to be broken, they no longer count
  /// towards a pause.
  void resume();

  [[nodiscard]] const EvaluationLog& evaluations() const { return log_; }
  /// For reading the history on another thread, while results go on arriving.
  [[nodiscard]] Snapshot snapshot() const;
  /// As Method::optima(). It reads the whole history, and may fit models if the checkpoint is gone.
  [[nodiscard]] std::vector<Optimum> optima() const;
  /// As front_of().
  [[nodiscard]] std::vector<std::size_t> front() const;
  /// Under scatter, a design ranks by its Assessment, which it gets from the next ask(). This gives
  /// them at once, as after requested designs that no search follows. It may fit models.
  void assess();
  /// One line on the last round, for logs and traces.
  [[nodiscard]] const std::string& trace() const { return trace_; }

  /// Counts all designs but the imported and the requested ones, failed and pending ones too.
  [[nodiscard]] std::int64_t budget() const;
  /// Without a number, default_max_evaluations() applies. If there is a max_rounds, that alone is
  /// then the limit, and budget() is the largest number.
  void set_budget(std::optional<std::int64_t> max_evaluations);
  /// The search stops after so many rounds, or after max_evaluations if that comes first. An
  /// asynchronous driver has no rounds to wait for, so there a round is as many designs as can run
  /// at once: the most that were ever pending and asked for together.
  void set_max_rounds(std::optional<std::int64_t> max_rounds);
  [[nodiscard]] std::optional<std::int64_t> max_rounds() const { return max_rounds_; }
  /// If `width` designs can run at once from now on.
  [[nodiscard]] RoundBudget round_budget(std::int64_t width) const;
  /// What the caller expects that other limits leave from now on, such as a deadline. The method
  /// plans for it, but it stops nothing. It holds until it is set again.
  void expect_remaining(Remaining remaining) { expected_ = remaining; }
  [[nodiscard]] Remaining expected_remaining() const { return expected_; }
  /// What the explanation of a stop says that the budget counts. Its plural must add only an "s".
  void set_budget_unit(std::string unit) { budget_unit_ = std::move(unit); }
  /// Whether a pending design may start while `running` others run. It is false only after the
  /// budget was lowered below the designs or the rounds already proposed. What an asynchronous
  /// driver has proposed, no max_rounds takes back.
  [[nodiscard]] bool budget_covers(EvaluationId id, std::int64_t running) const;
  /// The stop for a budget that is spent, or covers none of the pending designs.
  [[nodiscard]] Stop budget_stop() const;

  // To carry on in another process, store state() and the evaluations. Give a new driver each
  // evaluation in order, by restore() and then tell() if it has a result, and then the state.
  // Under scatter, call assess() last.
  [[nodiscard]] const DriverState& state() const { return state_; }
  void set_state(DriverState state);
  /// Adds it as pending. The id must be above all before it; the round is 0 for an imported or
  /// requested one. Without the provenances, the optima of a global search do not outlast its
  /// checkpoint.
  void restore(EvaluationId id, Point point, std::int64_t round);
  void restore(EvaluationId id, Point point, std::int64_t round, Provenance provenance);
  /// In place of restore(), for a design that has only some of the results that the problem needs.
  /// It counts in the budget and the rounds, and the method does not see it.
  void count_incomplete(std::int64_t round) { log_.count_incomplete(round); }

  // ask() in three steps, for a caller that takes in results while the method computes: prepare(),
  // Query::compute() on any thread, and accept(). Only one query may be under way.

  /// Returns no query if there is nothing to compute. Its cost does not grow with the history.
  [[nodiscard]] std::optional<Query> prepare(std::int64_t count) const;
  /// Gives no designs if the query is out of date, as after withdraw() or set_budget(): prepare
  /// another. Results that were told in the meantime do no harm.
  [[nodiscard]] std::vector<Candidate> accept(Query query);

 private:
  /// The problem and its method. Never changes, so threads may share it.
  struct Setup;

  /// The state of the driver when a query was prepared, by which accept() recognizes one that is
  /// out of date.
  struct Version {
    std::int64_t revision = 0;
    std::int64_t budget = 0;
    std::optional<std::int64_t> max_rounds;
    std::int64_t pending = 0;
    std::int64_t spent = 0;

    bool operator==(const Version&) const = default;
  };

  [[nodiscard]] Version version() const;
  /// The designs in a round, if `width` can run at once. It is at least 1.
  [[nodiscard]] std::int64_t round_width(std::int64_t width) const;
  /// What max_evaluations and max_rounds leave. Neither number is negative.
  [[nodiscard]] Remaining remaining(std::int64_t width) const;
  /// The same, and within what expect_remaining() was told.
  [[nodiscard]] Remaining remaining_to_plan_for(std::int64_t width) const;
  [[nodiscard]] bool has_worked() const { return log_.totals().has_worked(); }
  /// Drops the checkpoint. It is called when the history has changed in another way than by growing
  /// or by receiving results.
  void restart_method();

  std::shared_ptr<const Setup> setup_;
  bool is_asynchronous_;
  std::string budget_unit_ = "simulation";
  std::int64_t default_budget_;
  std::optional<std::int64_t> max_evaluations_;
  std::optional<std::int64_t> max_rounds_;
  /// The most designs that were pending and asked for together.
  std::int64_t widest_query_ = 0;
  Remaining expected_;
  EvaluationLog log_;
  DriverState state_;
  std::optional<Stop> stop_;
  std::string trace_;
  /// Rises whenever a query that is under way becomes invalid.
  std::int64_t revision_ = 0;
  /// The version at which the method last chose to wait for results. It is not asked again until
  /// the version changes.
  std::optional<Version> waits_at_;
};

/// A driver's evaluations and checkpoint at one moment. It does not refer to its driver.
class Driver::Snapshot {
 public:
  [[nodiscard]] History history() const { return *history_; }
  [[nodiscard]] EvaluationId id_at(std::size_t index) const { return ids_.at(index); }
  /// As the driver's.
  [[nodiscard]] std::vector<Optimum> optima() const;
  [[nodiscard]] std::vector<std::size_t> front() const;

 private:
  friend class Driver;

  Snapshot() = default;

  std::shared_ptr<const Setup> setup_;
  std::shared_ptr<const std::vector<Evaluation>> history_;
  std::vector<EvaluationId> ids_;
  std::string checkpoint_;
};

/// The choice of the next designs, on a snapshot of the history. It does not refer to its driver.
class Driver::Query {
 public:
  /// Runs the method. If that throws, it gets one more chance without its checkpoint.
  void compute();
  /// The same, but it gives up soon after another thread sets the flag. It then returns false, and
  /// the query is of no use.
  [[nodiscard]] bool compute_unless(const std::atomic<bool>& is_abandoned);
  /// What the method threw at the first try; empty if it did not throw.
  [[nodiscard]] const std::string& method_error() const { return method_error_; }

 private:
  friend class Driver;

  Query() = default;
  [[nodiscard]] ProposalWithProvenance decide();
  [[nodiscard]] ProposalWithProvenance ask_method();
  /// The next control, a pause, or a wait for a control's result; none if there can be no control.
  [[nodiscard]] std::optional<ProposalWithProvenance> check_simulator() const;

  std::shared_ptr<const Setup> setup_;
  std::shared_ptr<const std::vector<Evaluation>> history_;
  Version version_;
  /// Failures before this index in the history do not count towards a pause.
  std::size_t first_counted_ = 0;
  int failures_ = 0;
  bool has_worked_ = false;
  int wanted_ = 0;
  /// The designs that were pending and asked for.
  std::int64_t width_ = 0;
  bool is_budget_over_ = false;
  Remaining remaining_;
  /// Until compute(), only the checkpoint to start from.
  ProposalWithProvenance proposal_;
  std::string method_error_;
};

}  // namespace sextant
