// Simulates a campaign's start as a worker would, and stores nothing.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "common/simulator/results.h"
#include "common/spec/campaign_size.h"

namespace sextant {

/// One simulation.
struct CheckedTask {
  /// Empty without cases.
  std::string case_name;
  std::filesystem::path folder;
  /// With its placeholders filled in.
  std::string command;
  /// Such as "exited with status 3"; empty if the command could not be made.
  std::string ending;
  double seconds = 0.0;
  std::string stdout_tail;
  std::string stderr_tail;
  /// Its failure covers the command too.
  Results results;
  /// See pinned_entries().
  std::map<std::string, std::string> entries;
};

/// The simulations of one design.
struct CheckRun {
  std::filesystem::path folder;
  /// None follows a failed one.
  std::vector<CheckedTask> tasks;
  /// Of all tasks, under names such as "cruise.drag". Its failure covers the formulas too.
  Results results;
  /// Those of the outputs that formulas use.
  std::vector<std::string> used_outputs;
  /// As the API would show it. It has an objective only if all cases have run and succeeded.
  v1::Evaluation design;
};

struct Check {
  std::shared_ptr<const Definition> definition;
  /// The start, moved inside the bounds and the linear constraints, and onto allowed values.
  Point point;
  /// None follows a failed one.
  std::vector<CheckRun> runs;
  /// With lists as long as those of the last run.
  RoundCost round_cost;
  /// Why a coordinator on this host would pause the campaign. Empty if it would not.
  std::string lack_of_memory;

  [[nodiscard]] bool has_failed() const { return !runs.back().results.failure.empty(); }
};

struct CheckOptions {
  int repeats = 1;
  /// Each run has a new folder under it, which stays for the user to look at.
  std::filesystem::path parent;
  /// Only these, and the cases for which they wait. Empty: all.
  std::vector<std::string> cases;
};

/// Cases run one after another. Throws std::invalid_argument for one that the campaign lacks.
[[nodiscard]] Check run_check(const CheckedSpec& campaign, const CheckOptions& options);

/// The standard deviation of each output that all runs gave. Empty with fewer than two.
[[nodiscard]] Outputs scatter_of(const Check& check);

}  // namespace sextant
