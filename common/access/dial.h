// Opens a channel to the coordinator that an access file names.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "common/os/system.h"
#include "sextant/v1/coordinator.pb.h"

namespace grpc {
class Channel;
}

namespace sextant {

/// Tries all addresses at once, and keeps the first at which the right certificate answers.
/// Null if none does in time. Every call on the channel carries the token.
[[nodiscard]] std::shared_ptr<grpc::Channel> dial(const v1::Access& access, Seconds timeout,
                                                  const std::function<bool()>& gives_up = {});

/// What to tell the user if it is null.
[[nodiscard]] std::string no_answer_message(const v1::Access& access);

/// Keeps gRPC from writing its own errors to stderr, unless $GRPC_VERBOSITY asks for them.
void silence_grpc();

}  // namespace sextant
