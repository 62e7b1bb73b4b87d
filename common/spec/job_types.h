// The SLURM jobs that a campaign's cases ask for. Cases that ask for the same share their jobs.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/spec/cases.h"

namespace sextant {

struct JobType {
  /// Empty for the campaign's own [slurm] table. Otherwise it changes whenever the job does.
  std::string id;
  /// Its keys for the pool as a whole are the campaign's.
  v1::SlurmSpec slurm;
  std::vector<CaseIndex> cases;
};

/// In the order of their first cases. There is at least one.
[[nodiscard]] std::vector<JobType> job_types_of(const v1::CampaignSpec& spec);

/// Null if there is none, as for a job that was submitted before an edit.
[[nodiscard]] const JobType* find_job_type(const std::vector<JobType>& types, std::string_view id);

}  // namespace sextant
