// The costs of solvers on problems: ours, and those that files hold.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "bench/solver/run.h"

namespace sextant::bench {

enum class Measure : std::uint8_t { kSimulations, kRounds, kTime };

struct Scores {
  std::string solver;
  /// By problem: none if unsolved. A problem that was not tried is missing.
  std::map<std::string, std::optional<double>> costs;
};

[[nodiscard]] Scores scores_of(std::string solver, const std::vector<RunResult>& results,
                               Measure measure);

/// Each solver's rows in a peers file for this mode, level and width.
[[nodiscard]] std::vector<Scores> read_peers(const std::filesystem::path& file,
                                             const RunOptions& options);

/// In place of costs, each solver's best feasible objective after so many times n + 1 simulations.
[[nodiscard]] std::vector<Scores> read_objectives_after(const std::filesystem::path& file,
                                                        int after);

/// By problem, the least `model_error` of any solver.
[[nodiscard]] std::map<std::string, double> read_least_model_errors(
    const std::filesystem::path& file);

/// All the simulations of each run that solved its problem, as papers count that run to a stop.
[[nodiscard]] Scores spent_until_stop(const std::vector<RunResult>& results);

/// The same from saved results, for the runs that also stopped as `converged`, and rightly so.
[[nodiscard]] Scores read_spent_until_stop(const std::filesystem::path& file);

/// A paper's table: simulations in a column `ecdfo`, or `gradient_evaluations` with an `outcome`.
[[nodiscard]] Scores read_paper(const std::filesystem::path& file);

void write_results(const std::filesystem::path& file, const std::vector<RunResult>& results);
[[nodiscard]] Scores read_results(const std::filesystem::path& file, Measure measure);

}  // namespace sextant::bench
