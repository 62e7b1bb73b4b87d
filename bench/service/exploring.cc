#include "bench/service/exploring.h"

#include <fmt/format.h>

#include <cmath>
#include <thread>

#include "bench/service/instruments.h"
#include "bench/service/stand_ins.h"

namespace sextant {
namespace {

constexpr int kExploredVariables = 50;
constexpr int kExploredOutputs = 50;

/// Each output is a wave in three variables of its own, and depends a little on all the others.
bool simulate_waves(const v1::Assignment& assignment, v1::Report& report) {
  const auto& x = assignment.point();
  for (int j = 0; j < kExploredOutputs; ++j) {
    const auto own = [&](int k) { return x[(j + k) % kExploredVariables]; };
    double value = std::sin(3.0 * own(0) * own(1)) + own(2) * own(2);
    for (int k = 3; k < kExploredVariables; ++k) value += std::exp(own(k)) / k;
    (*report.mutable_outputs())[fmt::format("y{}", j)] = value;
  }
  return true;
}

}  // namespace

void measure_effects() {
  Sandbox sandbox;
  std::string text = "[simulation]\ncommand = 'false'\n[variables]\n";
  for (int k = 0; k < kExploredVariables; ++k)
    text += fmt::format("x{} = {{ start = 0.5, min = 0, max = 1 }}\n", k);
  sandbox.write("waves.toml", text);
  const Program& coordinator = sandbox.start_coordinator("--lease 1h");
  Connection connection = connect(sandbox);
  const InstantWorker worker(sandbox, simulate_waves);
  for (const int count : {2000, 20'000}) {
    const double sampling =
        seconds_of([&] { sandbox.must(fmt::format("sextant sample waves.toml {}", count)); });
    double slowest_status = 0.0;
    Json outputs;
    const double seconds = seconds_of([&] {
      Program& effects = sandbox.start("sextant effects waves --json");
      while (effects.is_running()) {
        slowest_status =
            std::max(slowest_status,
                     seconds_of([&] { connection.call(about<v1::GetStatusRequest>("waves")); }));
        std::this_thread::sleep_for(Seconds(0.05));
      }
      outputs = effects.wait().json()["outputs"];
    });
    double least_r2 = 1.0;
    for (const Json& each : outputs) least_r2 = std::min(least_r2, each["r2"].get<double>());
    fmt::print(
        "{} results, sampled in {:.1f} s: `effects` on {} outputs takes {:.1f} s, with a least r2 "
        "of {:.3f}; the slowest "
        "status meanwhile {:.3f} s; the coordinator's peak {:.0f} MB\n",
        count, sampling, outputs.size(), seconds, least_r2, slowest_status,
        peak_megabytes(coordinator.pid()));
  }
}

}  // namespace sextant
