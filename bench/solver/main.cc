// sextant-bench: runs a method on test problems, and compares it with other solvers.
#include <malloc.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <fstream>
#include <iostream>

#include "bench/solver/arguments.h"
#include "bench/solver/effects.h"
#include "bench/solver/halves.h"
#include "bench/solver/hand_over.h"
#include "bench/solver/nlopt_peers.h"
#include "bench/solver/option_flag.h"
#include "bench/solver/own_cost.h"
#include "bench/solver/parameter_flag.h"
#include "bench/solver/profiles.h"
#include "bench/solver/scatter.h"
#include "bench/solver/summary.h"

namespace sextant::bench {
namespace {

/// The rules count up to the first solving point, so the method must not stop short of it.
constexpr double kTightTolerance = 1e-9;

std::vector<TestProblem> select_problems(const Arguments& args) {
  const std::vector<TestProblem> all = read_problems(args.problems);
  std::vector<TestProblem> problems = all;
  const Scores paper = args.paper.empty() ? Scores{} : read_paper(args.paper);
  std::erase_if(problems, [&](const TestProblem& each) {
    return (!args.paper.empty() && !paper.costs.contains(each.name)) ||
           std::ranges::count(args.left_out, each.name) > 0 ||
           (!args.group.empty() && each.group != args.group) ||
           (args.half && half_of(each.name) != *args.half) ||
           (!args.names.empty() && std::ranges::count(args.names, each.name) == 0) ||
           each.problem.variables.size() > args.most_variables;
  });
  if (problems.empty())
    throw std::runtime_error(
        "no problem matches; check --group, --half, --problem, --except and --max-variables");
  link_originals(problems, args.originals.empty() ? all : read_problems(args.originals));
  return problems;
}

void print_changes(const Arguments& args, const std::vector<RunResult>& results, const Scores& ours,
                   const Scores& earlier) {
  print_comparison(ours, earlier);
  print_regressions(ours, earlier);
  if (args.run.until_stop)
    print_comparison(spent_until_stop(results), read_spent_until_stop(args.since));
}

/// The claims are the verdicts, and the errors of the reported slopes.
bool are_claims_within_bounds(const Arguments& args, const std::vector<RunResult>& results) {
  if (args.most_false_verdicts && count_false_verdicts(results) > *args.most_false_verdicts)
    return false;
  return !args.least_slopes_within_errors ||
         share_of_slopes_within_errors(results) >= *args.least_slopes_within_errors;
}

/// Whether the results are within the bounds that the arguments set.
bool measure_costs(Arguments args) {
  args.run.width = args.batch.value_or(1);
  if (!args.run.until_stop)
    args.run.settings.tolerance = args.run.settings.feasibility = kTightTolerance;
  const Measure measure = args.run.asynchronous ? Measure::kTime
                          : args.run.width > 1  ? Measure::kRounds
                                                : Measure::kSimulations;
  const std::vector<TestProblem> problems = select_problems(args);
  std::vector<Scores> solvers;
  if (!args.peers.empty() && !args.run.asynchronous) solvers = read_peers(args.peers, args.run);
  for (const std::string& file : args.beside) solvers.push_back(read_results(file, measure));
  const Scores earlier = args.since.empty() ? Scores{} : read_results(args.since, measure);

  const std::vector<RunResult> results = run_all(problems, args.run, args.jobs);
  if (!args.save.empty()) write_results(args.save, results);
  print_summary(results, args.run);
  for (const std::string_view peer : kNloptPeers) {
    if (!args.live_peers || args.run.asynchronous) break;
    RunOptions options = args.run;
    options.settings.method = peer;
    solvers.push_back(scores_of(std::string(peer), run_all(problems, options, args.jobs), measure));
  }

  const Scores ours = scores_of(args.run.settings.method + " (Sextant)", results, measure);
  bool is_within_bounds =
      compare(ours, ours).solved_by_us >= args.least_solved * std::ssize(problems) &&
      are_claims_within_bounds(args, results);
  for (const Scores& peer : solvers) {
    print_comparison(ours, peer);
    if (compare(ours, peer).ratio > args.most_ratio) is_within_bounds = false;
  }
  if (!args.paper.empty()) {
    print_comparison(args.run.until_stop ? spent_until_stop(results) : ours,
                     read_paper(args.paper));
  }
  if (!args.since.empty()) print_changes(args, results, ours, earlier);
  solvers.insert(solvers.begin(), ours);
  if (!args.profiles.empty() &&
      !(std::ofstream(args.profiles) << profiles_svg(solvers, problems, measure)).flush()) {
    throw std::runtime_error("cannot write " + args.profiles);
  }
  return is_within_bounds;
}

bool benchmark(Arguments args) {
  for (const std::string& each : args.method_options) set_option(each, args.run.settings);
  set_parameters(args.parameters, args.run.settings);
  if (args.effects) return measure_effects(args, select_problems(args));
  if (args.scatter > 0) return measure_studies(args, select_problems(args));
  if (args.under_scatter) return measure_searches_under_scatter(args, select_problems(args));
  if (!args.hand_over_after.empty()) return measure_hand_over(args, select_problems(args));
  return measure_costs(std::move(args));
}

}  // namespace
}  // namespace sextant::bench

int main(int argc, char** argv) {
  CLI::App app("Counts the simulations and rounds that a method needs on test problems.");
  sextant::bench::Arguments args;
  sextant::bench::declare_arguments(app, args);
  // A method's large temporaries would otherwise be mapped and unmapped one by one.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  CLI11_PARSE(app, argc, argv);
  try {
    if (!args.own_cost && !args.memory && args.list_length == 0)
      return sextant::bench::benchmark(args) ? 0 : 1;
    if (args.own_cost) sextant::bench::print_own_cost(args.run.settings.method);
    if (args.list_length > 0)
      sextant::bench::print_cost_of_lists(args.run.settings.method, args.list_length);
    if (args.memory) sextant::bench::print_memory(args.run.settings.method);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "sextant-bench: " << error.what() << "\n";
    return 2;
  }
}
