#include "worker/attempt.h"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <system_error>

#include "common/simulator/open_logs.h"
#include "common/simulator/results.h"
#include "common/simulator/run_folder.h"
#include "common/text/encoding.h"
#include "worker/job.h"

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
/// How long to wait for the worker's own signal, before the simulation's end is taken as a verdict.
Seconds time_to_doubt(const CommandEnd& end, double seconds, bool is_in_job) {
  constexpr int kShellStatusAfterTerm = 128 + SIGTERM;
  if (end.cause == CommandEnd::Cause::kShepherdSignalled) return Seconds(2);
  if (end.cause != CommandEnd::Cause::kByItself) return Seconds(0);
  if (end.exit.status == kShellStatusAfterTerm) return Seconds(2);
  if (!is_in_job) return Seconds(0);
  // A solver may take TERM as its cue to write what it has, and exit with 0.
  return end.succeeded() ? Seconds(std::min(0.05 * seconds, 2.0)) : Seconds(2);
}

/// All are, but for a quick success whose output ends as it should. A probe would double its cost.
bool is_worth_a_probe(const v1::Report& report) {
  constexpr double kQuickSeconds = 0.5;
  return !report.failure().empty() || report.seconds() > kQuickSeconds ||
         !report.stdout_tail().data().ends_with('\n');
}

void judge(const v1::CampaignSpec& spec, const RunFiles& files, const CommandEnd& end,
           v1::Report& report) {
  if (end.succeeded()) {
    const Results results = read_results(spec, files);
    report.mutable_outputs()->insert(results.outputs.begin(), results.outputs.end());
    report.set_failure(results.failure);
  } else {
    report.set_failure(failure_of(spec, end));
  }
}

ShellCommand command_for(const v1::CampaignSpec& spec, const v1::Assignment& assignment,
                         const RunFiles& files, const Workbench& bench) {
  const v1::Lease& lease = assignment.lease();
  const Invocation invocation =
      prepare_run_folder(spec, {.evaluation = lease.evaluation(),
                                .attempt = static_cast<int>(lease.attempt()),
                                .point = {assignment.point().begin(), assignment.point().end()},
                                .folder = files.folder});
  const Share share = share_of(lease.slot(), bench.slots, bench.environment, bench.cpus);
  ShellCommand command{.text = invocation.command,
                       .folder = files.folder,
                       .environment = bench.environment,
                       .cpus = share.cpus};
  for (const auto& [name, value] : share.variables) command.environment[name] = value;
  for (const auto& [name, value] : invocation.environment) command.environment[name] = value;
  if (spec.simulation().has_timeout_seconds()) {
    command.timeout = Seconds(spec.simulation().timeout_seconds());
  }
  return command;
}

struct Ending {
  bool has_verdict = false;
  /// As in a Release.
  std::string mishap;
};

/// Fills in the report, as far as the ending allows.
Ending simulate(const v1::CampaignSpec& spec, const v1::Assignment& assignment,
                const RunFiles& files, Workbench& bench, const Interrupt& interrupt,
                v1::Report& report) {
  Tenancy tenancy(assignment, files, interrupt);
  if (interrupt.wait_for(Seconds(0))) return {};
  ShellCommand command = command_for(spec, assignment, files, bench);
  const OpenLogs logs(files);
  command.output = logs.output().number();
  command.error = logs.error().number();
  command.held = &tenancy.simulation_lock();

  const double began = steady_time();
  const CommandEnd end = bench.shepherds.run(command, &interrupt);
  report.set_seconds(steady_time() - began);
  const Seconds doubt =
      time_to_doubt(end, report.seconds(), bench.environment.contains("SLURM_JOB_ID"));
  const bool is_interrupted = end.cause == CommandEnd::Cause::kInterrupted ||
                              (doubt.count() > 0 && interrupt.wait_for(doubt));
  Ending ending;
  if (!is_interrupted && end.cause == CommandEnd::Cause::kShepherdSignalled) {
    ending.mishap = "its sextant-shepherd was ended by a signal";
  } else if (!is_interrupted) {
    judge(spec, logs.readable_files(), end, report);
    if (tenancy.was_replaced()) ending.mishap = "its run folder was replaced while it ran";
    ending.has_verdict = ending.mishap.empty() && !tenancy.was_taken_over();
  }

  const bool has_succeeded = ending.has_verdict && report.failure().empty();
  const std::size_t bytes = has_succeeded ? kTailAfterSuccess : kTailAfterFailure;
  *report.mutable_stdout_tail() = tail_of(logs.output(), bytes);
  *report.mutable_stderr_tail() = tail_of(logs.error(), bytes);
  return ending;
}

}  // namespace

Verdict make_attempt(const v1::Assignment& assignment, Workbench& bench,
                     const Interrupt& interrupt) {
  std::filesystem::path folder;
  v1::Report report;
  *report.mutable_lease() = assignment.lease();
  try {
    const auto spec = bench.specs.get(assignment, interrupt);
    if (!spec) return release_of(report);
    const RunFiles files = bench.folders.make_room(assignment);
    folder = files.folder;
    report.set_folder(to_utf8(folder.string()));
    const Ending ending = simulate(*spec, assignment, files, bench, interrupt, report);
    if (!ending.has_verdict) {
      v1::Release release = release_of(report);
      release.set_mishap(ending.mishap);
      return release;
    }
  } catch (const InputError& error) {
    report.set_failure(to_utf8(error.what()));
  } catch (const std::system_error& error) {
    // No other worker would fare better with a command that has grown too long.
    if (error.code() != std::errc::argument_list_too_long) return release_of(report, error.what());
    report.set_failure("the command or its environment is too long; pass the values in a template");
  } catch (const std::exception& error) {
    return release_of(report, error.what());
  }
  // What a simulation says on a full disk may be cut short, and says nothing about its design.
  const std::string problem = is_worth_a_probe(report) ? writing_problem(folder) : "";
  if (problem.empty()) return report;
  if (!fills_disk(folder)) return release_of(report, problem);
  // Simulated again, it would only fill the disk again.
  report.set_failure(
      fmt::format("it has filled the disk, most of which is in {}", report.folder()));
  report.clear_outputs();
  return report;
}

}  // namespace sextant
