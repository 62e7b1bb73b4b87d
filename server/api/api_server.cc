#include "server/api/api_server.h"

#include <fmt/format.h>
#include <grpcpp/security/auth_metadata_processor.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <stdexcept>

#include "server/api/client_service.h"
#include "server/api/listener.h"
#include "server/api/work_service.h"

namespace sextant {
namespace {

/// Judges a call by its headers, so that a stranger's message is never even read.
class TokenCheck : public grpc::AuthMetadataProcessor {
 public:
  explicit TokenCheck(const Credentials& credentials) : credentials_(credentials) {}

  [[nodiscard]] bool IsBlocking() const override { return false; }

  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* /*context*/,
                       OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) override {
    constexpr std::string_view kScheme = "Bearer ";
    const std::string_view authorization = header(metadata, "authorization");
    const bool is_work = header(metadata, ":path").starts_with("/sextant.v1.Work/");
    const Role role = is_work ? Role::kWorker : Role::kClient;
    if (authorization.starts_with(kScheme) &&
        credentials_.admits(role, authorization.substr(kScheme.size()))) {
      return grpc::Status::OK;
    }
    return {
        grpc::StatusCode::UNAUTHENTICATED,
        fmt::format("the coordinator refuses this token; use the present {} of its state folder",
                    access_file("", role).string())};
  }

 private:
  static std::string_view header(const InputMetadata& metadata, const char* name) {
    const auto found = metadata.find(name);
    if (found == metadata.end()) return {};
    return {found->second.data(), found->second.size()};
  }

  const Credentials& credentials_;
};

std::shared_ptr<grpc::ServerCredentials> server_credentials(const Credentials& credentials) {
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({.private_key = credentials.key_and_certificate(),
                                        .cert_chain = credentials.key_and_certificate()});
  auto tls = grpc::SslServerCredentials(options);
  tls->SetAuthMetadataProcessor(std::make_shared<TokenCheck>(credentials));
  return tls;
}

void configure(grpc::ServerBuilder& builder) {
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // Pings, both ways, are what ends a connection to a host that has vanished.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
  // So that connections which never show a token do not pile up.
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, 20'000);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS, 300'000);
}

}  // namespace

struct ApiServer::Parts {
  Parts(const Backend& backend, const std::string& host, int port)
      : engine(backend.engine), clients(backend), workers(backend), listener(host, port) {}

  Engine& engine;
  ClientService clients;
  WorkService workers;
  Listener listener;
  std::unique_ptr<grpc::ServerCompletionQueue> queue;
  std::unique_ptr<grpc::Server> server;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor;
};

ApiServer::ApiServer(const Backend& backend, const std::string& host, int port)
    : parts_(std::make_unique<Parts>(backend, host, port)) {
  grpc::ServerBuilder builder;
  configure(builder);
  parts_->acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
      server_credentials(backend.credentials));
  builder.RegisterService(&parts_->clients);
  builder.RegisterService(&parts_->workers);
  parts_->queue = builder.AddCompletionQueue();
  parts_->server = builder.BuildAndStart();
  if (!parts_->server)
    throw std::runtime_error(
        "gRPC cannot start a server; run with GRPC_VERBOSITY=debug to see why");
  parts_->workers.start(*parts_->queue);
  parts_->listener.start([this](int listening, int connection) {
    grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters parameters{
        .listener_fd = listening, .fd = connection};
    parts_->acceptor->HandleNewConnection(&parameters);
  });
}

ApiServer::~ApiServer() {
  parts_->listener.stop();
  parts_->engine.finish();
  // Long enough for the answers that are under way.
  parts_->server->Shutdown(std::chrono::system_clock::now() + std::chrono::milliseconds(500));
  parts_->workers.stop();
}

int ApiServer::port() const {
  return parts_->listener.port();
}

}  // namespace sextant
