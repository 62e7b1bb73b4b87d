#include "bench/solver/run.h"

#include <cmath>
#include <ctime>
#include <iostream>
#include <map>

#include "bench/solver/nlopt_peers.h"
#include "bench/solver/referee.h"
#include "bench/solver/true_criticality.h"
#include "core/src/numerics/random.h"
#include "sextant/method.h"

namespace sextant::bench {
namespace {

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Workers on a simulated clock, driven as the coordinator drives real ones.
class Campaign {
 public:
  Campaign(Referee& referee, const RunOptions& options)
      : referee_(referee),
        options_(options),
        method_(make_method(referee.disguise().problem(), options.settings)),
        durations_(options.settings.seed, 2) {}

  void run() {
    while (!referee_.is_over() && referee_.result.reason.empty()) {
      start_free_workers();
      do {
        finish_next();
      } while (!options_.asynchronous && !running_.empty());
      if (failures_ >= kFailuresInARowLimit) {
        referee_.result.reason = to_string(StopReason::kSimulationFailing);
      }
    }
  }

  [[nodiscard]] History history() const { return history_; }

 private:
  void start_free_workers() {
    const auto wanted = static_cast<int>(
        std::min(options_.width - std::ssize(running_), referee_.budget() - std::ssize(history_)));
    if (wanted <= 0) return;
    const double before = thread_seconds();
    Proposal proposal = method_->propose(history_, checkpoint_, wanted);
    referee_.result.seconds += thread_seconds() - before;
    checkpoint_ = std::move(proposal.checkpoint);
    ++round_;
    if (options_.trace) {
      std::cout << round_ << " (" << history_.size() << "+" << proposal.points.size() << ") "
                << proposal.trace << (proposal.stop ? " | " + proposal.stop->explanation : "")
                << "\n";
    }
    if (proposal.stop) referee_.result.reason = to_string(proposal.stop->reason);
    if (!proposal.stop && proposal.points.empty() && running_.empty()) {
      throw std::logic_error("the method waits although nothing is running");
    }
    for (Point& point : proposal.points) {
      running_.emplace(clock_ + std::exp(durations_.normal()), history_.size());
      history_.push_back({std::move(point)});
    }
  }

  void finish_next() {
    if (running_.empty()) return;
    const auto [time, index] = *running_.begin();
    running_.erase(running_.begin());
    clock_ = time;
    history_[index] = referee_.simulate(history_[index].point, round_, clock_);
    failures_ = history_[index].outcome == Outcome::kFailed ? failures_ + 1 : 0;
  }

  Referee& referee_;
  const RunOptions& options_;
  std::unique_ptr<Method> method_;
  Random durations_;
  std::vector<Evaluation> history_;
  std::string checkpoint_;
  /// When each running evaluation will end.
  std::multimap<double, std::size_t> running_;
  double clock_ = 0.0;
  int round_ = 0;
  int failures_ = 0;
};

}  // namespace

RunResult run(const TestProblem& truth, const RunOptions& options) {
  Referee referee(truth, options);
  RunResult& result = referee.result;
  result.problem = truth.name;
  if (is_nlopt_peer(options.settings.method)) {
    run_nlopt_peer(options, referee);
  } else {
    Campaign campaign(referee, options);
    campaign.run();
    if (result.reason == to_string(StopReason::kConverged)) {
      const auto best = best_of(referee.disguise().problem(), options.settings, campaign.history());
      result.true_criticality =
          true_criticality(truth, referee.disguise().true_point(campaign.history()[*best].point));
    }
  }
  if (result.reason.empty())
    result.reason = result.cost && !options.until_stop ? "solved" : "budget";
  return result;
}

}  // namespace sextant::bench
