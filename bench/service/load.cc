#include "bench/service/load.h"

#include <fmt/format.h>

#include <array>
#include <csignal>
#include <deque>
#include <random>
#include <thread>

#include "bench/service/instruments.h"
#include "bench/service/stand_ins.h"
#include "client/campaign_file/campaign_file.h"

namespace sextant {
namespace {

/// The first point never ends, so the round does not, and the method is never asked.
v1::CampaignSpec endless_round(Sandbox& sandbox) {
  return read_campaign_file(
             sandbox.write(
                 "valley.toml",
                 valley("[ $SEXTANT_EVALUATION != 1 ] || sleep 1d; echo height=VALUE", "")))
      .spec;
}

/// Prints a row for the time in which the queue is worked off.
void work_off(Connection& connection, const Program& coordinator) {
  const auto ask_status = [&] { return connection.call(about<v1::GetStatusRequest>("valley")); };
  const auto pending = [](const auto& status) { return status.queued() + status.running() - 1; };
  v1::CampaignStatus status = ask_status();
  const auto count = static_cast<double>(pending(status));
  const double cpu_before = cpu_seconds(coordinator.pid());
  const double seconds = seconds_of([&] {
    for (; pending(status) > 0; status = ask_status()) std::this_thread::sleep_for(Seconds(0.05));
  });
  fmt::print(
      "{:6} stored, {} slots: {:4.0f} evaluations a second, {:.3f} ms of the coordinator's CPU "
      "each\n",
      status.imported(), status.slots(), count / seconds,
      1e3 * (cpu_seconds(coordinator.pid()) - cpu_before) / count);
}

bool give_zeros_but_for_the_first(const v1::Assignment& assignment, v1::Report& report) {
  for (const char* name : {"height", "lift", "drag", "mass"}) (*report.mutable_outputs())[name] = 0;
  return assignment.lease().evaluation() > 1;
}

/// Earlier results that lie all over the valley, and so leave the method its work.
void import_results(Connection& connection, const v1::CampaignSpec& spec, int count) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-2.0, 2.0);
  v1::ImportEvaluationsRequest import;
  *import.mutable_spec() = spec;
  for (int i = 0; i < count; ++i) {
    v1::ImportedEvaluation& evaluation = *import.add_evaluations();
    for (int k = 0; k < spec.variables_size(); ++k) evaluation.add_point(coordinate(random));
    (*evaluation.mutable_outputs())["height"] = height_of_valley(
        {evaluation.point().data(), static_cast<std::size_t>(evaluation.point_size())});
  }
  connection.call(import);
}

}  // namespace

void measure_real_workers() {
  constexpr int kPoints = 5000;
  Sandbox sandbox;
  const Program& coordinator = sandbox.start_coordinator();
  for (int i = 0; i < 20; ++i) sandbox.start_worker("--slots 50");
  Connection connection = connect(sandbox);
  queue_points(connection, endless_round(sandbox), 1, kPoints);
  work_off(connection, coordinator);
  const std::string xargs =
      fmt::format("seq {} | xargs -P 1000 -n 1 sh -c 'echo height=0'", kPoints);
  fmt::print("xargs: {:.0f} commands a second\n",
             kPoints / seconds_of([&] { sandbox.must(xargs); }));
}

void measure_scale() {
  constexpr int kWorkers = 1000;
  constexpr int kStep = 10'000;
  constexpr int kTotal = 100'000;
  Sandbox sandbox;
  Program& coordinator = sandbox.start_coordinator("--lease 1h");
  Connection connection = connect(sandbox);
  std::deque<InstantWorker> workers;
  for (int i = 0; i < kWorkers; ++i) workers.emplace_back(sandbox, give_zeros_but_for_the_first);
  const auto await_workers = [&] {
    if (!eventually(
            [&] { return connection.call(v1::ListWorkersRequest()).workers_size() == kWorkers; })) {
      throw std::runtime_error("the workers do not connect");
    }
  };
  await_workers();
  for (int stored = 0; stored < kTotal; stored += kStep) {
    queue_points(connection, endless_round(sandbox), stored + 1, kStep);
    work_off(connection, coordinator);
  }
  const auto ask_status = [&] { connection.call(about<v1::GetStatusRequest>("valley")); };
  fmt::print("results in the store: {}\n",
             sandbox.query("SELECT count(*) FROM evaluations WHERE status = 2"));
  fmt::print("coordinator: {:.0f} MB at most\n", peak_megabytes(coordinator.pid()));
  fmt::print("status: {:.1f} ms as a call, {:.0f} ms as a command\n",
             1e3 * median_of(21, [&] { return seconds_of(ask_status); }),
             1e3 * median_of(21, [&] {
               return seconds_of([&] { sandbox.must("sextant status valley"); });
             }));
  coordinator.end_with(SIGKILL);
  fmt::print("restart after SIGKILL: {:.2f} s\n", seconds_of([&] { sandbox.start_coordinator(); }));
  fmt::print("all workers back after a further {:.2f} s\n", seconds_of([&] {
               connection.reconnect();
               await_workers();
             }));
}

