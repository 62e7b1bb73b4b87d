#include "client/check/check.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ranges>

#include "client/check/pinned_keys.h"
#include "common/os/memory.h"
#include "common/os/shell.h"
#include "common/simulator/open_logs.h"
#include "common/simulator/run_folder.h"
#include "common/spec/case_outputs.h"
#include "common/spec/conversion.h"
#include "common/spec/list_outputs.h"
#include "common/spec/responses.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::size_t kCheckTailBytes = 4096;

/// Fills in the run's ending, time, logs and results.
void execute(const Case& one, const Invocation& invocation, CheckedTask& run) {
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
  if (one.simulation.has_timeout_seconds()) {
    command.timeout = Seconds(one.simulation.timeout_seconds());
  }

  const double started = steady_time();
  const CommandEnd end = run_shell(command);
  run.seconds = steady_time() - started;
  run.ending = end.describe();
  run.stdout_tail = to_utf8(read_tail(logs.output(), kCheckTailBytes));
  run.stderr_tail = to_utf8(read_tail(logs.error(), kCheckTailBytes));
  run.results = read_results(one, logs.readable_files());
  run.entries = pinned_entries(one, logs.readable_files(), run.results.readings);
  if (!has_run_through(one, end) || (!end.succeeded() && !run.results.failure.empty()))
    run.results.failure = failure_of(one, end);
}

CheckedTask run_task(const Case& one, const AttemptInputs& inputs) {
  fmt::print(stderr, "Simulating in {}\n", inputs.folder.string());
  CheckedTask task{.case_name = one.own.name(), .folder = inputs.folder};
  try {
    const Invocation invocation = prepare_run_folder(one, inputs);
    task.command = invocation.command;
    execute(one, invocation, task);
  } catch (const InputError& error) {
    task.results.failure = error.what();
  }
  return task;
}

/// Adds what a task has given to what its design has.
void merge(const Case& one, const CheckedTask& task, CheckRun& run) {
  const std::string& case_name = task.case_name;
  const Results& own = task.results;
  for (const auto& [name, value] : own.outputs)
    run.results.outputs[qualified_name(case_name, name)] = value;
  for (const auto& [name, list] : own.lists)
    run.results.lists[qualified_name(case_name, name)] = list;
  for (const auto& [name, reading] : own.readings) {
    if (!case_name.empty() && reading.is_absent && !one.needed_outputs.contains(name)) continue;
    run.results.readings[qualified_name(case_name, name)] = reading;
  }
  for (const std::string& name : one.used_outputs) {
    const std::string qualified = qualified_name(case_name, name);
    if (one.needed_outputs.contains(name) || run.results.readings.contains(qualified))
      run.used_outputs.push_back(qualified);
  }
  if (!own.failure.empty()) run.results.failure = failure_in_case(case_name, own.failure);
}

v1::Evaluation as_stored(const Results& results) {
  v1::Evaluation stored;
  stored.mutable_outputs()->insert(results.outputs.begin(), results.outputs.end());
  *stored.mutable_lists() = to_list_map(results.lists);
  return stored;
}

/// Puts the outputs of the cases together, as a coordinator would.
void assemble_design(const Cases& cases, CheckRun& run) {
  std::vector<v1::Evaluation> stored(cases.size());
  std::vector<const v1::Evaluation*> results(cases.size());
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    run.design.add_tasks()->set_case_name(cases.name(index));
    run.design.mutable_tasks()->rbegin()->set_status(v1::Task::STATUS_NOT_RUN);
  }
  for (const CheckedTask& task : run.tasks) {
    const CaseIndex index = cases.find(task.case_name).value();
    results[index] = &(stored[index] = as_stored(task.results));
    v1::Task& shown = *run.design.mutable_tasks(static_cast<int>(index));
    shown.set_status(task.results.failure.empty() ? v1::Task::STATUS_OK : v1::Task::STATUS_FAILED);
    shown.set_failure(task.results.failure);
    shown.set_seconds(task.seconds);
    shown.set_folder(to_utf8(task.folder.string()));
    if (!task.results.failure.empty()) run.design.set_failed_case(task.case_name);
  }
  const bool is_complete = run.tasks.size() == cases.size() && run.results.failure.empty();
  if (const auto too_large = add_case_outputs(cases, results, is_complete, run.design))
    run.results.failure = failure_in_case(cases.name(*too_large), too_many_numbers());
}

