#include "bench/service/long_lists.h"

#include <fmt/format.h>

#include <cmath>
#include <csignal>
#include <numeric>

#include "bench/service/instruments.h"
#include "bench/service/stand_ins.h"
#include "client/campaign_file/campaign_file.h"

namespace sextant {
namespace {

constexpr int kVariables = 30;
constexpr int kLength = 100'000;

/// The variables are thicknesses along a beam, and every stress depends on each of them.
bool simulate_beam(const v1::Assignment& assignment, v1::Report& report) {
  const auto& x = assignment.point();
  const double mass = std::accumulate(x.begin(), x.end(), 0.0);
  (*report.mutable_outputs())["mass"] = mass;
  v1::NumberList& stress = (*report.mutable_lists())["stress"];
  for (int i = 0; i < kLength; ++i) {
    const double place = static_cast<double>(i) / kLength * (kVariables - 1);
    const int k = static_cast<int>(place);
    const double thickness = std::lerp(x[k], x[k + 1], place - k);
    stress.add_values((1.0 + 0.5 * std::sin(0.3 * place + 0.01 * mass)) / (thickness * thickness));
  }
  return true;
}

v1::CampaignSpec beam(Sandbox& sandbox) {
  std::string text = "[variables]\n";
  for (int k = 0; k < kVariables; ++k)
    text += fmt::format("x{} = {{ start = 2, min = 0.2, max = 10 }}\n", k);
  return read_campaign_file(
             sandbox.write(
                 "beam.toml",
                 text + fmt::format(
                            "[objective]\nminimize = 'mass'\n[constraints]\nstrength = 'stress <= "
                            "1'\n[simulation]\n"
                            "command = 'false'\n[solver]\nbatch = {0}\nmax_evaluations = {0}\n",
                            kVariables + 1)))
      .spec;
}

/// The time of the whole command, and the memory of the largest of its processes.
void print_cost_of_status(Sandbox& sandbox, const char* situation) {
  const double seconds =
      median_of(11, [&] { return seconds_of([&] { sandbox.must("sextant status valley"); }); });
  const std::string kilobytes = sandbox.must(
      R"(python3 -c "import os, resource as r; os.system('sextant status valley >/dev/null'); )"
      R"sh(print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)")sh");
  fmt::print("  status of a small campaign, {}: {:.2f} s, {:.0f} MB\n", situation, seconds,
             std::stod(kilobytes) / 1024);
}

}  // namespace

void measure_long_lists() {
  for (const int stored : {1000, 3000}) {
    Sandbox sandbox;
    sandbox.write("valley.toml", valley("echo height=VALUE", "max_evaluations = 20"));
    sandbox.must("sextant run valley.toml");
    Program& coordinator = sandbox.start("prlimit --as=1000000000 sextantd --lease 1h");
    if (!eventually([&] { return coordinator.error().find(" serves ") != std::string::npos; }))
      throw std::runtime_error("the coordinator does not start");
    Connection connection = connect(sandbox);
    const InstantWorker worker(sandbox, simulate_beam);
    // The method then has one round, and looks at the result of that.
    queue_points(connection, beam(sandbox), 1, stored);
    auto await_end = about<v1::GetStatusRequest>("beam");
    await_end.set_wait_seconds(60);
    v1::CampaignStatus status;
    while (status.name().empty() || status.state() == v1::CampaignStatus::STATE_RUNNING)
      status = connection.call(await_end);
    const double explaining =
        seconds_of([&] { connection.call(about<v1::ExplainCampaignRequest>("beam")); });
    fmt::print(
        "{} results with lists of {}, under a cap of 1 GB: {} after {:.0f} s in the method, and "
        "{:.0f} s for `best`; a peak of {:.0f} MB\n",
        status.imported() + status.evaluations(), kLength, status.reason(), status.method_seconds(),
        explaining, peak_megabytes(coordinator.pid()));
    print_cost_of_status(sandbox, "from this coordinator");
    coordinator.end_with(SIGTERM);
    print_cost_of_status(sandbox, "without one");
    fmt::print("  status of the large one, without one: {:.1f} s\n",
               seconds_of([&] { sandbox.must("sextant status beam"); }));
  }
}

}  // namespace sextant
