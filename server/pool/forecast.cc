#include "server/pool/forecast.h"

#include <algorithm>
#include <cmath>

#include "common/spec/fields.h"
#include "common/spec/limits.h"

namespace sextant {

Remaining what_fits(const Definition& definition, const RoundPlan& plan, Allowance allowance) {
  const double max_jobs = with_defaults(definition.spec.slurm()).max_jobs();
  const auto batch = static_cast<double>(plan.batch);
  double longest = 0.0;
  double job_seconds = 0.0;
  double node_seconds = 0.0;
  for (const JobType& type : definition.job_types) {
    const v1::SlurmSpec job = with_defaults(type.slurm);
    const auto cases = static_cast<double>(type.cases.size());
    double mean = 0.0;
    for (const CaseIndex index : type.cases) mean += plan.case_seconds[index] / cases;
    // A job is paid for in full, also if the round leaves some of its slots idle.
    const double jobs = std::min(max_jobs, std::ceil(batch * cases / job.slots()));
    const double seconds = mean * std::ceil(batch * cases / (jobs * job.slots() * plan.speedup));
    longest = std::max(longest, seconds);
    job_seconds += jobs * seconds;
    node_seconds += jobs * seconds * job.nodes();
  }
  // The types of job share max_jobs.
  const double round_seconds = std::max({plan.design_seconds, longest, job_seconds / max_jobs});
  if (node_seconds <= 0.0) return {};
  const double rounds = std::clamp<double>(
      std::min(allowance.seconds / round_seconds, allowance.node_seconds / node_seconds), 0.0,
      kMaxEvaluations);
  return {.evaluations = static_cast<std::int64_t>(rounds * batch),
          .rounds = static_cast<std::int64_t>(rounds)};
}

}  // namespace sextant
