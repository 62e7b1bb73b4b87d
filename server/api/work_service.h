// The Work service. One thread carries all sessions, so a worker costs little more than its socket.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "server/api/api_server.h"
#include "sextant/v1/work.grpc.pb.h"

namespace sextant {

class WorkService : public v1::Work::WithRawMethod_FetchSpec<
                        v1::Work::WithAsyncMethod_Attend<v1::Work::Service>> {
 public:
  explicit WorkService(Backend backend) : backend_(std::move(backend)) {}

  void start(grpc::ServerCompletionQueue& queue);
  /// After the server's Shutdown().
  void stop();

 private:
  class Session;
  class SpecTransfer;

  void await_session();
  /// As it is sent. Throws Refusal.
  std::shared_ptr<const std::string> spec_bytes(const v1::FetchSpecRequest& request);
  void serve();

  Backend backend_;
  grpc::ServerCompletionQueue* queue_ = nullptr;
  std::mutex mutex_;
  /// No operation may be started on a queue that is shut down. Guarded by mutex_.
  bool is_open_ = true;
  /// These belong to the thread. A spec may have 96 MiB, so all workers that fetch it share one
  /// copy.
  std::map<std::pair<CampaignId, std::int64_t>, std::weak_ptr<const std::string>>
      specs_in_transfer_;
  std::size_t open_sessions_ = 0;
  bool has_turned_workers_away_ = false;
  std::thread thread_;
};

}  // namespace sextant
