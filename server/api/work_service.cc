#include "server/api/work_service.h"

#include <deque>
#include <functional>
#include <memory>
#include <optional>

#include "server/api/status_codes.h"
#include "server/base/refusal.h"

namespace sextant {
namespace {

/// What a tag of the completion queue points to. It is told whether the operation succeeded.
using Completion = std::function<void(bool)>;

}  // namespace

/// Lives for as long as one of its operations is under way, or the engine holds it.
class WorkService::Session : public WorkerSession, public std::enable_shared_from_this<Session> {
 public:
  explicit Session(WorkService& service) : service_(service), stream_(&context_) {}

  void await_worker() {
    service_.RequestAttend(&context_, &stream_, service_.queue_, service_.queue_,
                           then(&Session::on_arrival));
  }

  void send(v1::CoordinatorMessage message) override {
    const std::scoped_lock lock(mutex_);
    if (closing_reason_) return;
    outbox_.push_back(std::move(message));
    write_next();
  }

  void close(const std::string& reason) override {
    const std::scoped_lock lock(mutex_);
    if (closing_reason_) return;
    closing_reason_ = reason;
    write_next();
  }

 private:
  void* then(void (Session::*step)(bool)) {
    return new Completion(std::bind_front(step, shared_from_this()));
  }

  void on_arrival(bool has_arrived) {
    if (!has_arrived) return;
    service_.await_session();
    stream_.Read(&incoming_, then(&Session::on_read));
  }

  void on_read(bool has_message) {
    if (!has_message) return service_.backend_.engine.disconnect(shared_from_this());
    service_.backend_.engine.receive(shared_from_this(), std::move(incoming_));
    incoming_ = {};
    stream_.Read(&incoming_, then(&Session::on_read));
  }

  /// gRPC allows one write at a time, and none after Finish().
  void write_next() {
    if (is_writing_ || (outbox_.empty() && !closing_reason_)) return;
    is_writing_ = true;
    if (outbox_.empty()) {
      stream_.Finish({grpc::StatusCode::UNAVAILABLE, *closing_reason_}, then(&Session::on_finish));
      return;
    }
    stream_.Write(outbox_.front(), then(&Session::on_write));
    outbox_.pop_front();
  }

  void on_write(bool is_written) {
    const std::scoped_lock lock(mutex_);
    is_writing_ = false;
    if (!is_written) outbox_.clear();
    write_next();
  }

  void on_finish(bool /*is_delivered*/) {}

  WorkService& service_;
  grpc::ServerContext context_;
  grpc::ServerAsyncReaderWriter<v1::CoordinatorMessage, v1::WorkerMessage> stream_;
  v1::WorkerMessage incoming_;
  std::mutex mutex_;
  std::deque<v1::CoordinatorMessage> outbox_;  // Guarded by mutex_, as are the next two.
  bool is_writing_ = false;
  std::optional<std::string> closing_reason_;
};

void WorkService::start(grpc::ServerCompletionQueue& queue) {
  queue_ = &queue;
  await_session();
  thread_ = std::thread([this] { serve(); });
}

void WorkService::await_session() {
  std::make_shared<Session>(*this)->await_worker();
}

void WorkService::serve() {
  void* tag = nullptr;
  bool has_succeeded = false;
  while (queue_->Next(&tag, &has_succeeded)) {
    const std::unique_ptr<Completion> completion(static_cast<Completion*>(tag));
    const std::scoped_lock lock(mutex_);
    if (is_open_) (*completion)(has_succeeded);
  }
}

void WorkService::stop() {
  {
    const std::scoped_lock lock(mutex_);
    is_open_ = false;
    queue_->Shutdown();
  }
  thread_.join();
}

grpc::Status WorkService::FetchSpec(grpc::ServerContext* /*context*/,
                                    const v1::FetchSpecRequest* request,
                                    v1::CampaignSpec* response) {
  return answer(backend_, [&] {
    std::optional<v1::CampaignSpec> spec = backend_.engine.call([&](Coordinator& /*coordinator*/) {
      return backend_.store.specs().find(request->campaign_id(), request->revision());
    });
    if (!spec) throw Refusal(Refusal::Kind::kNotFound, "the campaign is no longer stored");
    *response = std::move(*spec);
  });
}

}  // namespace sextant
