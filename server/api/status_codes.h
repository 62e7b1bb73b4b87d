// Turns what a request's handler throws into gRPC's status codes.
#pragma once

#include <grpcpp/support/status.h>

#include <functional>

#include "server/api/api_server.h"

namespace sextant {

[[nodiscard]] grpc::Status answer(const Backend& backend, const std::function<void()>& handle);

}  // namespace sextant
