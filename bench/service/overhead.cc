#include "bench/service/overhead.h"

#include <fmt/format.h>

#include <thread>

#include "bench/service/instruments.h"
#include "tests/harness/sandbox.h"

namespace sextant {

void measure_idle_worker() {
  constexpr double kSeconds = 30.0;
  Sandbox sandbox;
  sandbox.start_coordinator();
  const pid_t worker = sandbox.start_worker("--slots 8").pid();
  const double before = cpu_seconds(worker);
  std::this_thread::sleep_for(Seconds(kSeconds));
  fmt::print("idle worker: {:.1f} MB, {:.3f}% of a CPU\n", peak_megabytes(worker),
             100 * (cpu_seconds(worker) - before) / kSeconds);
  for (const char* bytes : {"1M", "2G"}) {
    const std::string flood =
        fmt::format("yes {:.<79} | head -c {}; echo; echo height=VALUE", "talk", bytes);
    sandbox.write("valley.toml", valley(flood, "max_evaluations = 1"));
    sandbox.must("sextant submit valley.toml --fresh --wait");
    fmt::print("after a simulation that prints {}B: {:.1f} MB\n", bytes, peak_megabytes(worker));
  }
}

void measure_latency() {
  Sandbox sandbox;
  sandbox.write("valley.toml", valley("date +began=%s.%N; echo height=VALUE; date +ended=%s.%N",
                                      "batch = 1\nmax_evaluations = 300"));
  sandbox.start_coordinator();
  sandbox.start_worker();
  const Json status = sandbox.run("sextant submit valley.toml --wait --json").json();
  const Json evaluations = sandbox.evaluations("valley");
  double gaps = 0.0;
  for (std::size_t i = 1; i < evaluations.size(); ++i) {
    gaps += evaluations[i]["outputs"]["began"].get<double>() -
            evaluations[i - 1]["outputs"]["ended"].get<double>();
  }
  fmt::print("result to next start: {:.1f} ms in the mean of {}, without the method's time\n",
             1e3 * (gaps - status["method_seconds"].get<double>()) /
                 static_cast<double>(evaluations.size() - 1),
             evaluations.size() - 1);
}

void measure_against_xargs() {
  Sandbox sandbox;
  sandbox.write("valley.toml", valley("echo height=VALUE",
                                      "batch = 16\nmax_evaluations = 1000\ntolerance = 1e-12"));
  Json status;
  const double ours = median_of(5, [&] {
    const double seconds = seconds_of([&] {
      status =
          sandbox.run("sextant run valley.toml --workers 2 --json --dir " + random_hex(4)).json();
    });
    return seconds - status["method_seconds"].get<double>();
  });
  const std::string xargs =
      fmt::format("seq {} | xargs -P 2 -n 1 sh -c 'echo height=0'", status["evaluations"].dump());
  const double theirs = median_of(5, [&] { return seconds_of([&] { sandbox.must(xargs); }); });
  fmt::print(
      "{} instant simulations: sextant run {:.2f} s without the method's time, xargs {:.2f} s; "
      "{:.1f} times\n",
      status["evaluations"].dump(), ours, theirs, ours / theirs);
}

}  // namespace sextant
