#include "worker/job.h"

#include <re2/re2.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "common/os/log.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// The controller serves a whole site, however short the simulations are.
constexpr double kSecondsBetweenQuestions = 10.0;
/// While no simulation can have been signalled, a question only spares a job that is pre-empted its
/// next design.
constexpr double kSecondsBetweenCheckUps = 60.0;
/// A controller that is silent for so long is down, and one that is down pre-empts nothing.
constexpr double kLongestSilence = 300.0;
/// SLURM may send the signal of --signal so much too early.
constexpr double kEarliestWarning = 60.0;

Captured run_slurm_command(const std::vector<std::string>& words,
                           const Interrupt* interrupt = nullptr) {
  ShellCommand command{.text = shell_words(words), .timeout = Seconds(15)};
  std::erase_if(command.environment,
                [](const auto& pair) { return pair.first.starts_with("SQUEUE_"); });
  command.environment["SLURM_TIME_FORMAT"] = "%s";
  return capture_shell(command, {}, interrupt);
}

bool is_not_installed(const Captured& captured) {
  constexpr int kExitNotFound = 127;
  return captured.end.exit.status == kExitNotFound;
}

/// One of the job's times, in unix_time(), or 0 if it has no such time. Nothing without an answer.
std::optional<double> time_of_job(const std::string& id, const std::string& field,
                                  const Interrupt* interrupt = nullptr) {
  const Captured answer = run_slurm_command(
      {"squeue", "--noheader", "--all", "--jobs=" + id, "--Format=JobID:30," + field + ":30"},
      interrupt);
  // The id of an array's last task stands for all of its tasks as well.
  for (const std::string_view line : split(answer.output, '\n')) {
    const std::vector<std::string_view> words = split_words(line);
    if (words.size() == 2 && words[0] == id) return std::atof(std::string(words[1]).c_str());
  }
  // $SLURM_JOB_ID may be left over from a job that has ended, or the node may have no squeue.
  const bool is_unknown = answer.end.succeeded() || is_not_installed(answer) ||
                          answer.error.find("Invalid job id") != std::string::npos;
  return is_unknown ? std::optional(0.0) : std::nullopt;
}

}  // namespace

Job::Job(std::optional<Seconds> warning)
    : id_(environment_variable("SLURM_JOB_ID").value_or("")),
      warning_(warning),
      warning_at_(std::numeric_limits<double>::infinity()) {}

std::optional<double> Job::find_end() {
  if (!exists()) return std::nullopt;
  // SLURM sets this from version 23.02 on, but cannot move it when the job is suspended.
  const std::optional<std::string> at_start = environment_variable("SLURM_JOB_END_TIME");
  const bool is_first = !has_found_end_.exchange(true);
  const std::optional<double> end =
      at_start && is_first ? std::atof(at_start->c_str()) : time_of_job(id_, "EndTime");
  if (!end || *end <= 0) return std::nullopt;
  const double steady_end = steady_time() + (*end - unix_time());
  if (warning_) warning_at_ = steady_end - warning_->count() - kEarliestWarning;
  return steady_end;
}

bool Job::may_have_been_signalled(double seconds, const Interrupt& interrupt) {
  if (!exists()) return false;
  const double ended_at = steady_time();
  const std::scoped_lock lock(mutex_);
  if (ended_at > warning_at_) is_ending_ = true;
  while (!is_ending_ && cluster_preempts_ && last_answered_at_ < ended_at &&
         is_question_due(seconds)) {
    const double pause = last_asked_at_ + kSecondsBetweenQuestions - steady_time();
    if (interrupt.wait_for(Seconds(std::max(0.0, pause)))) return true;
    last_asked_at_ = steady_time();
    if (const std::optional<double> preempted = time_of_job(id_, "PreemptTime", &interrupt)) {
      is_ending_ = *preempted > 0;
      silent_since_.reset();
    } else {
      silent_since_ = silent_since_.value_or(last_asked_at_);
      if (steady_time() - *silent_since_ < kLongestSilence) continue;
      logging::warning(
          "SLURM does not say whether this job is pre-empted, so it is taken not to be");
    }
    last_answered_at_ = last_asked_at_;
  }
  return is_ending_ && has_had_steps(interrupt);
}

bool Job::is_question_due(double seconds) const {
  // A long simulation is asked about in any case, since it may have an srun that is not watched.
  return !srun_ || srun_->may_have_run() || silent_since_ || seconds > kSecondsBetweenQuestions ||
         steady_time() - last_asked_at_ > kSecondsBetweenCheckUps;
}

void Job::find_if_cluster_preempts() {
  if (!exists()) return;
  // The file spares the controller a question, unless it includes others.
  const std::string file = environment_variable("SLURM_CONF").value_or("");
  std::string settings = ::access(file.c_str(), R_OK) == 0 ? read_file(file) : "";
  if (settings.empty() || RE2::PartialMatch(settings, R"((?im)^\s*include\s)")) {
    const Captured shown = run_slurm_command({"scontrol", "show", "config"});
    if (!shown.end.succeeded() && !is_not_installed(shown)) return;
    settings = shown.output;
  }
  const std::scoped_lock lock(mutex_);
  cluster_preempts_ = RE2::PartialMatch(
      settings, R"((?im)^[^#\n]*PreemptType\s*=\s*(?:preempt/)?(?:qos|partition|job))");
  if (cluster_preempts_) srun_.emplace();
}

/// Steps are numbered from 0, so a step of our own shows whether there was one before it. Without
/// any, no simulation has been signalled, and each that ends within the grace time is whole.
bool Job::has_had_steps(const Interrupt& interrupt) {
  if (!has_had_steps_) {
    const Captured step = run_slurm_command(
        {"srun", "--overlap", "--nodes=1", "--ntasks=1", "printenv", "SLURM_STEP_ID"}, &interrupt);
    has_had_steps_ = trim(step.output) != "0";
  }
  return *has_had_steps_;
}

}  // namespace sextant
