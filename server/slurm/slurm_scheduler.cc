#include "server/slurm/slurm_scheduler.h"

#include <fmt/format.h>
#include <re2/re2.h>
#include <unistd.h>

#include <map>
#include <system_error>

#include "common/os/shell.h"
#include "common/state_folder/copies.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/slurm/answers.h"
#include "server/slurm/environment.h"
#include "server/slurm/job_script.h"
#include "server/slurm/options.h"

namespace sextant {
namespace {

/// SLURM's own clients give up after some 10 s, and sbatch retries a busy controller for a while.
constexpr Seconds kCommandTimeLimit{60.0};

SchedulerFailure failure_of_command(const std::string& program, const Captured& captured) {
  using Kind = SchedulerFailure::Kind;
  constexpr int kExitNotFound = 127;
  std::string message = fmt::format("{}", fmt::join(split_words(printable(captured.error)), " "));
  if (message.empty()) message = fmt::format("{} {}", program, captured.end.describe());
  if (captured.end.cause != CommandEnd::Cause::kByItself) return {Kind::kNoAnswer, message};
  if (captured.end.exit.status == kExitNotFound)
    return {Kind::kNotInstalled, program + " is not in the coordinator's $PATH"};
  return {slurm::kind_of_failure(message), message};
}

SchedulerAnswer<std::string> run_command(const std::vector<std::string>& words,
                                         std::string_view input = {}) {
  Environment environment = slurm::command_environment(current_environment());
  if (words.front() == "squeue") environment["SLURM_TIME_FORMAT"] = "%s";
  try {
    const Captured captured = capture_shell({.text = program_call(words, environment),
                                             .environment = environment,
                                             .timeout = kCommandTimeLimit},
                                            input);
    if (captured.end.succeeded()) return captured.output;
    return failure_of_command(words.front(), captured);
  } catch (const std::system_error& error) {
    return SchedulerFailure{SchedulerFailure::Kind::kNoAnswer, error.what()};
  }
}

}  // namespace

std::string SlurmScheduler::script(const JobRequest& request) const {
  return slurm::job_script(request);
}

std::string SlurmScheduler::objection_to(const v1::SlurmSpec& resources) const {
  return slurm::objection_to_options(resources);
}

SchedulerAnswer<std::vector<std::string>> SlurmScheduler::node_addresses(
    const v1::SlurmSpec& resources) const {
  std::vector<std::string> words = {"sinfo", "--noheader", "--Node", "--format=%o"};
  if (!resources.partition().empty()) words.push_back("--partition=" + resources.partition());
  const SchedulerAnswer<std::string> answer = run_command(words);
  if (const auto* failure = std::get_if<SchedulerFailure>(&answer)) return *failure;
  const std::vector<std::string_view> addresses = split_words(std::get<std::string>(answer));
  return std::vector<std::string>(addresses.begin(), addresses.end());
}

SchedulerAnswer<std::string> SlurmScheduler::submit(const JobRequest& request) const {
  // The script's own lines yield to variables such as SBATCH_QOS, and the command line does not.
  std::vector<std::string> words = {"sbatch", "--parsable"};
  for (const slurm::Option& option : slurm::options_for(request))
    words.insert(words.end(), option.begin(), option.end());
  SchedulerAnswer<std::string> answer = run_command(words, script(request));
  const std::string* output = std::get_if<std::string>(&answer);
  if (output == nullptr) return answer;
  // "ID" or "ID;CLUSTER", among whatever a site's wrapper prints.
  if (std::string id; RE2::PartialMatch(*output, R"((?m)^\s*(\d+)\s*(?:;|$))", &id)) return id;
  return SchedulerFailure{SchedulerFailure::Kind::kRefused,
                          "sbatch gave no job id, but " + in_quotes(*output)};
}

SchedulerAnswer<std::vector<ListedJob>> SlurmScheduler::list(const PoolId& pool) const {
  // By name, since squeue takes an id that it has forgotten for an error.
  const SchedulerAnswer<std::string> answer =
      run_command({"squeue", "--noheader", "--all", "--federation", "--states=all",
                   fmt::format("--user={}", ::getuid()), "--name=" + pool.name,
                   fmt::format("--format={}", slurm::kListingFormat)});
  if (const auto* failure = std::get_if<SchedulerFailure>(&answer)) return *failure;
  // A copy of a state folder has the same pools as its original, but each job starts in its own.
  std::map<std::filesystem::path, bool> is_foreign;
  std::vector<ListedJob> jobs;
  for (slurm::ListingLine& line :
       slurm::parse_listing(std::get<std::string>(answer), unix_time())) {
    if (!is_foreign.contains(line.folder))
      is_foreign[line.folder] = is_copy_of(pool.state_folder, line.folder);
    if (!is_foreign[line.folder]) jobs.push_back(std::move(line.listed));
  }
  return jobs;
}

void SlurmScheduler::cancel(const std::vector<std::string>& job_ids) const {
  std::vector<std::string> words = {"scancel"};
  words.insert(words.end(), job_ids.begin(), job_ids.end());
  run_command(words);
}

}  // namespace sextant
