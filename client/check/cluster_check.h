// Takes a campaign's start through one job of its own [slurm] table, and says how far that got.
//
// It is the real way: a coordinator runs a copy of the campaign that has a budget of one
// design. With cases, it may have a job of each type that they ask for.
#pragma once

#include <functional>
#include <string>

#include "client/connection/connection.h"
#include "common/os/system.h"

namespace sextant {

using JobStep = v1::PoolStatus::Step;

struct ClusterCheck {
  /// The last step that is done. If the check has failed, it did so at the next.
  JobStep passed = v1::PoolStatus::STEP_NONE;
  /// With its cure. Empty unless a step has failed.
  std::string failure;
  bool was_interrupted = false;
  /// No coordinator ran, so the check has started one.
  bool has_own_coordinator = false;

  v1::Job job;
  std::string node;
  /// It is still running if the simulation has outlasted the check's time.
  v1::Evaluation evaluation;
};

struct ClusterCheckOptions {
  Location location;
  /// A simulation that has run so long is ended, and taken to work.
  Seconds longest_simulation{};
  std::function<bool()> is_interrupted;
  /// Is told each step as it is done, and why a job waits.
  std::function<void(const std::string&)> show_progress;
};

/// Leaves no job and no campaign behind. Throws as Connection does.
[[nodiscard]] ClusterCheck check_on_cluster(const v1::CampaignSpec& spec,
                                            const ClusterCheckOptions& options);

}  // namespace sextant
