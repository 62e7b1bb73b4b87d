// sextant-service-bench [idle|latency|xargs|shells|scale|history|logs|inputs|cases|tasks]...
//
// Measures the real programs on loopback, with their state under $TMPDIR. docs/reliability.md has
// the figures.

#include <algorithm>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

#include "bench/service/cases.h"
#include "bench/service/large_logs.h"
#include "bench/service/load.h"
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
      {"history", sextant::measure_history},
      {"logs", sextant::measure_large_logs},
      {"inputs", sextant::measure_large_inputs},
      {"cases", sextant::measure_cases_against_one_script},
      {"tasks", sextant::measure_cost_of_a_task}};
  std::vector<std::string> names(argv + 1, argv + argc);
  if (names.empty())
    names = {"idle",    "latency", "xargs",  "shells", "scale",
             "history", "logs",    "inputs", "cases",  "tasks"};
  if (!std::ranges::all_of(names, [&](const auto& name) { return measures.contains(name); })) {
    std::fputs(
        "usage: sextant-service-bench "
        "[idle|latency|xargs|shells|scale|history|logs|inputs|cases|tasks]...\n",
        stderr);
    return 2;
  }
  sextant::allow_many_open_files();
  sextant::silence_grpc();
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  for (const std::string& name : names) measures.at(name)();
}
