// One solver on one problem.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bench/solver/problem_variant.h"
#include "bench/solver/true_gradients.h"

namespace sextant::bench {

struct RunOptions {
  /// Its method may also be "nlopt-cobyla" or "nlopt-slsqp".
  Settings settings;
  Mode mode = Mode::kClean;
  int level = 4;
  /// The number of slots.
  int width = 1;
  bool asynchronous = false;
  /// Go on after the problem is solved, until the method stops by itself.
  bool until_stop = false;
  /// Without it, 100 (n + 1), and four times that with several slots.
  std::optional<int> budget;
  /// In place of that, so many rounds, or with one slot so many times n + 1 simulations. A width
  /// of 0 then stands for n + 1.
  std::optional<int> hand_over_after;
  /// Whether that end comes without warning.
  bool is_cancelled = false;
  /// The budget is at first only so many of those, and is raised once they are spent.
  std::optional<int> raised_after;
  /// The search follows a sample of so many times n + 1 designs, which are not counted.
  std::optional<int> sample;
  bool trace = false;
};

/// Up to the first point that truly solves the problem.
struct Cost {
  int simulations = 0;
  int rounds = 0;
  /// On a simulated clock, on which durations are log-normal with median 1 and sigma 1.
  double time = 0.0;
};

struct RunResult {
  std::string problem;
  std::optional<Cost> cost;
  int simulations = 0;
  /// The method's own processor time.
  double seconds = 0.0;
  double slowest_round = 0.0;
  /// "solved" if the run was ended for that reason.
  std::string reason;
  /// At the best point of a converged run, by the true gradients.
  std::optional<double> true_criticality;
  /// It stopped as `converged` or `infeasible`, and the true formulas show otherwise.
  bool is_false_verdict = false;
  SlopeCounts slopes;
  /// That of the design which the solver would hand over, by the true values.
  double excess = 1.0;
};

[[nodiscard]] RunResult run(const TestProblem& truth, RunOptions options);

/// Runs so many problems at once, each on a thread.
[[nodiscard]] std::vector<RunResult> run_all(const std::vector<TestProblem>& problems,
                                             const RunOptions& options, unsigned jobs);

/// Does the work for each index below the count, on so many threads.
void for_each_index(std::size_t count, unsigned jobs, const std::function<void(std::size_t)>& work);

}  // namespace sextant::bench
