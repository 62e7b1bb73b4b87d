// The gRPC server: TLS, tokens, and both services. Only this folder's sources include gRPC.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/api/credentials.h"
#include "server/engine/engine.h"

namespace sextant {

/// What the services work on.
struct Backend {
  Engine& engine;
  Store& store;
  const ServerConfig& config;
  Credentials& credentials;
  std::function<void()> request_stop;
  /// Whether what a read-only coordinator has read is no longer what the store holds.
  std::function<bool()> is_outdated;
};

class ApiServer {
 public:
  /// Throws std::runtime_error if it cannot listen there.
  ApiServer(const Backend& backend, const std::string& host, int port);
  ApiServer(const ApiServer&) = delete;
  ApiServer& operator=(const ApiServer&) = delete;
  /// Finishes the engine first, so that nothing is sent on a server that is gone.
  ~ApiServer();

  [[nodiscard]] int port() const;

 private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace sextant
