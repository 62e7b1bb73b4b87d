#include "bench/solver/run.h"

#include <atomic>
#include <climits>
#include <cmath>
#include <ctime>
#include <future>
#include <iostream>
#include <map>

#include "bench/solver/cost_counter.h"
#include "bench/solver/false_verdicts.h"
#include "bench/solver/nlopt_peers.h"
#include "core/src/numerics/random.h"
#include "sextant/driver.h"
#include "sextant/given_designs.h"

namespace sextant::bench {
namespace {

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Slots on a simulated clock.
class Campaign {
 public:
  Campaign(CostCounter& counter, const RunOptions& options)
      : counter_(counter),
        options_(options),
        driver_(counter.variant().problem(), options.settings,
                {.asynchronous = options.asynchronous}),
        durations_(options.settings.seed, 2) {}

  void run() {
    if (options_.sample) sample();
    if (options_.hand_over_after && options_.raised_after) {
      run_until(options_.raised_after);
      driver_.resume();
    }
    run_until(options_.hand_over_after);
    if (driver_.stop()) counter_.result.reason = to_string(driver_.stop()->reason);
  }

  [[nodiscard]] const EvaluationLog& evaluations() const { return driver_.evaluations(); }

 private:
  void sample() {
    const Problem& problem = counter_.variant().problem();
    for (const Point& point :
         sample_box(problem, *options_.sample * (std::ssize(problem.variables) + 1),
                    options_.settings.seed))
      tell(driver_.request(point, Purpose::kSample), counter_.simulate(point, 0, 0.0));
    counter_.result.simulations = 0;
    if (counter_.result.cost) counter_.result.cost = Cost{1, 1, 1.0};  // A ratio needs more than 0.
  }

  void tell(EvaluationId id, Evaluation result) {
    driver_.tell(id, result.outcome == Outcome::kSucceeded
                         ? std::optional(std::move(result.responses))
                         : std::nullopt);
  }

  /// `after` is as RunOptions::hand_over_after.
  void run_until(std::optional<int> after) {
    const int budget =
        after ? counter_.budget() / *options_.hand_over_after * *after : counter_.budget();
    const int last_round =
        options_.width > 1 && !options_.asynchronous ? after.value_or(INT_MAX) : INT_MAX;
    driver_.set_budget(options_.is_cancelled ? INT_MAX : budget);
    if (!options_.is_cancelled && last_round < INT_MAX) driver_.set_max_rounds(last_round);
    const auto is_ended = [&] {
      if (options_.is_cancelled) return counter_.is_over() || round_ == last_round;
      return !options_.until_stop && counter_.is_over();
    };
    while (!driver_.stop() && !is_ended()) {
      fill_free_slots();
      do {
        finish_next();
      } while (!options_.asynchronous && !running_.empty());
    }
  }

  void fill_free_slots() {
    const std::size_t known = evaluations().history().size();
    const double before = thread_seconds();
    std::vector<Candidate> candidates = driver_.ask(options_.width - std::ssize(running_));
    const double seconds = thread_seconds() - before;
    counter_.result.seconds += seconds;
    counter_.result.slowest_round = std::max(counter_.result.slowest_round, seconds);
    ++round_;
    const std::optional<Stop>& stop = driver_.stop();
    if (options_.trace) {
      std::cout << round_ << " (" << known << "+" << candidates.size() << ") " << driver_.trace()
                << (stop ? " | " + stop->explanation : "") << "\n";
    }
    if (!stop && candidates.empty() && running_.empty()) {
      throw std::logic_error("the driver waits although nothing is running");
    }
    for (Candidate& each : candidates) {
      running_.emplace(clock_ + std::exp(durations_.normal()), std::move(each));
    }
  }

  void finish_next() {
    if (running_.empty()) return;
    const auto finished = running_.extract(running_.begin());
    clock_ = finished.key();
    tell(finished.mapped().id, counter_.simulate(finished.mapped().point, round_, clock_));
  }

  CostCounter& counter_;
  const RunOptions& options_;
  Driver driver_;
  Random durations_;
  /// By the time at which each will end.
  std::multimap<double, Candidate> running_;
  double clock_ = 0.0;
  int round_ = 0;
};

void check_verdict(const TestProblem& truth, const Point& best, RunResult& result) {
  if (result.reason == to_string(StopReason::kConverged)) {
    result.true_criticality = true_criticality(truth.smooth_form(), best);
    result.is_false_verdict = has_better_design_nearby(truth, best);
  } else if (result.reason == to_string(StopReason::kInfeasible)) {
    result.is_false_verdict = leads_to_feasible_design(truth, best);
  }
}

}  // namespace

RunResult run(const TestProblem& truth, RunOptions options) {
  if (options.hand_over_after) {
    const int gradient = static_cast<int>(truth.problem.variables.size()) + 1;
    if (options.width == 0) options.width = gradient;
    options.budget = *options.hand_over_after * (options.width == 1 ? gradient : options.width);
  }
  if (!truth.problem.has_objective) options.settings.worthwhile.reset();
  CostCounter counter(truth, options);
  RunResult& result = counter.result;
  result.problem = truth.name;
  if (is_nlopt_peer(options.settings.method)) {
    run_nlopt_peer(options, counter);
  } else {
    Campaign campaign(counter, options);
    campaign.run();
    const EvaluationLog& log = campaign.evaluations();
    if (log.best() && options.until_stop && !options.hand_over_after) {
      const Point& best = log.at(*log.best()).point;
      check_verdict(truth, counter.variant().true_point(best), result);
      if (options.mode != Mode::kUnits && counter.variant().true_point(best) == best) {
        result.slopes =
            count_slopes(truth, counter.variant().problem(), options.settings, log.history());
      }
    }
  }
  if (result.reason.empty())
    result.reason = result.cost && !options.until_stop ? "solved" : "budget";
  return result;
}

std::vector<RunResult> run_all(const std::vector<TestProblem>& problems, const RunOptions& options,
                               unsigned jobs) {
  std::vector<RunResult> results(problems.size());
  for_each_index(problems.size(), options.trace ? 1 : jobs,
                 [&](std::size_t i) { results[i] = run(problems[i], options); });
  return results;
}

void for_each_index(std::size_t count, unsigned jobs,
                    const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::vector<std::future<void>> threads(jobs);
  for (std::future<void>& thread : threads) {
    thread = std::async(std::launch::async, [&] {
      for (std::size_t i = next++; i < count; i = next++) work(i);
    });
  }
  for (std::future<void>& thread : threads) thread.get();
}

}  // namespace sextant::bench
