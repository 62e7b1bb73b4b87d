// sextant-service-bench [idle|latency|xargs|shells|scale|history]...
//
// Measures the real programs on loopback, with their state under $TMPDIR. docs/reliability.md has
// the figures.

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <deque>
#include <map>
#include <random>
#include <thread>

#include "client/campaign_file/campaign_file.h"
#include "client/connection.h"
#include "proto/dial.h"
#include "tests/harness/sandbox.h"
#include "worker/link.h"

namespace sextant {
namespace {

double seconds_of(const std::function<void()>& work) {
  const double began = steady_time();
  work();
  return steady_time() - began;
}

double median_of(int repeats, const std::function<double()>& measure) {
  std::vector<double> values(repeats);
  std::ranges::generate(values, measure);
  std::ranges::sort(values);
  return values[values.size() / 2];
}

double peak_megabytes(pid_t pid) {
  const std::string status = read_file(fmt::format("/proc/{}/status", pid));
  return std::atof(status.substr(status.find("VmHWM:") + std::size("VmHWM")).c_str()) / 1024;
}

double cpu_seconds(pid_t pid) {
  clockid_t clock{};
  timespec time{};
  ::clock_getcpuclockid(pid, &clock);
  ::clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

Connection connect(const Sandbox& sandbox) {
  return {{.folder = sandbox.path() / "sextant-data"}, Need::kRunningCoordinator};
}

/// Rosenbrock's function in eight variables, which keeps the method busy. It is a formula, so the
/// simulation has nothing to do but print `zero`.
std::string valley(const std::string& command, const std::string& solver) {
  std::string variables = "x0 = { start = -1.2 }\n";
  std::string objective = "zero";
  for (int i = 1; i < 8; ++i) {
    variables += fmt::format("x{} = {{ start = {} }}\n", i, i % 2 == 0 ? -1.2 : 1.0);
    objective += fmt::format(" + 100 * (x{0} - x{1}^2)^2 + (1 - x{1})^2", i, i - 1);
  }
  return fmt::format(
      "[variables]\n{}[objective]\nminimize = '{}'\n[simulation]\ncommand = '{}'\n[solver]\n{}\n",
      variables, objective, command, solver);
}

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
        fmt::format("yes {:.<79} | head -c {}; echo; echo zero=0", "talk", bytes);
    sandbox.write("valley.toml", valley(flood, "max_evaluations = 1"));
    sandbox.must("sextant submit valley.toml --fresh --wait");
    fmt::print("after a simulation that prints {}B: {:.1f} MB\n", bytes, peak_megabytes(worker));
  }
}

/// By the simulations' own clocks, from the last line of one to the first of the next.
void measure_latency() {
  Sandbox sandbox;
  sandbox.write("valley.toml", valley("date +began=%s.%N; echo zero=0; date +ended=%s.%N",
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
  sandbox.write("valley.toml",
                valley("echo zero=0", "batch = 16\nmax_evaluations = 1000\ntolerance = 1e-12"));
  Json status;
  const double ours = median_of(5, [&] {
    const double seconds = seconds_of([&] {
      status =
          sandbox.run("sextant run valley.toml --workers 2 --json --dir " + random_hex(4)).json();
    });
    return seconds - status["method_seconds"].get<double>();
  });
  const std::string xargs =
      fmt::format("seq {} | xargs -P 2 -n 1 sh -c 'echo zero=0'", status["evaluations"].dump());
  const double theirs = median_of(5, [&] { return seconds_of([&] { sandbox.must(xargs); }); });
  fmt::print(
      "{} instant simulations: sextant run {:.2f} s without the method's time, xargs {:.2f} s; "
      "{:.1f} times\n",
      status["evaluations"].dump(), ours, theirs, ours / theirs);
}

/// No method proposes 100,000 points in minutes. So they are imported as failures and retried,
/// which sends each through queue, worker and store as any other point goes.
void queue_points(Connection& connection, const v1::CampaignSpec& spec, int first, int count) {
  v1::ImportEvaluationsRequest import;
  *import.mutable_spec() = spec;
  auto retry = about<v1::RetryRequest>(spec.name());
  for (int id = first; id < first + count; ++id) {
    v1::ImportedEvaluation& evaluation = *import.add_evaluations();
    evaluation.mutable_point()->Resize(spec.variables_size(), id);
    evaluation.set_failure("not run yet");
    retry.add_ids(id);
  }
  connection.call(import);
  connection.call(retry);
}

/// The first point never ends, so the round does not, and the method is never asked.
v1::CampaignSpec endless_round(Sandbox& sandbox) {
  return read_campaign_file(sandbox.write(
      "valley.toml", valley("[ $SEXTANT_EVALUATION != 1 ] || sleep 1d; echo zero=0", "")));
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

void measure_real_workers() {
  constexpr int kPoints = 5000;
  Sandbox sandbox;
  const Program& coordinator = sandbox.start_coordinator();
  for (int i = 0; i < 20; ++i) sandbox.start_worker("--slots 50");
  Connection connection = connect(sandbox);
  queue_points(connection, endless_round(sandbox), 1, kPoints);
  work_off(connection, coordinator);
  const std::string xargs = fmt::format("seq {} | xargs -P 1000 -n 1 sh -c 'echo zero=0'", kPoints);
  fmt::print("xargs: {:.0f} commands a second\n",
             kPoints / seconds_of([&] { sandbox.must(xargs); }));
}

/// Has a connection of its own, and answers at once. Starting processes would take all of a small
/// machine, and hide what the coordinator can do.
class InstantWorker {
 public:
  explicit InstantWorker(const Sandbox& sandbox)
      : link_(sandbox.path() / "sextant-data/worker.access",
              {.on_open = [this](auto session) { greet(std::move(session)); },
               .on_message = [this](const auto& message) { answer(message); },
               .on_break = [](const auto& /*cause*/) {}}) {}

 private:
  void greet(std::shared_ptr<Session> session) {
    session_ = std::move(session);
    v1::WorkerMessage message;
    message.mutable_hello()->set_worker_id(id_);
    message.mutable_hello()->set_slots(1);
    session_->send(message);
  }

  void answer(const v1::CoordinatorMessage& received) {
    if (received.assignment().lease().evaluation() <= 1) return;
    v1::WorkerMessage message;
    v1::Report& report = *message.mutable_report();
    *report.mutable_lease() = received.assignment().lease();
    for (const char* name : {"zero", "lift", "drag", "mass"}) (*report.mutable_outputs())[name] = 0;
    report.mutable_stdout_tail()->mutable_data()->resize(500, '.');
    session_->send(message);
  }

  std::int64_t id_ = random_id();
  std::shared_ptr<Session> session_;
  Link link_;
};

void measure_scale() {
  constexpr int kWorkers = 1000;
  constexpr int kStep = 10'000;
  constexpr int kTotal = 100'000;
  Sandbox sandbox;
  Program& coordinator = sandbox.start_coordinator("--lease 1h");
  Connection connection = connect(sandbox);
  std::deque<InstantWorker> workers;
  for (int i = 0; i < kWorkers; ++i) workers.emplace_back(sandbox);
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

/// Earlier results that lie all over the valley, and so leave the method its work.
void import_results(Connection& connection, const v1::CampaignSpec& spec, int count) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-2.0, 2.0);
  v1::ImportEvaluationsRequest import;
  *import.mutable_spec() = spec;
  for (int i = 0; i < count; ++i) {
    v1::ImportedEvaluation& evaluation = *import.add_evaluations();
    for (int k = 0; k < spec.variables_size(); ++k) evaluation.add_point(coordinate(random));
    (*evaluation.mutable_outputs())["zero"] = 0.0;
  }
  connection.call(import);
}

/// With all that an evaluation costs: the default method, the store, a worker and a shell.
void measure_history() {
  for (const char* solver : {"batch = 1", "batch = 8\nasynchronous = true"}) {
    for (const int stored : {10'000, 100'000}) {
      Sandbox sandbox;
      const auto file = sandbox.write(
          "valley.toml",
          valley("echo zero=0",
                 fmt::format("{}\nmax_evaluations = 300\ntolerance = 1e-12", solver)));
      const Program& coordinator = sandbox.start_coordinator();
      sandbox.start_worker("--slots 8");
      Connection connection = connect(sandbox);
      import_results(connection, read_campaign_file(file), stored);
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

}  // namespace
}  // namespace sextant

int main(int argc, char** argv) {
  const std::map<std::string, void (*)()> measures = {
      {"idle", sextant::measure_idle_worker},    {"latency", sextant::measure_latency},
      {"xargs", sextant::measure_against_xargs}, {"shells", sextant::measure_real_workers},
      {"scale", sextant::measure_scale},         {"history", sextant::measure_history}};
  std::vector<std::string> names(argv + 1, argv + argc);
  if (names.empty()) names = {"idle", "latency", "xargs", "shells", "scale", "history"};
  if (!std::ranges::all_of(names, [&](const auto& name) { return measures.contains(name); })) {
    std::fputs("usage: sextant-service-bench [idle|latency|xargs|shells|scale|history]...\n",
               stderr);
    return 2;
  }
  sextant::allow_many_open_files();
  sextant::silence_grpc();
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  for (const std::string& name : names) measures.at(name)();
}