void measure_restart_under_many_workers() {
  constexpr int kWorkers = 2000;
  // Each has some twenty threads and processes.
  if (std::stoi(read_file("/proc/sys/kernel/pid_max")) < 25 * kWorkers)
    return fmt::print("{} workers need a kernel.pid_max of {}\n", kWorkers, 25 * kWorkers);
  Sandbox sandbox;
  // Half of the simulations sleep until the coordinator is dead, and half until it is back.
  std::array<Program*, 2> gates{};
  for (const int half : {0, 1})
    gates[half] = &sandbox.start(fmt::format("flock -F gate{} sleep 1d", half));
  const auto file =
      sandbox.write("valley.toml", valley("cd \"$SEXTANT_CAMPAIGN_DIR\"; echo >>ran; flock -s "
                                          "gate$((SEXTANT_EVALUATION % 2)) echo height=VALUE",
                                          "max_evaluations = 1"));
  Program& first = sandbox.start_coordinator();
  Connection connection = connect(sandbox);
  const auto await = [](const std::function<bool()>& holds) {
    return seconds_of([&] {
      while (!holds()) std::this_thread::sleep_for(Seconds(0.5));
    });
  };
  queue_points(connection, read_campaign_file(file).spec, 1, kWorkers);
  // They stand for other machines, and so must not take the coordinator's processor.
  sandbox.start(fmt::format(
      "chrt --idle 0 sh -c 'for i in $(seq {}); do sextant-worker 2>/dev/null & done; wait'",
      kWorkers));
  fmt::print("{} workers simulate after {:.0f} s; ", kWorkers,
             await([&] { return sandbox.lines("ran").size() == kWorkers; }));
  fmt::print("the coordinator has {:.0f} MB\n", peak_megabytes(first.pid()));
  connection.call(about<v1::PauseRequest>("valley"));

  first.end_with(SIGKILL);
  gates[0]->end_with(SIGKILL);
  await([&] { return std::stoi(sandbox.must("ls sextant-data/spool | wc -l")) >= kWorkers / 10; });
  pid_t second = 0;
  fmt::print("restart after SIGKILL: {:.1f} s\n",
             seconds_of([&] { second = sandbox.start_coordinator().pid(); }));
  connection.reconnect();
  fmt::print("all workers back after a further {:.0f} s\n", await([&] {
               return std::ranges::count(connection.call(v1::ListWorkersRequest()).workers(), true,
                                         &v1::WorkerStatus::connected) == kWorkers;
             }));
  gates[1]->end_with(SIGKILL);
  await([&] { return connection.call(about<v1::GetStatusRequest>("valley")).running() == 0; });
  fmt::print("{} results stored of {} simulations; the coordinator has {:.0f} MB\n",
             sandbox.query("SELECT count(*) FROM evaluations WHERE status = 2"),
             sandbox.lines("ran").size(), peak_megabytes(second));
}

void measure_history() {
  for (const char* solver : {"batch = 1", "batch = 8\nasynchronous = true"}) {
    for (const int stored : {10'000, 100'000}) {
      Sandbox sandbox;
      const auto file = sandbox.write(
          "valley.toml",
          valley("echo height=VALUE",
                 fmt::format("{}\nmax_evaluations = 300\ntolerance = 1e-12", solver)));
      const Program& coordinator = sandbox.start_coordinator();
      sandbox.start_worker("--slots 8");
      Connection connection = connect(sandbox);
      import_results(connection, read_campaign_file(file).spec, stored);
      const double cpu_before = cpu_seconds(coordinator.pid());
      v1::CampaignStatus status = connection.call(about<v1::ResumeRequest>("valley"));
      auto await_end = about<v1::GetStatusRequest>("valley");
      await_end.set_wait_seconds(60);
      const double seconds = seconds_of([&] {
        while (status.state() == v1::CampaignStatus::STATE_RUNNING)
          status = connection.call(await_end);
      });
      const double each = 1e3 / static_cast<double>(status.evaluations());
      fmt::print(
          "{:6} stored, {} at a time: {:.1f} ms an evaluation, {:.1f} ms of the coordinator's CPU, "
          "{:.1f} ms in the method; {:.0f} MB\n",
          stored, status.batch(), each * seconds,
          each * (cpu_seconds(coordinator.pid()) - cpu_before), each * status.method_seconds(),
          peak_megabytes(coordinator.pid()));
    }
  }
}

void measure_large_inputs() {
  constexpr int kFetchingWorkers = 32;
  Sandbox sandbox;
  sandbox.must("mkdir mesh && for i in 1 2 3 4; do head -c 15M /dev/urandom >mesh/$i; done");
  std::string campaign = valley(
      "echo height=VALUE", fmt::format("batch = {0}\nmax_evaluations = {0}", kFetchingWorkers));
  campaign.insert(campaign.find("[solver]"), "files = ['mesh']\nkeep = 'none'\n");
  sandbox.write("valley.toml", campaign);
  const pid_t coordinator = sandbox.start_coordinator().pid();
  sandbox.must("sextant submit valley.toml");
  const double before = peak_megabytes(coordinator);
  for (int i = 0; i < kFetchingWorkers; ++i) sandbox.start("sextant-worker");
  sandbox.await_end("valley");
  fmt::print(
      "with 60 MiB of files: a peak of {:.0f} MB after the submission, and of {:.0f} MB after {} "
      "workers have started\n",
      before, peak_megabytes(coordinator), kFetchingWorkers);
}

}  // namespace sextant
