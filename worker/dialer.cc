#include "worker/dialer.h"

#include <fmt/format.h>
#include <grpcpp/channel.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "common/access/access_file.h"
#include "common/access/dial.h"
#include "common/os/event_loop.h"
#include "common/state_folder/copies.h"
#include "common/state_folder/ownership.h"
#include "sextant/v1/work.grpc.pb.h"

namespace sextant {
namespace {

/// When a thousand workers dial at once, giving up sooner would only waste the handshakes. A closed
/// port and a new access file both end the wait early.
constexpr Seconds kDialTimeout{15.0};
/// Short enough that a restarted coordinator is found within five seconds.
constexpr Seconds kLongestPause{1.0};
constexpr Seconds kFirstPause{0.05};

}  // namespace

class Dialer::Stream : public Session {
 public:
  explicit Stream(const std::shared_ptr<grpc::Channel>& channel)
      : stub_(channel), stream_(stub_.Attend(&context_)) {}

  void send(v1::WorkerMessage message) override {
    writer_.post([this, message = std::move(message)] { stream_->Write(message); });
  }

  void hang_up() override {
    writer_.post([this] { stream_->WritesDone(); });
  }

  void cancel() { context_.TryCancel(); }

  grpc::Status read_all(const std::function<void(v1::CoordinatorMessage)>& take) {
    for (v1::CoordinatorMessage message; stream_->Read(&message);) take(std::exchange(message, {}));
    writer_.finish();
    return stream_->Finish();
  }

  [[nodiscard]] v1::Work::Stub& stub() { return stub_; }

 private:
  v1::Work::Stub stub_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReaderWriter<v1::WorkerMessage, v1::CoordinatorMessage>> stream_;
  /// A write blocks while the coordinator does not read.
  EventLoop writer_;
};

Dialer::Dialer(std::filesystem::path access_file, Events events)
    : access_file_(std::move(access_file)),
      events_(std::move(events)),
      thread_([this] { keep_dialling(); }) {}

Dialer::~Dialer() {
  ending_.raise();
  drop_session();
  thread_.join();
}

void Dialer::drop_session() {
  const std::scoped_lock lock(mutex_);
  has_moved_ = true;
  if (stream_) stream_->cancel();
}

void Dialer::keep_dialling() {
  for (Seconds pause(0); !ending_.wait_for(pause);) {
    const double began = steady_time();
    try {
      events_.on_disconnection(attend());
    } catch (const std::system_error& error) {
      // A file server may be away for a while, but a file that is forbidden stays so.
      events_.on_disconnection(
          {.cause = error.what(), .is_refusal = error.code().value() == EACCES});
    } catch (const std::runtime_error& error) {
      events_.on_disconnection({.cause = error.what(), .is_refusal = true});
    }
    const bool has_lasted = Seconds(steady_time() - began) > kLongestPause;
    pause = has_lasted ? kFirstPause : std::clamp(2 * pause, kFirstPause, kLongestPause);
  }
}

Dialer::Disconnection Dialer::attend() {
  require_own_file(access_file_);
  const std::string text = read_file(access_file_);
  const v1::Access access = parse_access(text, access_file_);
  {
    const std::scoped_lock lock(mutex_);
    dialled_ = text;
    has_moved_ = ending_.wait_for(Seconds(0));
  }
  if (is_copy_of(access_file_.parent_path(), access.folder())) {
    return {.cause = "no coordinator serves this copy of " + access.folder()};
  }
  const auto channel = dial(access, kDialTimeout, [this] { return has_moved_.load(); });
  if (!channel) return {.cause = no_answer_message(access)};

  const auto stream = std::make_shared<Stream>(channel);
  {
    const std::scoped_lock lock(mutex_);
    stream_ = stream;
    if (has_moved_) stream->cancel();
  }
  events_.on_open(stream);
  const grpc::Status status = stream->read_all(events_.on_message);
  {
    const std::scoped_lock lock(mutex_);
    stream_ = nullptr;
  }
  return {.cause = status.error_message(),
          .is_refusal = status.error_code() == grpc::StatusCode::UNAUTHENTICATED &&
                        read_file(access_file_) == text};
}

void Dialer::follow_access_file() {
  try {
    const std::string text = read_file(access_file_);
    if (const std::scoped_lock lock(mutex_); text == dialled_) return;
    drop_session();
  } catch (const std::system_error&) {
    return;  // A session that works needs no file.
  }
}

std::optional<v1::CampaignSpec> Dialer::fetch_spec(const v1::FetchSpecRequest& request) {
  std::shared_ptr<Stream> stream;
  {
    const std::scoped_lock lock(mutex_);
    stream = stream_;
  }
  grpc::ClientContext context;
  v1::CampaignSpec spec;
  if (!stream || !stream->stub().FetchSpec(&context, request, &spec).ok()) return std::nullopt;
  return spec;
}

}  // namespace sextant
