#include "common/access/dial.h"

#include <fmt/ranges.h>
#include <grpcpp/channel.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

// From version 1.65 on, gRPC logs through Abseil.
#if __has_include(<grpcpp/version_info.h>)
#include <grpcpp/version_info.h>
#endif
#if GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 65
#include <absl/log/globals.h>
#else
#include <grpc/support/log.h>
#endif

#include <vector>

#include "common/access/access_file.h"
#include "common/os/system.h"

namespace sextant {
namespace {

grpc::ChannelArguments channel_arguments() {
  grpc::ChannelArguments arguments;
  arguments.SetSslTargetNameOverride(kCertificateName);
  arguments.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // Clusters set $https_proxy for the way out; the coordinator is inside.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // Otherwise a new channel inherits the back-off of an old one, and finds a restart late.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  // A host that vanishes closes no connection, so only an unanswered ping shows it.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 20'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  return arguments;
}

}  // namespace

std::shared_ptr<grpc::Channel> dial(const v1::Access& access, Seconds timeout,
                                    const std::function<bool()>& gives_up) {
  const auto credentials = grpc::CompositeChannelCredentials(
      grpc::SslCredentials({.pem_root_certs = access.certificate()}),
      grpc::AccessTokenCredentials(access.token()));
  std::vector<std::shared_ptr<grpc::Channel>> candidates;
  for (const std::string& address : access.addresses()) {
    candidates.push_back(grpc::CreateCustomChannel(address, credentials, channel_arguments()));
  }

  // While one is waited for, the others make no progress.
  const auto turn = [&] { return std::chrono::milliseconds(candidates.size() > 1 ? 20 : 200); };
  const double deadline = steady_time() + timeout.count();
  while (!candidates.empty() && steady_time() < deadline && !(gives_up && gives_up())) {
    for (auto& channel : candidates) {
      const grpc_connectivity_state state = channel->GetState(/*try_to_connect=*/true);
      if (state == GRPC_CHANNEL_READY) return channel;
      if (state == GRPC_CHANNEL_TRANSIENT_FAILURE || state == GRPC_CHANNEL_SHUTDOWN) {
        channel = nullptr;
      } else {
        channel->WaitForStateChange(state, std::chrono::system_clock::now() + turn());
      }
    }
    std::erase(candidates, nullptr);
  }
  return nullptr;
}

std::string no_answer_message(const v1::Access& access) {
  return fmt::format("no coordinator with the access file's certificate answers at {}",
                     fmt::join(access.addresses(), ", "));
}

void silence_grpc() {
  if (environment_variable("GRPC_VERBOSITY")) return;
#if GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 65
  absl::SetMinLogLevel(absl::LogSeverityAtLeast::kFatal);
#else
  gpr_set_log_function([](gpr_log_func_args*) {});
#endif
}

}  // namespace sextant
