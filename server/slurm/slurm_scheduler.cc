#include "server/slurm/slurm_scheduler.h"

#include <fmt/ranges.h>
#include <re2/re2.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <system_error>

#include "common/os/shell.h"
#include "common/state_folder/copies.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/slurm/answers.h"
#include "server/slurm/environment.h"
#include "server/slurm/job_script.h"
#include "server/slurm/options.h"
#include "server/slurm/reasons.h"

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

/// `cluster` is as SlurmSpec.cluster.
SchedulerAnswer<std::string> run_command(const std::string& cluster, std::vector<std::string> words,
                                         std::string_view input = {}) {
  Environment environment = slurm::command_environment(current_environment());
  if (const std::string chosen = slurm::chosen_cluster(cluster); !chosen.empty()) {
    // A site's wrappers may insist on the option, and the job inherits the variable.
    words.insert(words.begin() + 1, "--clusters=" + chosen);
    environment["SLURM_CLUSTERS"] = chosen;
  }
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

std::vector<std::string> squeue_of_user(const std::string& states, std::string_view format) {
  return {"squeue",
          "--noheader",
          "--all",
          "--federation",
          "--states=" + states,
          fmt::format("--user={}", ::getuid()),
          fmt::format("--format={}", format)};
}

/// Adds the jobs that an option of squeue picks, as far as `is_wanted` holds of their folders.
template <typename Predicate>
std::optional<SchedulerFailure> add_listed_jobs(const PoolId& pool, const std::string& option,
                                                const Predicate& is_wanted,
                                                std::vector<ListedJob>& jobs) {
  std::vector<std::string> words = squeue_of_user("all", slurm::kListingFormat);
  words.push_back(option);
  const SchedulerAnswer<std::string> answer = run_command(pool.cluster, words);
  if (const auto* failure = std::get_if<SchedulerFailure>(&answer)) {
    const bool is_forgotten = failure->message.find("Invalid job id") != std::string::npos;
    return is_forgotten ? std::nullopt : std::optional(*failure);
  }
  std::map<std::filesystem::path, bool> by_folder;
  for (slurm::ListingLine& line :
       slurm::parse_listing(std::get<std::string>(answer), unix_time())) {
    if (!by_folder.contains(line.folder)) by_folder[line.folder] = is_wanted(line.folder);
    if (by_folder[line.folder]) jobs.push_back(std::move(line.listed));
  }
  return std::nullopt;
}

/// Whether no job of the user's runs that could end and leave room. The coordinator's own cannot.
bool has_nothing_running(const PoolId& pool) {
  const SchedulerAnswer<std::string> answer =
      run_command(pool.cluster, squeue_of_user("RUNNING,SUSPENDED,COMPLETING,CONFIGURING", "%i"));
  const std::string* ids = std::get_if<std::string>(&answer);
  return ids != nullptr && std::ranges::none_of(split(*ids, '\n'), [](std::string_view id) {
           return !id.empty() && is_digit(id.front()) && id != environment_variable("SLURM_JOB_ID");
         });
}

}  // namespace

std::string SlurmScheduler::script(const JobRequest& request) const {
  return slurm::job_script(request);
}

std::string SlurmScheduler::objection_to(const v1::SlurmSpec& resources) const {
  const std::string cluster = slurm::chosen_cluster(resources.cluster());
  // Their jobs' ids would clash.
  if (cluster == "all" || cluster.find(',') != std::string::npos) {
    return fmt::format(
        "slurm.cluster: a pool runs on one cluster, and not on {}, which this key or the "
        "coordinator's environment gives; name one here",
        in_quotes(cluster));
  }
  return slurm::objection_to_options(resources);
}

SchedulerAnswer<std::vector<std::string>> SlurmScheduler::node_addresses(
    const v1::SlurmSpec& resources) const {
  std::vector<std::string> words = {"sinfo", "--noheader", "--Node", "--format=%o"};
  if (!resources.partition().empty()) words.push_back("--partition=" + resources.partition());
  const SchedulerAnswer<std::string> answer = run_command(resources.cluster(), words);
  if (const auto* failure = std::get_if<SchedulerFailure>(&answer)) return *failure;
  std::vector<std::string> addresses;
  for (const std::string_view line : split(std::get<std::string>(answer), '\n')) {
    // Other lines, such as "CLUSTER: name", have several words.
    if (split_words(line).size() == 1) addresses.emplace_back(trim(line));
  }
  return addresses;
}

SchedulerAnswer<std::string> SlurmScheduler::submit(const JobRequest& request) const {
  // The script's own lines yield to variables such as SBATCH_QOS, and the command line does not.
  std::vector<std::string> words = {"sbatch", "--parsable"};
  for (const slurm::Option& option : slurm::options_for(request))
    words.insert(words.end(), option.begin(), option.end());
  SchedulerAnswer<std::string> answer = run_command(request.pool.cluster, words, script(request));
  const std::string* output = std::get_if<std::string>(&answer);
  if (output == nullptr) return answer;
  // "ID" or "ID;CLUSTER", among whatever a site's wrapper prints.
  if (std::string id; RE2::PartialMatch(*output, R"((?m)^\s*(\d+)\s*(?:;|$))", &id)) return id;
  return SchedulerFailure{SchedulerFailure::Kind::kRefused,
                          "sbatch gave no job id, but " + in_quotes(*output)};
}

SchedulerAnswer<std::vector<ListedJob>> SlurmScheduler::list(
    const PoolId& pool, const std::vector<std::string>& expected) const {
  std::vector<ListedJob> jobs;
  // A copy of a state folder has the same pools as its original, but each job starts in its own.
  const auto is_of_no_copy = [&](const auto& folder) {
    return !is_copy_of(pool.state_folder, folder);
  };
  if (auto failure = add_listed_jobs(pool, "--name=" + pool.name, is_of_no_copy, jobs))
    return *failure;

  // A site's filter may have renamed these. Ids are used again, so the folder has to confirm them.
  std::set<std::string> missing(expected.begin(), expected.end());
  for (const ListedJob& each : jobs) missing.erase(each.job.id());
  const auto is_own = [&](const std::filesystem::path& folder) {
    std::error_code is_gone;
    return equivalent(pool.state_folder, folder, is_gone);
  };
  if (!missing.empty()) {
    const std::string option = fmt::format("--jobs={}", fmt::join(missing, ","));
    if (auto failure = add_listed_jobs(pool, option, is_own, jobs)) return *failure;
  }

  if (std::ranges::any_of(jobs, slurm::waits_for_limit_of_user) && has_nothing_running(pool))
    std::ranges::for_each(jobs, slurm::explain_with_nothing_running);
  return jobs;
}

void SlurmScheduler::cancel(const PoolId& pool, const std::vector<std::string>& job_ids) const {
  std::vector<std::string> words = {"scancel"};
  words.insert(words.end(), job_ids.begin(), job_ids.end());
  run_command(pool.cluster, words);
}

}  // namespace sextant
