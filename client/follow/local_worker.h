// The worker that `sextant run` brings along. It dies with the client, however that ends.
#pragma once

#include <optional>
#include <string>

#include "client/connection/connection.h"
#include "common/os/files.h"
#include "common/os/process.h"

namespace sextant {

class LocalWorker {
 public:
  LocalWorker(const Location& location, const std::string& campaign, int slots);
  LocalWorker(const LocalWorker&) = delete;
  LocalWorker& operator=(const LocalWorker&) = delete;
  /// Returns when its simulations have ended.
  ~LocalWorker();

  /// Starts it, and starts it again if it was killed. Throws if it has left by itself.
  void keep_running();

 private:
  Descriptor messages_ = make_memory_file();
  Launch launch_;
  std::optional<Process> process_;
};

}  // namespace sextant
