// sextant-service-bench [MEASUREMENT]...
//
// Measures the real programs on loopback, with their state under $TMPDIR. docs/reliability.md has
// the figures.

#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>
#include <map>
#include <ranges>
#include <string>
#include <vector>

#include "bench/service/cases.h"
#include "bench/service/exploring.h"
#include "bench/service/large_logs.h"
#include "bench/service/load.h"
#include "bench/service/long_lists.h"
#include "bench/service/overhead.h"
#include "common/access/dial.h"
#include "common/os/system.h"

int main(int argc, char** argv) {
  const std::map<std::string, void (*)()> measures = {
      {"idle", sextant::measure_idle_worker},
      {"latency", sextant::measure_latency},
      {"xargs", sextant::measure_against_xargs},
      {"shells", sextant::measure_real_workers},
      {"scale", sextant::measure_scale},
      {"restart", sextant::measure_restart_under_many_workers},
      {"history", sextant::measure_history},
      {"lists", sextant::measure_long_lists},
      {"effects", sextant::measure_effects},
      {"logs", sextant::measure_large_logs},
      {"inputs", sextant::measure_large_inputs},
      {"cases", sextant::measure_cases_against_one_script},
      {"after", sextant::measure_cost_of_waiting},
      {"tasks", sextant::measure_cost_of_a_task}};
  const auto all = std::views::keys(measures);
  std::vector<std::string> names(argv + 1, argv + argc);
  if (names.empty()) names.assign(all.begin(), all.end());
  if (!std::ranges::all_of(names, [&](const auto& name) { return measures.contains(name); })) {
    fmt::print(stderr, "usage: sextant-service-bench [{}]...\n", fmt::join(all, "|"));
    return 2;
  }
  sextant::allow_many_open_files();
  sextant::silence_grpc();
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  for (const std::string& name : names) measures.at(name)();
}
