#include "client/follow/local_worker.h"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

#include "common/text/strings.h"

namespace sextant {

LocalWorker::LocalWorker(const Location& location, const std::string& campaign, int slots)
    : launch_{.arguments = {sibling_program("sextant-worker"), "--dir=" + location.folder.string(),
                            "--campaign=" + campaign, fmt::format("--slots={}", slots),
                            fmt::format("--for-client={}", ::getpid())},
              .descriptors = {-1, -1, messages_.number()}} {}

LocalWorker::~LocalWorker() {
  if (!process_) return;
  process_->send(SIGTERM);
  process_->wait();
}

void LocalWorker::keep_running() {
  if (process_) {
    const std::optional<Exit> exit = process_->wait_for(Seconds(0));
    if (!exit) return;
    if (exit->signal == 0) {
      constexpr std::size_t kBytes = 2000;
      throw std::runtime_error(fmt::format("the worker has left, and the campaign waits: {}",
                                           trim(read_tail(messages_, kBytes))));
    }
  }
  process_.emplace(launch_);
}

}  // namespace sextant
