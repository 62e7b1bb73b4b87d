// The command line of sextant-bench.
#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "bench/solver/run.h"

namespace sextant::bench {

struct Arguments {
  RunOptions run;
  std::string problems = SEXTANT_BUILTIN_PROBLEMS;
  std::vector<std::string> method_options;
  std::vector<std::string> parameters;
  std::string group;
  std::optional<int> half;
  std::vector<std::string> names;
  std::size_t most_variables = SIZE_MAX;
  std::vector<std::string> left_out;
  std::string originals;
  std::optional<int> batch;
  std::vector<int> hand_over_after;
  std::string peers;
  std::string paper;
  std::vector<std::string> beside;
  bool live_peers = false;
  std::string save;
  std::string since;
  std::string profiles;
  unsigned jobs = std::max(1U, std::thread::hardware_concurrency());
  bool effects = false;
  double most_index_error = kInfinity;
  int scatter = 0;
  bool under_scatter = false;
  bool own_cost = false;
  bool memory = false;
  int list_length = 0;
  double least_solved = 0.0;
  double most_ratio = kInfinity;
  double most_excess = kInfinity;
  std::optional<int> most_false_verdicts;
  std::optional<double> least_slopes_within_errors;
};

/// Declares each flag with its help. Parsing then fills in `args`.
void declare_arguments(CLI::App& app, Arguments& args);

}  // namespace sextant::bench
