// What a campaign asks of the scheduler, and which [slurm] tables are refused.
#pragma once

#include <string>

#include "common/spec/definition.h"
#include "server/base/config.h"
#include "server/scheduler/scheduler.h"

namespace sextant {

[[nodiscard]] JobRequest job_request(const v1::CampaignSpec& spec, const JobType& type,
                                     const std::string& pool_name, const ServerConfig& config);

/// Throws Refusal if no job could ever do the campaign's work.
void check_pool_request(const Definition& definition, const ServerConfig& config);
/// Throws Refusal if the scheduler is not there, or its nodes cannot reach this coordinator. It
/// asks the scheduler, and so may block.
void check_cluster(const v1::SlurmSpec& slurm, const ServerConfig& config);

}  // namespace sextant
