// The Work service. One thread carries all sessions, so a worker costs little more than its socket.
#pragma once

#include <mutex>
#include <thread>

#include "server/api/api_server.h"
#include "sextant/v1/work.grpc.pb.h"

namespace sextant {

class WorkService : public v1::Work::WithAsyncMethod_Attend<v1::Work::Service> {
 public:
  explicit WorkService(Backend backend) : backend_(std::move(backend)) {}

  void start(grpc::ServerCompletionQueue& queue);
  /// After the server's Shutdown().
  void stop();

  grpc::Status FetchSpec(grpc::ServerContext* context, const v1::FetchSpecRequest* request,
                         v1::CampaignSpec* response) override;

 private:
  class Session;

  void await_session();
  void serve();

  Backend backend_;
  grpc::ServerCompletionQueue* queue_ = nullptr;
  std::mutex mutex_;
  /// No operation may be started on a queue that is shut down. Guarded by mutex_.
  bool is_open_ = true;
  std::thread thread_;
};

}  // namespace sextant
