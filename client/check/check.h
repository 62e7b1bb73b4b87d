// Simulates a campaign's start as a worker would, and stores nothing.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/simulator/results.h"
#include "common/spec/definition.h"
#include "sextant/evaluation.h"

namespace sextant {

struct CheckRun {
  std::filesystem::path folder;
  /// With its placeholders filled in.
  std::string command;
  /// Such as "exited with status 3"; empty if the command could not be made.
  std::string ending;
  double seconds = 0.0;
  std::string stdout_tail;
  std::string stderr_tail;
  /// Its failure covers the command and the formulas too.
  Results results;
  /// Meaningful only without a failure.
  Responses responses;
};

struct Check {
  std::shared_ptr<const Definition> definition;
  /// The start, moved inside the bounds and the linear constraints, and onto allowed values.
  Point point;
  /// None follows a failed one.
  std::vector<CheckRun> runs;

  [[nodiscard]] bool has_failed() const { return !runs.back().results.failure.empty(); }
};

/// Each run has a new folder under `parent`, which stays for the user to look at.
[[nodiscard]] Check run_check(const CheckedSpec& campaign, int repeats,
                              const std::filesystem::path& parent);

/// The standard deviation of each output that all runs gave. Empty with fewer than two.
[[nodiscard]] Outputs scatter_of(const Check& check);

}  // namespace sextant
