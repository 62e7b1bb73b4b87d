// The benchmark's figures, as text.
#pragma once

#include "bench/solver/scores.h"

namespace sextant::bench {

/// Over the problems that both tried.
struct Comparison {
  int tried = 0;
  int solved_by_us = 0;
  int solved_by_them = 0;
  /// The geometric mean of our cost over theirs, where both solved.
  double ratio = 0.0;
};

[[nodiscard]] std::ptrdiff_t count_false_verdicts(const std::vector<RunResult>& results);

[[nodiscard]] Comparison compare(const Scores& ours, const Scores& theirs);

/// The share solved, the method's own time, and how runs ended.
void print_summary(const std::vector<RunResult>& results, const RunOptions& options);
void print_comparison(const Scores& ours, const Scores& theirs);
/// The problems that are no longer solved, or cost much more.
void print_regressions(const Scores& ours, const Scores& earlier);

/// The mean over the problems, so that a large one does not outweigh the rest.
[[nodiscard]] double share_of_slopes_within_errors(const std::vector<RunResult>& results);

}  // namespace sextant::bench
