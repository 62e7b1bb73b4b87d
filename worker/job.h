// The SLURM job in which a worker may run: when it ends, and whether SLURM has cut a simulation
// short.
//
// Pre-emption with a grace time signals only a job's steps, which are what srun starts. The worker
// hears nothing, and a solver may take the signal as its cue to print what it has and exit with 0.
#pragma once

#include <atomic>
#include <limits>
#include <mutex>
#include <optional>
#include <string>

#include "common/os/shell.h"
#include "worker/srun_watch.h"

namespace sextant {

/// Safe to use from any thread. Outside a job it asks nothing, and knows of no end.
class Job {
 public:
  /// `warning` is how long before the end SLURM is to signal the steps, as --signal asks it to.
  explicit Job(std::optional<Seconds> warning = {});

  [[nodiscard]] bool exists() const { return !id_.empty(); }

  /// In steady_time(). Asks SLURM, which may take seconds. Nothing for a job without a limit, and
  /// if SLURM does not answer.
  [[nodiscard]] std::optional<double> find_end();

  /// May ask SLURM. On a cluster that pre-empts no job, no later question is then needed.
  void find_if_cluster_preempts();

  /// For a simulation that has just ended, after so many seconds: whether SLURM may have signalled
  /// it. Also true if `interrupt` is raised before SLURM has said.
  [[nodiscard]] bool may_have_been_signalled(double seconds, const Interrupt& interrupt);
  /// Whether that has found the job to be pre-empted, or past its warning.
  [[nodiscard]] bool is_ending() const { return is_ending_; }

 private:
  [[nodiscard]] bool is_question_due(double seconds) const;
  [[nodiscard]] bool has_had_steps(const Interrupt& interrupt);

  std::string id_;
  std::optional<Seconds> warning_;
  std::atomic<bool> is_ending_ = false;
  std::atomic<bool> has_found_end_ = false;
  /// Times are in steady_time().
  std::atomic<double> warning_at_;

  /// Held while SLURM is asked, so that one answer serves all slots. It guards the rest.
  std::mutex mutex_;
  bool cluster_preempts_ = true;
  std::optional<SrunWatch> srun_;
  std::optional<bool> has_had_steps_;
  std::optional<double> silent_since_;
  double last_asked_at_ = -std::numeric_limits<double>::infinity();
  double last_answered_at_ = 0.0;
};

}  // namespace sextant
