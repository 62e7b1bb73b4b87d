#include "server/slurm/environment.h"

#include <re2/re2.h>

namespace sextant::slurm {

Environment command_environment(Environment own) {
  static const RE2 kOfListings("(?:SQUEUE|SCANCEL|SINFO)_.*");
  // With these, the pool could not follow its jobs. No option on the command line undoes them.
  static const RE2 kAgainstPool("SBATCH_(?:ERROR|REQUEUE|ARRAY_INX|WAIT)");
  // See chosen_cluster() and options_for().
  static const RE2 kPassedAsOptions("SBATCH_(?:CLUSTERS|SIGNAL)");
  static const RE2 kOfJob("(?:SLURMD?|PMIX?)_.*|SRUN_(?:COMM_.*|DEBUG|CPUS_PER_TASK)");
  static const RE2 kOfSite(
      "SLURM_(?:CONF|CONF_SERVER|JWT|CLUSTERS|ACCOUNT|MPI_TYPE|HINT|EXPORT_ENV|TIME_FORMAT)|PMIX_"
      "MCA_.*");
  // A site may set these, but so does srun for each of its tasks.
  static const RE2 kBinding("SLURM_(?:CPU|MEM)_BIND");
  const bool is_in_job = own.contains("SLURM_JOB_ID");
  const bool is_in_step = own.contains("SLURM_STEP_ID");
  std::erase_if(own, [&](const auto& variable) {
    const auto is = [&](const RE2& kind) { return RE2::FullMatch(variable.first, kind); };
    if (is(kOfListings) || is(kAgainstPool) || is(kPassedAsOptions)) return true;
    return is_in_job && is(kOfJob) && !is(kOfSite) && (is_in_step || !is(kBinding));
  });
  return own;
}

std::string chosen_cluster(const std::string& of_campaign) {
  if (!of_campaign.empty()) return of_campaign;
  return environment_variable("SLURM_CLUSTERS")
      .value_or(environment_variable("SBATCH_CLUSTERS").value_or(""));
}

}  // namespace sextant::slurm
