#include "common/spec/job_types.h"

#include <algorithm>
#include <map>

#include "common/spec/digest.h"
#include "common/spec/fields.h"
#include "common/spec/keys.h"

namespace sextant {
namespace {

/// Enough to tell a campaign's jobs apart, and short enough to read in a job script.
constexpr std::size_t kJobTypeDigits = 12;

/// `pool`, with the keys that describe one job taken from `job`.
v1::SlurmSpec with_job_keys(v1::SlurmSpec pool, v1::SlurmSpec job) {
  std::vector<const Field*> fields;
  for (const Key& key : job_keys()) fields.push_back(&field_of(job, key));
  v1::SlurmSpec::GetReflection()->SwapFields(&pool, &job, fields);
  return pool;
}

std::string job_bytes(const v1::SlurmSpec& slurm) {
  return with_job_keys({}, slurm).SerializeAsString();
}

}  // namespace

std::vector<JobType> job_types_of(const v1::CampaignSpec& spec) {
  if (spec.cases().empty()) return {{.slurm = spec.slurm(), .cases = {0}}};
  const std::string usual = job_bytes(spec.slurm());
  std::vector<JobType> types;
  std::map<std::string, std::size_t> places;
  for (int index = 0; index < spec.cases_size(); ++index) {
    const v1::CaseSpec& each = spec.cases(index);
    const std::string job = each.has_slurm() ? job_bytes(each.slurm()) : usual;
    const auto [place, is_new] = places.try_emplace(job, types.size());
    if (is_new) {
      JobType& type = types.emplace_back();
      type.slurm = job == usual ? spec.slurm() : with_job_keys(spec.slurm(), each.slurm());
      if (job != usual) type.id = digest_of(job).substr(0, kJobTypeDigits);
    }
    types[place->second].cases.push_back(index);
  }
  return types;
}

const JobType* find_job_type(const std::vector<JobType>& types, std::string_view id) {
  const auto found = std::ranges::find(types, id, &JobType::id);
  return found == types.end() ? nullptr : &*found;
}

}  // namespace sextant
