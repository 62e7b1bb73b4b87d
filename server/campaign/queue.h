// A campaign's pending designs, and the rules for attempts at them: who holds one, what a loss
// costs, and which result counts.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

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
  /// The lost worker has brought several designs to max_attempts at once, though only one of them
  /// may be the cause.
  bool is_shared = false;
};

class Queue {
 public:
  Queue(Store& store, CampaignId campaign, CampaignSearch& search);

  /// Reads the queue from the store, and fills the search, which must be empty.
  void load();
  /// Stores what the driver has just proposed.
  void add_round(const std::vector<Candidate>& round);

  /// The point to simulate next, if the budget allows one. Withdraws those that an edit ruled out.
  [[nodiscard]] std::optional<EvaluationId> next();
  /// For the design that next() gave.
  v1::Lease lease(EvaluationId id, WorkerId worker, std::uint32_t slot);

  /// Whether it is one of this campaign's, held or not.
  [[nodiscard]] bool knows(const v1::Lease& lease) const { return find_attempt(lease).has_value(); }
  [[nodiscard]] bool is_held(const v1::Lease& lease) const;
  /// Takes a result, however late. One that is repeated or not needed changes nothing.
  /// False if the lease is none of this campaign's.
  bool accept(const v1::Report& report);
  /// For a lease that is held: queues its design again, or fails it at max_attempts.
  void lose(const v1::Lease& lease, const AttemptLoss& loss);
  /// Whether losing it would bring its point to max_attempts.
  [[nodiscard]] bool is_last_attempt(const v1::Lease& lease) const;
  /// It has reached max_attempts along with others, and is to run apart from them.
  [[nodiscard]] bool is_suspect(EvaluationId id) const { return suspects_.contains(id); }
  /// For a worker that is back. False if its attempt is no longer wanted.
  bool reinstate(const v1::Lease& lease);
  /// Ends all running attempts, at no cost.
  void interrupt(const std::string& cause);
  /// Ends a pending evaluation as failed.
  void fail(EvaluationId id, const std::string& cause);

  /// The attempts that were ended since the last call, and whose workers have yet to hear of it.
  [[nodiscard]] std::vector<RunningAttempt> take_revoked();

  [[nodiscard]] const std::map<EvaluationId, RunningAttempt>& running() const { return running_; }
  [[nodiscard]] std::int64_t queued() const { return std::ssize(queued_); }

 private:
  [[nodiscard]] const v1::SimulationSpec& rules() const;
  [[nodiscard]] std::optional<AttemptRecord> find_attempt(const v1::Lease& lease) const;
  [[nodiscard]] std::uint32_t count_attempts(EvaluationId id, v1::Attempt::Outcome outcome) const;
  void take_result(const v1::Report& report);
  void revoke(EvaluationId id, v1::Attempt::Outcome outcome, const std::string& cause);
  void requeue(EvaluationId id);
  void settle(v1::Evaluation result, std::uint32_t attempt);

  Store& store_;
  CampaignId campaign_;
  CampaignSearch& search_;
  std::set<EvaluationId> queued_;
  std::map<EvaluationId, RunningAttempt> running_;
  std::vector<RunningAttempt> revoked_;
  /// Not stored: after a restart, they cost one more worker.
  std::set<EvaluationId> suspects_;
};

}  // namespace sextant
