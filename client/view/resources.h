// Workers and SLURM jobs, as tables and as JSON.
#pragma once

#include <string>

#include "sextant/v1/coordinator.pb.h"

namespace sextant {

[[nodiscard]] std::string workers_page(const v1::ListWorkersResponse& response);
[[nodiscard]] std::string workers_json(const v1::ListWorkersResponse& response);

[[nodiscard]] std::string pool_page(const v1::PoolStatus& pool);

/// On one line, with the API's own names for its fields.
[[nodiscard]] std::string message_json(const google::protobuf::Message& message);

}  // namespace sextant
