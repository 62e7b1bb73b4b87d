#include "bench/service/large_logs.h"

#include <fmt/format.h>

#include <array>
#include <fstream>

#include <csignal>
#include "bench/service/instruments.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

constexpr std::size_t kMegabyte = 1'000'000;

/// One table, with a few lines of other text after each hundred rows.
void write_log(const std::filesystem::path& path, std::size_t bytes) {
  std::ofstream file(path);
  std::string text = "Step Temp Energy Press Volume\n";
  for (std::size_t step = 1, written = 0; written < bytes; ++step) {
    const double wave = static_cast<double>(step % 997) / 997;
    text += fmt::format("{:10} {:14.7f} {:14.7f} {:14.7f} {:14.7f}\n", step, 1 + wave, -6 + wave,
                        wave, 4000 + wave);
    if (step % 100 != 0) continue;
    text += fmt::format("WARNING: 3 atoms moved too far\nresidual = {:.6e}\n", wave);
    file << text;
    written += text.size();
    text.clear();
  }
}

/// In a worker of its own, since a peak of memory is never forgotten.
void measure_reading(Sandbox& sandbox, const std::string& keys) {
  Program& worker = sandbox.start_worker();
  sandbox.write("log.toml", fmt::format(R"([variables]
x = {{ start = 1 }}
[objective]
minimize = "value"
[simulation]
command = 'ln -s "$SEXTANT_CAMPAIGN_DIR/large.log" .'
[outputs]
value = {{ file = "large.log", {} }}
[solver]
max_evaluations = 1
)",
                                        keys));
  const double seconds = seconds_of([&] { sandbox.run("sextant submit log.toml --fresh --wait"); });
  const Json evaluation = sandbox.evaluations("log").at(0);
  fmt::print("  {:50} {:6.2f} s, {:.0f} MB, {}\n", keys, seconds, peak_megabytes(worker.pid()),
             evaluation["status"].get<std::string>());
  worker.end_with(SIGTERM);
}

}  // namespace

void measure_large_logs() {
  constexpr std::array kEntries = {"column = 'Press'", "column = 4, take = 'max'",
                                   "column = 'Press', take = 'mean', last = '50%'",
                                   R"(pattern = 'residual = (\S+)')", "column = 'Misspelt'"};
  Sandbox sandbox;
  sandbox.start_coordinator();
  for (const std::size_t megabytes : {10, 100, 1000}) {
    write_log(sandbox.path() / "large.log", megabytes * kMegabyte);
    fmt::print("a log of {} MB:\n", megabytes);
    for (const char* keys : kEntries) measure_reading(sandbox, keys);
  }
  // The added part is a hole, which takes no room on the disk.
  std::filesystem::resize_file(sandbox.path() / "large.log", 20'000 * kMegabyte);
  fmt::print("a log of 20 GB, which is past the limit:\n");
  measure_reading(sandbox, kEntries[0]);
}

}  // namespace sextant
