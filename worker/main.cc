// sextant-worker: runs the simulations that a coordinator hands out.

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "common/access/dial.h"
#include "common/os/log.h"
#include "common/os/shepherds.h"
#include "common/os/signals.h"
#include "common/spec/spec_version.h"
#include "common/state_folder/paths.h"
#include "common/text/command_line.h"
#include "common/text/job_warning.h"
#include "worker/job.h"
#include "worker/worker.h"

namespace sextant {
namespace {

/// Each busy slot takes a thread and a few descriptors.
constexpr std::uint32_t kMaxSlots = 10'000;

struct Arguments {
  std::filesystem::path folder;
  std::filesystem::path access;
  std::string run_folder;
  std::uint32_t slots = 1;
  std::string campaign;
  std::optional<Seconds> idle_timeout;
  std::optional<Seconds> connect_timeout;
  std::optional<Seconds> time_limit;
  std::optional<Seconds> warning;
  std::string pool;
  std::string job_type;
  pid_t client = 0;
};

void describe(CLI::App& app, Arguments& arguments) {
  add_folder_option(app, arguments.folder);
  add_access_option(app, arguments.access, "worker.access");
  app.add_option("--slots", arguments.slots, "Simulations at a time [default: 1]")
      ->type_name("N")
      ->check(CLI::Range(1U, kMaxSlots).description(""));
  app.add_option("--campaign", arguments.campaign, "Simulate only for this campaign [default: all]")
      ->type_name("NAME");
  app.add_option("--run-dir", arguments.run_folder, "Where run folders go [default: DIR/runs]")
      ->type_name("FOLDER");
  add_duration_option(app, "--idle-timeout", arguments.idle_timeout,
                      "End after this long without a simulation");
  add_duration_option(app, "--connect-timeout", arguments.connect_timeout,
                      "Fail if no coordinator answers this long after the start");
  add_duration_option(app, "--time-limit", arguments.time_limit,
                      "How long the worker may run. It starts no simulation that would not end in "
                      "time [default: until its SLURM job ends]");
  add_duration_option(
      app, "--job-warning", arguments.warning,
      "How long before its end SLURM signals the job's steps, if sbatch was given --signal");
  // Between Sextant's own programs.
  app.add_option("--pool", arguments.pool)->group("");
  app.add_option("--job-type", arguments.job_type)->group("");
  app.add_option("--for-client", arguments.client)->group("");
  app.footer("Example:\n  sextant-worker --slots 4");
}

v1::Hello identity_of(const Arguments& arguments) {
  // Several of SLURM's nodes may have one host name.
  const std::string host = to_utf8(environment_variable("SLURMD_NODENAME").value_or(host_name()));
  v1::Hello hello;
  hello.set_worker_id(random_id());
  hello.set_name(fmt::format("{}:{}", host, ::getpid()));
  hello.set_host(host);
  hello.set_process(process_identity());
  hello.set_slots(arguments.slots);
  hello.set_campaign(to_utf8(arguments.campaign));
  hello.set_pool(arguments.pool);
  hello.set_job_type(arguments.job_type);
  hello.set_job_id(environment_variable("SLURM_JOB_ID").value_or(""));
  hello.set_spec_version(kSpecVersion);
  return hello;
}

WorkerOptions options_of(const Arguments& arguments) {
  const std::filesystem::path folder = state_folder(arguments.folder);
  WorkerOptions options{.state_folder = folder,
                        .access_file = access_file(folder, Role::kWorker),
                        .runs_folder = runs_folder(folder),
                        .identity = identity_of(arguments),
                        .idle_timeout = arguments.idle_timeout,
                        .connect_timeout = arguments.connect_timeout};
  if (!arguments.access.empty()) {
    options.access_file = arguments.access;
    make_state_folder(folder);
  }
  if (!arguments.run_folder.empty())
    options.runs_folder = std::filesystem::absolute(arguments.run_folder);
  const double started = steady_time();
  options.job = std::make_shared<Job>(
      arguments.warning ? arguments.warning
                        : job_warning_of(environment_variable("SBATCH_SIGNAL").value_or("")));
  options.job->find_if_cluster_preempts();
  options.end_time = options.job->find_end();
  if (!options.end_time && arguments.time_limit)
    options.end_time = started + arguments.time_limit->count();
  return options;
}

/// As many of the wanted slots as the limit on open files allows.
std::uint32_t possible_slots(std::uint32_t wanted) {
  // A busy slot holds five, one more for a restartable simulation, and one for a moment.
  constexpr std::uint64_t kFilesOfSlot = 7;
  constexpr std::uint64_t kFilesOfWorker = 40;
  const std::uint64_t limit = allow_many_open_files();
  const auto slots = static_cast<std::uint32_t>(std::clamp<std::uint64_t>(
      (std::max(limit, kFilesOfWorker) - kFilesOfWorker) / kFilesOfSlot, 1, wanted));
  if (slots < wanted) {
    logging::warning(
        "it offers only {} of its {} slots, since it may open only {} files; raise "
        "`ulimit -Hn` to {}, or start several workers",
        slots, wanted, limit, kFilesOfWorker + kFilesOfSlot * wanted);
  }
  return slots;
}

int run(Arguments arguments) {
  if (arguments.client != 0) die_with_parent(arguments.client);
  logging::set_up({.is_quiet = arguments.client != 0});
  shepherd_program();  // Better to end now than to take designs and give them back.
  arguments.slots = possible_slots(arguments.slots);
  const WorkerOptions options = options_of(arguments);
  hold_stop_signals();
  silence_grpc();

  Worker worker(options);
  const StopSignals signals([&worker](int signal) {
    worker.leave(fmt::format("it was told to end ({})", name_of_stop_signal(signal)));
  });
  worker.wait();
  return kExitDone;
}

}  // namespace
}  // namespace sextant

int main(int argc, char** argv) {
  CLI::App app(
      "A worker: gets designs from the coordinator, simulates them, and sends back the results.",
      "sextant-worker");
  sextant::Arguments arguments;
  sextant::describe(app, arguments);
  return sextant::run_program(app, argc, argv, [&] { return sextant::run(arguments); });
}
