#include "server/pool/slurm_commands.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <system_error>

#include "common/os/shell.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant::slurm {
namespace {

using namespace std::string_view_literals;

/// SLURM's own clients give up after some 10 s, and sbatch retries a busy controller for a while.
constexpr Seconds kTimeLimit{60.0};
constexpr int kExitNotFound = 127;

template <typename Parts>
bool holds_any(std::string_view text, const Parts& parts) {
  return std::ranges::any_of(
      parts, [text](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

Failure failure_of(const std::string& program, const Captured& captured) {
  constexpr std::array kSignsOfNoAnswer = {"Unable to contact"sv, "timed out"sv,
                                           "Zero Bytes"sv,        "Connection refused"sv,
                                           "temporarily un"sv,    "standby mode"sv};
  Failure failure{.message =
                      fmt::format("{}", fmt::join(split_words(printable(captured.error)), " "))};
  if (failure.message.empty())
    failure.message = fmt::format("{} {}", program, captured.end.describe());
  if (captured.end.cause != CommandEnd::Cause::kByItself ||
      holds_any(failure.message, kSignsOfNoAnswer)) {
    failure.kind = Failure::Kind::kNoAnswer;
  } else if (captured.end.exit.status == kExitNotFound) {
    failure = {Failure::Kind::kNotInstalled, program + " is not in the coordinator's $PATH"};
  }
  return failure;
}

Answer<std::string> run(const std::vector<std::string>& words,
                        const Environment& environment = clean_environment(),
                        std::string_view input = {}) {
  try {
    const Captured captured = capture_shell(
        {.text = shell_words(words), .environment = environment, .timeout = kTimeLimit}, input);
    if (captured.end.succeeded()) return captured.output;
    return failure_of(words.front(), captured);
  } catch (const std::system_error& error) {
    return Failure{Failure::Kind::kNoAnswer, error.what()};
  }
}

bool is_number(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

/// Nothing for "N/A", "NONE" and their like.
template <typename Number>
std::optional<Number> whole_number(std::string_view text) {
  Number value = 0;
  if (std::from_chars(text.begin(), text.end(), value).ec != std::errc()) return std::nullopt;
  return value;
}

std::optional<double> time_of(std::string_view text) {
  return whole_number<std::int64_t>(text);
}

std::optional<v1::Job> parse_job(std::string_view line) {
  enum Field : std::uint8_t { kId, kState, kNodes, kSubmitted, kStart, kEnd, kReason, kFields };
  const std::vector<std::string_view> fields = split(line, '|');
  if (fields.size() < kFields || !is_number(trim(fields[kId]))) return std::nullopt;
  const std::vector<std::string_view> state = split_words(fields[kState]);
  if (state.empty()) return std::nullopt;
  v1::Job job;
  job.set_id(std::string(trim(fields[kId])));
  // As in "CANCELLED by 1000" or "CANCELLED+".
  job.set_state(printable(state.front().substr(0, state.front().find('+'))));
  job.set_nodes(whole_number<std::uint32_t>(fields[kNodes]).value_or(1));
  job.set_submitted_time(time_of(fields[kSubmitted]).value_or(unix_time()));
  if (trim(fields[kReason]) != "None") job.set_reason(printable(trim(fields[kReason])));
  // Until they have come, these times are SLURM's forecasts.
  const std::optional<double> start = time_of(fields[kStart]);
  if (start && job.state() != "PENDING") job.set_started_time(*start);
  if (has_ended(job.state())) job.set_ended_time(time_of(fields[kEnd]).value_or(unix_time()));
  return job;
}

}  // namespace

Environment clean_environment() {
  constexpr std::array kPrefixes = {"SLURM_"sv,   "SLURMD_"sv, "SRUN_"sv, "SQUEUE_"sv,
                                    "SCANCEL_"sv, "SINFO_"sv,  "PMI_"sv,  "PMIX_"sv};
  constexpr std::array kSiteSettings = {"SLURM_CONF"sv,    "SLURM_CONF_SERVER"sv,
                                        "SLURM_JWT"sv,     "SLURM_CLUSTERS"sv,
                                        "SLURM_ACCOUNT"sv, "SLURM_MPI_TYPE"sv};
  Environment environment = current_environment();
  std::erase_if(environment, [&](const auto& variable) {
    const std::string_view name = variable.first;
    return std::ranges::count(kSiteSettings, name) == 0 &&
           std::ranges::any_of(kPrefixes, [name](auto prefix) { return name.starts_with(prefix); });
  });
  return environment;
}

Answer<std::string> submit(const std::string& script, const Environment& environment) {
  Answer<std::string> answer = run({"sbatch", "--parsable"}, environment, script);
  const std::string* output = std::get_if<std::string>(&answer);
  if (output == nullptr) return answer;
  for (const std::string_view line : split(*output, '\n')) {
    const std::string_view id = trim(line.substr(0, line.find(';')));  // "ID" or "ID;CLUSTER"
    if (is_number(id)) return std::string(id);
  }
  return Failure{Failure::Kind::kRefused, "sbatch gave no job id, but " + in_quotes(*output)};
}

Answer<std::vector<v1::Job>> list_jobs(const std::string& name) {
  Environment environment = clean_environment();
  environment["SLURM_TIME_FORMAT"] = "%s";
  // By name, since squeue takes an id that it has forgotten for an error.
  const Answer<std::string> answer =
      run({"squeue", "--noheader", "--all", "--states=all", fmt::format("--user={}", ::getuid()),
           "--name=" + name, "--format=%i|%T|%D|%V|%S|%e|%r"},
          environment);
  if (const Failure* failure = std::get_if<Failure>(&answer)) return *failure;
  return parse_jobs(std::get<std::string>(answer));
}

std::vector<v1::Job> parse_jobs(std::string_view listing) {
  std::vector<v1::Job> jobs;
  for (const std::string_view line : split(listing, '\n')) {
    if (std::optional<v1::Job> job = parse_job(line)) jobs.push_back(std::move(*job));
  }
  return jobs;
}

void cancel(const std::vector<std::string>& ids) {
  std::vector<std::string> words = {"scancel"};
  words.insert(words.end(), ids.begin(), ids.end());
  run(words);  // The next listing shows whether it has worked.
}

Answer<std::vector<std::string>> node_addresses(const std::string& partition) {
  std::vector<std::string> words = {"sinfo", "--noheader", "--Node", "--format=%o"};
  if (!partition.empty()) words.push_back("--partition=" + partition);
  const Answer<std::string> answer = run(words);
  if (const Failure* failure = std::get_if<Failure>(&answer)) return *failure;
  const std::vector<std::string_view> addresses = split_words(std::get<std::string>(answer));
  return std::vector<std::string>(addresses.begin(), addresses.end());
}

bool has_ended(std::string_view state) {
  constexpr std::array kOwnEnds = {"COMPLETED"sv, "FAILED"sv, "OUT_OF_MEMORY"sv};
  return std::ranges::count(kOwnEnds, state) > 0 || was_ended_from_outside(state);
}

bool was_ended_from_outside(std::string_view state) {
  constexpr std::array kEnds = {"CANCELLED"sv, "TIMEOUT"sv,   "PREEMPTED"sv, "DEADLINE"sv,
                                "NODE_FAIL"sv, "BOOT_FAIL"sv, "REVOKED"sv,   kGone};
  return std::ranges::count(kEnds, state) > 0;
}

bool can_never_start(std::string_view reason) {
  // Limits on a user's or a group's total are left out: they pass as other jobs end.
  constexpr std::array kSigns = {"PartitionTimeLimit"sv,
                                 "PartitionNodeLimit"sv,
                                 "PartitionConfig"sv,
                                 "BadConstraints"sv,
                                 "InvalidAccount"sv,
                                 "InvalidQOS"sv,
                                 "NotAllowed"sv,
                                 "NeverSatisfied"sv,
                                 "PerJob"sv,
                                 "PerNode"sv,
                                 "MaxMemPerLimit"sv,
                                 "QOSMin"sv};
  return holds_any(reason, kSigns);
}

}  // namespace sextant::slurm
