// What the coordinator hands to sbatch, and which [slurm] tables it refuses.
#pragma once

#include <filesystem>
#include <string>

#include "common/os/process.h"
#include "server/base/config.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

/// Of all that users wrote, only `setup` is code here, and the $VARIABLES of `run_dir`.
[[nodiscard]] std::string job_script(const v1::CampaignSpec& spec, const std::string& pool_name,
                                     const ServerConfig& config);

/// In which sbatch is to run, so that nothing in it overrides the script.
[[nodiscard]] Environment sbatch_environment(const v1::SlurmSpec& slurm);

[[nodiscard]] std::filesystem::path job_log(const ServerConfig& config, const std::string& job_id);

/// Throws Refusal if no job could ever do the campaign's work.
void check_pool_request(const v1::CampaignSpec& spec);
/// Throws Refusal if SLURM is not there, or its nodes cannot reach this coordinator. Runs sinfo.
void check_cluster(const v1::SlurmSpec& slurm, const ServerConfig& config);

}  // namespace sextant
