#include "bench/solver/hand_over.h"

#include <cstdio>
#include <fstream>
#include <numeric>

#include "bench/solver/nlopt_peers.h"
#include "bench/solver/scores.h"

namespace sextant::bench {
namespace {

/// Returns the mean.
double print_excesses(const std::string& solver, int after, std::vector<double> excesses) {
  const double mean =
      std::accumulate(excesses.begin(), excesses.end(), 0.0) / static_cast<double>(excesses.size());
  std::ranges::sort(excesses);
  std::printf("after %2d: %-18s mean excess %5.1f%%, median %5.1f%%, at 100%% %td of %zu\n", after,
              solver.c_str(), 100.0 * mean, 100.0 * excesses[excesses.size() / 2],
              std::ranges::count(excesses, 1.0), excesses.size());
  return mean;
}

std::vector<double> excesses_of(const std::vector<RunResult>& results) {
  std::vector<double> excesses(results.size());
  std::ranges::transform(results, excesses.begin(), &RunResult::excess);
  return excesses;
}

void print_stored_peers(const std::string& file, int after,
                        const std::vector<TestProblem>& problems) {
  for (const Scores& peer : read_objectives_after(file, after)) {
    std::vector<double> excesses;
    for (const TestProblem& each : problems) {
      if (const auto found = peer.costs.find(each.name); found != peer.costs.end())
        excesses.push_back(each.excess_of(found->second.value_or(kInfinity)));
    }
    if (!excesses.empty()) print_excesses(peer.solver, after, std::move(excesses));
  }
}

}  // namespace

bool measure_hand_over(const Arguments& args, const std::vector<TestProblem>& problems) {
  RunOptions options = args.run;
  options.until_stop = true;
  options.width = args.batch.value_or(0);
  std::string table = "problem,after,excess,simulations,reason\n";
  bool is_within_bounds = true;
  for (const int after : args.hand_over_after) {
    options.hand_over_after = after;
    const std::vector<RunResult> results = run_all(problems, options, args.jobs);
    if (print_excesses(options.settings.method + " (Sextant)", after, excesses_of(results)) >
        args.most_excess)
      is_within_bounds = false;
    for (const RunResult& each : results) {
      table += each.problem + "," + std::to_string(after) + "," + std::to_string(each.excess) +
               "," + std::to_string(each.simulations) + "," + each.reason + "\n";
    }
    if (!args.peers.empty()) print_stored_peers(args.peers, after, problems);
    for (const std::string_view peer : kNloptPeers) {
      if (!args.live_peers) break;
      RunOptions own = options;
      own.settings.method = peer;
      print_excesses(std::string(peer), after, excesses_of(run_all(problems, own, args.jobs)));
    }
  }
  if (!args.save.empty() && !(std::ofstream(args.save) << table).flush())
    throw std::runtime_error("cannot write " + args.save);
  return is_within_bounds;
}

}  // namespace sextant::bench
