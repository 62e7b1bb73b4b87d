#include "client/check/check.h"

#include <fmt/core.h>

#include <cmath>

#include "common/os/shell.h"
#include "common/simulator/open_logs.h"
#include "common/simulator/run_folder.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

constexpr std::size_t kCheckTailBytes = 4096;

/// Fills in the run's ending, time, logs and results.
void execute(const v1::CampaignSpec& spec, const Invocation& invocation, CheckRun& run) {
  const OpenLogs logs(run_files_in(run.folder));
  ShellCommand command{.text = invocation.command,
                       .folder = run.folder,
                       .output = logs.output().number(),
                       .error = logs.error().number()};
  // As under a worker with one slot.
  command.environment["SEXTANT_SLOT"] = "0";
  command.environment["SEXTANT_SLOTS"] = "1";
  command.environment["SEXTANT_CPUS"] = std::to_string(usable_cpus().size());
  for (const auto& [name, value] : invocation.environment) command.environment[name] = value;
  if (spec.simulation().has_timeout_seconds()) {
    command.timeout = Seconds(spec.simulation().timeout_seconds());
  }

  const double started = steady_time();
  const CommandEnd end = run_shell(command);
  run.seconds = steady_time() - started;
  run.ending = end.describe();
  run.stdout_tail = to_utf8(read_tail(logs.output(), kCheckTailBytes));
  run.stderr_tail = to_utf8(read_tail(logs.error(), kCheckTailBytes));
  run.results = read_results(spec, logs.readable_files());
  if (!has_run_through(spec, end) || (!end.succeeded() && !run.results.failure.empty()))
    run.results.failure = failure_of(spec, end);
}

CheckRun run_once(const v1::CampaignSpec& spec, const Formulation& formulation,
                  const AttemptInputs& inputs) {
  CheckRun run{.folder = inputs.folder};
  try {
    const Invocation invocation = prepare_run_folder(spec, inputs);
    run.command = invocation.command;
    execute(spec, invocation, run);
  } catch (const InputError& error) {
    run.results.failure = error.what();
  }
  if (!run.results.failure.empty()) return run;
  const auto responses =
      formulation.responses(inputs.point, run.results.outputs, run.results.lists);
  if (const auto* undefined = std::get_if<Undefined>(&responses)) {
    run.results.failure = undefined->reason;
  } else {
    run.responses = std::get<Responses>(responses);
  }
  return run;
}

/// A number counts as a list of one, and an output that is missing as an empty one.
std::vector<double> values_in(const Results& results, const std::string& name) {
  if (results.outputs.contains(name)) return {results.outputs.at(name)};
  return results.lists.contains(name) ? results.lists.at(name) : std::vector<double>();
}

/// Of a list, it is pooled over the elements. None unless each run has as many values.
std::optional<double> deviation_of(const std::vector<CheckRun>& runs, const std::string& name) {
  const std::vector<double> first = values_in(runs.front().results, name);
  // Sums of differences from the first value are exactly zero where all values are the same.
  std::vector<double> sums(first.size());
  double squares = 0.0;
  for (const CheckRun& run : runs) {
    const std::vector<double> values = values_in(run.results, name);
    if (values.empty() || values.size() != first.size()) return std::nullopt;
    for (std::size_t i = 0; i < values.size(); ++i) {
      sums[i] += values[i] - first[i];
      squares += std::pow(values[i] - first[i], 2);
    }
  }
  const auto count = static_cast<double>(runs.size());
  for (const double sum : sums) squares -= sum * sum / count;
  return std::sqrt(squares / (count - 1) / static_cast<double>(first.size()));
}

}  // namespace

Check run_check(const CheckedSpec& campaign, int repeats, const std::filesystem::path& parent) {
  const Formulation& formulation = campaign.definition->formulation;
  Check check{.definition = campaign.definition, .point = starting_point(formulation.problem())};
  const auto folder =
      std::filesystem::absolute(parent / ("sextant-check-" + random_hex(4))).lexically_normal();
  // Others can look into the temporary folder, and a design may be confidential.
  std::filesystem::create_directories(folder);
  std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
  for (int number = 1; number <= repeats; ++number) {
    const AttemptInputs inputs{
        .evaluation = number, .point = check.point, .folder = folder / std::to_string(number)};
    fmt::print(stderr, "Simulating in {}\n", inputs.folder.string());
    check.runs.push_back(run_once(campaign.spec, formulation, inputs));
    if (check.has_failed()) break;
  }
  return check;
}

Outputs scatter_of(const Check& check) {
  Outputs scatter;
  if (check.runs.size() < 2 || check.has_failed()) return scatter;
  for (const auto& [name, reading] : check.runs.front().results.readings) {
    if (const std::optional<double> deviation = deviation_of(check.runs, name))
      scatter[name] = *deviation;
  }
  return scatter;
}

}  // namespace sextant
