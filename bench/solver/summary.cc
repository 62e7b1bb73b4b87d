#include "bench/solver/summary.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace sextant::bench {
namespace {

/// Any change of the method moves single problems by a third either way.
constexpr double kWorseFactor = 1.5;

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.empty() ? NAN : values[values.size() / 2];
}

void print_stops(const std::vector<RunResult>& results) {
  std::map<std::string, int> reasons;
  std::vector<double> overruns;
  std::string not_critical;
  int not_critical_count = 0;
  std::string false_verdicts;
  for (const RunResult& result : results) {
    ++reasons[result.reason];
    if (result.cost) overruns.push_back(1.0 * result.simulations / result.cost->simulations);
    if (result.is_false_verdict) false_verdicts += " " + result.problem + ":" + result.reason;
    if (result.true_criticality.value_or(0.0) > kMostTrueCriticality) {
      not_critical += " " + result.problem;
      ++not_critical_count;
    }
  }
  std::printf("ended:");
  for (const auto& [reason, count] : reasons) std::printf(" %s %d", reason.c_str(), count);
  std::printf("\nsimulations at the stop over those that first solved: median %.2f\n",
              median(overruns));
  std::printf("converged, but not by the true gradients: %d%s\n", not_critical_count,
              not_critical.c_str());
  std::printf("false verdicts: %td of %zu%s\n", count_false_verdicts(results), results.size(),
              false_verdicts.c_str());
  std::printf("inexact slopes within two standard errors: %.1f%%\n",
              100.0 * share_of_slopes_within_errors(results));
}

}  // namespace

std::ptrdiff_t count_false_verdicts(const std::vector<RunResult>& results) {
  return std::ranges::count(results, true, &RunResult::is_false_verdict);
}

double share_of_slopes_within_errors(const std::vector<RunResult>& results) {
  double sum = 0.0;
  int count = 0;
  for (const RunResult& result : results) {
    if (result.slopes.stated == 0) continue;
    sum += 1.0 * result.slopes.within_two_errors / result.slopes.stated;
    ++count;
  }
  return sum / count;
}

Comparison compare(const Scores& ours, const Scores& theirs) {
  Comparison comparison;
  double log_sum = 0.0;
  int both = 0;
  for (const auto& [problem, cost] : ours.costs) {
    const auto other = theirs.costs.find(problem);
    if (other == theirs.costs.end()) continue;
    ++comparison.tried;
    comparison.solved_by_us += cost ? 1 : 0;
    comparison.solved_by_them += other->second ? 1 : 0;
    if (!cost || !other->second) continue;
    log_sum += std::log(*cost / *other->second);
    ++both;
  }
  comparison.ratio = std::exp(log_sum / both);
  return comparison;
}

void print_summary(const std::vector<RunResult>& results, const RunOptions& options) {
  std::vector<double> milliseconds;
  std::string unsolved;
  int solved = 0;
  double slowest_round = 0.0;
  for (const RunResult& result : results) {
    slowest_round = std::max(slowest_round, result.slowest_round);
    milliseconds.push_back(1e3 * result.seconds / std::max(1, result.simulations));
    solved += result.cost ? 1 : 0;
    if (!result.cost) unsolved += " " + result.problem;
  }
  std::printf(
      "%s solved %d of %zu (%.1f%%) at level %d; own time: median %.2f ms a simulation, slowest "
      "round %.1f s\n",
      options.settings.method.c_str(), solved, results.size(),
      100.0 * solved / static_cast<double>(results.size()), options.level, median(milliseconds),
      slowest_round);
  if (!unsolved.empty()) std::printf("unsolved:%s\n", unsolved.c_str());
  if (options.until_stop) print_stops(results);
}

void print_comparison(const Scores& ours, const Scores& theirs) {
  const Comparison comparison = compare(ours, theirs);
  if (comparison.tried == 0) return;
  std::printf("against %-14s cost ratio %.3f, solved %d to %d of %d\n", theirs.solver.c_str(),
              comparison.ratio, comparison.solved_by_us, comparison.solved_by_them,
              comparison.tried);
}

void print_regressions(const Scores& ours, const Scores& earlier) {
  std::printf("worse than %s:", earlier.solver.c_str());
  for (const auto& [problem, cost] : ours.costs) {
    const auto before = earlier.costs.find(problem);
    if (before == earlier.costs.end() || !before->second) continue;
    if (!cost) {
      std::printf(" %s (%g, now unsolved)", problem.c_str(), *before->second);
    } else if (*cost > kWorseFactor * *before->second) {
      std::printf(" %s (%g, now %g)", problem.c_str(), *before->second, *cost);
    }
  }
  std::printf("\n");
}

}  // namespace sextant::bench