CheckRun run_design(const Check& check, const Cases& cases, const std::vector<CaseIndex>& order,
                    const AttemptInputs& of_design) {
  CheckRun run{.folder = of_design.folder};
  std::map<CaseIndex, EarlierResult> earlier;
  for (const CaseIndex index : order) {
    const Case one = cases.resolve(index);
    AttemptInputs inputs = of_design;
    if (cases.are_named()) inputs.folder /= cases.name(index) + ".1";
    for (const CaseIndex each : cases.after(index)) inputs.after.push_back(earlier.at(each));
    const CheckedTask& task = run.tasks.emplace_back(run_task(one, inputs));
    earlier[index] = {task.case_name, task.folder, task.results.outputs, task.results.lists};
    merge(one, task, run);
    if (!run.results.failure.empty()) break;
  }
  if (cases.are_named()) {
    assemble_design(cases, run);
  } else {
    run.design = as_stored(run.results);
  }
  if (!run.results.failure.empty() || order.size() < cases.size()) return run;
  run.design.mutable_point()->Assign(check.point.begin(), check.point.end());
  run.design.set_status(v1::Evaluation::STATUS_OK);
  add_responses(*check.definition, run.design);
  run.results.failure = run.design.failure();
  return run;
}

/// The named cases and those for which they wait, in an order in which they can run.
std::vector<CaseIndex> cases_to_run(const CheckedSpec& campaign,
                                    const std::vector<std::string>& names) {
  const Cases& cases = campaign.definition->cases;
  std::vector<bool> is_wanted(cases.size(), names.empty());
  for (const std::string& name : names) {
    const std::optional<CaseIndex> index = cases.find(composed(name));
    if (!index) {
      throw std::invalid_argument(fmt::format("--case: there is no case {}; {}", in_quotes(name),
                                              cases.are_named()
                                                  ? did_you_mean(name, case_names(campaign.spec))
                                                  : "the file has no [cases]"));
    }
    is_wanted[*index] = true;
  }
  for (const CaseIndex index : std::views::reverse(cases.order())) {
    for (const CaseIndex each : cases.after(index))
      is_wanted[each] = is_wanted[each] || is_wanted[index];
  }
  std::vector<CaseIndex> order = cases.order();
  std::erase_if(order, [&](CaseIndex index) { return !is_wanted[index]; });
  return order;
}

void check_size(double memory, Check& check) {
  const Definition& definition = *check.definition;
  std::vector<Responses> results;
  auto computed = definition.responses_of(check.runs.back().design);
  if (auto* responses = std::get_if<Responses>(&computed)) results.push_back(std::move(*responses));
  check.round_cost = estimate_round_cost(definition.problem(), definition.settings, results);
  if (check.round_cost.bytes > memory)
    check.lack_of_memory = lack_of_memory(definition, {.round = check.round_cost}, memory);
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

Check run_check(const CheckedSpec& campaign, const CheckOptions& options) {
  const std::vector<CaseIndex> order = cases_to_run(campaign, options.cases);
  const double memory = usable_memory();
  // Not the definition's, whose spec lacks the contents of its files.
  const Cases cases(campaign.spec);
  Check check{.definition = campaign.definition,
              .point = starting_point(campaign.definition->problem())};
  const auto folder = std::filesystem::absolute(options.parent / ("sextant-check-" + random_hex(4)))
                          .lexically_normal();
  // Others can look into the temporary folder, and a design may be confidential.
  std::filesystem::create_directories(folder);
  std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
  for (int number = 1; number <= options.repeats; ++number) {
    const AttemptInputs inputs{
        .evaluation = number, .point = check.point, .folder = folder / std::to_string(number)};
    check.runs.push_back(run_design(check, cases, order, inputs));
    if (check.has_failed()) break;
  }
  check_size(memory, check);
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
