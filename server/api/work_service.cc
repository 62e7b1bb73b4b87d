#include "server/api/work_service.h"

#include <deque>
#include <functional>
#include <memory>
#include <optional>

#include "common/os/log.h"
#include "server/api/listener.h"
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
    if (service_.open_sessions_ >= most_workers()) {
      if (!std::exchange(service_.has_turned_workers_away_, true))
        logging::warning("workers are turned away: {}", too_many_connections());
      return close(too_many_connections());
    }
    ++service_.open_sessions_;
    stream_.Read(&incoming_, then(&Session::on_read));
  }

  void on_read(bool has_message) {
    if (!has_message) {
      --service_.open_sessions_;
      return service_.backend_.engine.disconnect(shared_from_this());
    }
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

/// One call of FetchSpec. Lives for as long as one of its operations is under way.
class WorkService::SpecTransfer : public std::enable_shared_from_this<SpecTransfer> {
 public:
  static void await_call(WorkService& service) {
    const auto transfer = std::make_shared<SpecTransfer>();
    service.RequestFetchSpec(&transfer->context_, &transfer->request_, &transfer->writer_,
                             service.queue_, service.queue_,
                             new Completion([&service, transfer](bool has_arrived) {
                               if (!has_arrived) return;
                               await_call(service);
                               transfer->send(service);
                             }));
  }

 private:
  void send(WorkService& service) {
    using Bytes = std::shared_ptr<const std::string>;
    v1::FetchSpecRequest request;
    Bytes bytes;
    grpc::Status status =
        grpc::SerializationTraits<v1::FetchSpecRequest>::Deserialize(&request_, &request);
    if (status.ok())
      status = answer(service.backend_, [&] { bytes = service.spec_bytes(request); });
    auto* const on_finish = new Completion([self = shared_from_this()](bool /*is_delivered*/) {});
    if (!status.ok()) return writer_.FinishWithError(status, on_finish);
    // gRPC only reads the bytes, and lets go of them when they are sent.
    const grpc::Slice slice(
        const_cast<char*>(bytes->data()), bytes->size(),
        [](void* owner) { delete static_cast<Bytes*>(owner); }, new Bytes(bytes));
    writer_.Finish(grpc::ByteBuffer(&slice, 1), status, on_finish);
  }

  grpc::ServerContext context_;
  grpc::ByteBuffer request_;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> writer_{&context_};
};

void WorkService::start(grpc::ServerCompletionQueue& queue) {
  queue_ = &queue;
  await_session();
  SpecTransfer::await_call(*this);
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

std::shared_ptr<const std::string> WorkService::spec_bytes(const v1::FetchSpecRequest& request) {
  std::erase_if(specs_in_transfer_, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<const std::string>& shared =
      specs_in_transfer_[{request.campaign_id(), request.revision()}];
  if (auto bytes = shared.lock()) return bytes;
  const std::optional<v1::CampaignSpec> stored =
      backend_.engine.call([&](Coordinator& /*coordinator*/) {
        return backend_.store.specs().find(request.campaign_id(), request.revision());
      });
  if (!stored) throw Refusal(Refusal::Kind::kNotFound, "the campaign is no longer stored");
  auto bytes = std::make_shared<const std::string>(stored->SerializeAsString());
  shared = bytes;
  return bytes;
}

}  // namespace sextant
