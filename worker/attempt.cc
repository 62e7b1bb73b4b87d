#include "worker/attempt.h"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <system_error>

#include "common/simulator/open_logs.h"
#include "common/simulator/results.h"
#include "common/simulator/run_folder.h"
#include "common/spec/list_outputs.h"
#include "common/text/encoding.h"
#include "worker/disk_faults.h"
#include "worker/earlier_folders.h"

namespace sextant {
namespace {

/// A backtrace fits the first. The second keeps 100,000 evaluations under a gigabyte.
constexpr std::size_t kTailAfterFailure = 16 << 10;
constexpr std::size_t kTailAfterSuccess = 4 << 10;

v1::Release release_of(const v1::Report& begun, const std::string& problem = {}) {
  v1::Release release;
  *release.mutable_lease() = begun.lease();
  if (begun.has_stdout_tail()) *release.mutable_traces() = begun;
  release.set_problem(to_utf8(problem));
  return release;
}

/// scancel and a machine's shutdown signal the simulation and the worker in no certain order.
/// How long to wait for the worker's own signal, before the simulation's end is taken as a result.
Seconds time_to_await_signal(const CommandEnd& end, double seconds, bool is_in_job) {
  constexpr int kShellStatusAfterTerm = 128 + SIGTERM;
  if (end.cause == CommandEnd::Cause::kShepherdSignalled) return Seconds(2);
  if (end.cause != CommandEnd::Cause::kByItself) return Seconds(0);
  if (end.exit.status == kShellStatusAfterTerm) return Seconds(2);
  if (!is_in_job) return Seconds(0);
  // A solver may take TERM as its cue to write what it has, and exit with 0.
  return end.succeeded() ? Seconds(std::min(0.05 * seconds, 2.0)) : Seconds(2);
}

/// Whether something outside has ended the simulation, however the simulation itself has put it.
bool was_interrupted(const CommandEnd& end, double seconds, Job& job, const Interrupt& interrupt) {
  if (end.cause == CommandEnd::Cause::kInterrupted) return true;
  const Seconds signal_wait = time_to_await_signal(end, seconds, job.exists());
  // SLURM is asked first, while a job that is pre-empted still has its grace time.
  const double ended_at = steady_time();
  if (job.may_have_been_signalled(seconds, interrupt)) return true;
  const Seconds left = signal_wait - Seconds(steady_time() - ended_at);
  return signal_wait.count() > 0 && interrupt.wait_for(std::max(left, Seconds(0)));
}

/// Not after a quick success, whose cost a sync would double.
bool is_worth_a_sync(const CommandEnd& end, double seconds) {
  constexpr double kQuickSeconds = 0.5;
  return !end.succeeded() || seconds > kQuickSeconds;
}

void read_result(const Case& one, const RunFiles& files, const CommandEnd& end,
                 v1::Report& report) {
  if (has_run_through(one, end)) {
    const Results results = read_results(one, files);
    report.mutable_outputs()->insert(results.outputs.begin(), results.outputs.end());
    *report.mutable_lists() = to_list_map(results.lists);
    for (const auto& [name, reading] : results.readings) {
      if (reading.table && reading.has_value())
        (*report.mutable_tables())[name] = reading.table->description;
    }
    report.set_failure(results.failure);
    if (end.succeeded() || results.failure.empty()) return;
  }
  report.set_failure(failure_of(one, end));
}

ShellCommand command_for(const Case& one, const v1::Assignment& assignment, const RunFiles& files,
                         const AttemptContext& context, std::vector<EarlierResult> after) {
  const v1::Lease& lease = assignment.lease();
  const Invocation invocation =
      prepare_run_folder(one, {.evaluation = lease.evaluation(),
                               .attempt = static_cast<int>(lease.attempt()),
                               .point = {assignment.point().begin(), assignment.point().end()},
                               .folder = files.folder,
                               .after = std::move(after)});
  const SlotResources resources =
      resources_of_slot(lease.slot(), context.slots, context.environment, context.cores);
  ShellCommand command{.text = invocation.command,
                       .folder = files.folder,
                       .environment = context.environment,
                       .cpus = resources.cpus};
  for (const auto& [name, value] : resources.variables) command.environment[name] = value;
  for (const auto& [name, value] : invocation.environment) command.environment[name] = value;
  if (one.simulation.has_timeout_seconds()) {
    command.timeout = Seconds(one.simulation.timeout_seconds());
  }
  return command;
}

struct SimulationEnd {
  bool has_result = false;
  /// Why the attempt is lost, if its design may be the cause. It counts towards max_attempts.
  std::string loss;
  std::optional<DiskFault> disk_fault;
};

/// Fills in as much of the report as there is to say.
SimulationEnd simulate(const Case& one, const v1::Assignment& assignment, const RunFiles& files,
                       AttemptContext& context, const Interrupt& interrupt, v1::Report& report) {
  FolderLock folder_lock(assignment, files, interrupt);
  if (interrupt.wait_for(Seconds(0))) return {};
  const EarlierFolders earlier(assignment, context.folders);
  ShellCommand command = command_for(one, assignment, files, context, earlier.results(report));
  const OpenLogs logs(files);
  command.output = logs.output().number();
  command.error = logs.error().number();
  command.held = &folder_lock.simulation_lock();

  DiskMonitor::Watch watch(context.disks, context.folders.campaign_folder_of(assignment));
  const double began = steady_time();
  const CommandEnd end = context.shepherds.run(command, &interrupt);
  report.set_seconds(steady_time() - began - end.suspended.count());
  const DiskRecord disk = watch.finish(is_worth_a_sync(end, report.seconds()));
  const bool is_interrupted = was_interrupted(end, report.seconds(), *context.job, interrupt);
  SimulationEnd simulation_end{
      .disk_fault =
          find_disk_fault(one, files.folder, assignment.lease().attempt(), disk, end.log_error)};
  // One that has not stopped at a failed write would go on from files that lack a part.
  if (simulation_end.disk_fault && (is_interrupted || end.succeeded()))
    folder_lock.make_next_attempt_start_afresh();
  if (!is_interrupted && end.cause == CommandEnd::Cause::kShepherdSignalled) {
    simulation_end.loss = "its sextant-shepherd was ended by a signal";
  } else if (!is_interrupted) {
    read_result(one, logs.readable_files(), end, report);
    earlier.check_after_simulation(report);
    if (folder_lock.was_replaced())
      simulation_end.loss = "its run folder was replaced while it ran";
    simulation_end.has_result = simulation_end.loss.empty() && !folder_lock.was_taken_over();
  }

  const bool has_succeeded = simulation_end.has_result && report.failure().empty();
  const std::size_t bytes = has_succeeded ? kTailAfterSuccess : kTailAfterFailure;
  *report.mutable_stdout_tail() = tail_of(logs.output(), bytes);
  *report.mutable_stderr_tail() = tail_of(logs.error(), bytes);
  return simulation_end;
}

/// What a simulation says on a full disk may be cut short, and says nothing about its design.
AttemptOutcome outcome_after(const DiskFault& fault, v1::Report report) {
  if (fault.last_attempt == 0 || report.lease().attempt() < fault.last_attempt)
    return release_of(report, fault.words);
  report.set_failure(to_utf8(fault.words));
  report.clear_outputs();
  report.clear_lists();
  return report;
}

}  // namespace

AttemptOutcome make_attempt(const v1::Assignment& assignment, AttemptContext& context,
                            const Interrupt& interrupt) {
  v1::Report report;
  *report.mutable_lease() = assignment.lease();
  try {
    const auto spec = context.specs.get(assignment, interrupt);
    if (!spec) return release_of(report);
    const RunFiles files = context.folders.create(assignment);
    report.set_folder(to_utf8(files.folder.string()));
    const CaseIndex index = spec->cases.find(assignment.lease().case_name()).value();
    const Case one = spec->cases.resolve(index);
    const SimulationEnd simulation_end =
        simulate(one, assignment, files, context, interrupt, report);
    if (!simulation_end.has_result) {
      v1::Release release = release_of(report);
      release.set_mishap(simulation_end.loss);
      return release;
    }
    if (simulation_end.disk_fault) return outcome_after(*simulation_end.disk_fault, report);
    if (report.failure().empty() && !spec->cases.dependents(index).empty())
      record_files_of(files.folder);
  } catch (const UnreachableInput& error) {
    if (context.job->exists()) return release_of(report, error.what());
    report.set_failure(to_utf8(error.what()));
  } catch (const InputError& error) {
    report.set_failure(to_utf8(error.what()));
  } catch (const std::system_error& error) {
    // No other worker would fare better with a command that has grown too long.
    if (error.code() != std::errc::argument_list_too_long) return release_of(report, error.what());
    report.set_failure("the command or its environment is too long; pass the values in a template");
  } catch (const std::exception& error) {
    return release_of(report, error.what());
  }
  return report;
}

}  // namespace sextant
