#include "server/engine/engine.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/os/files.h"
#include "common/os/log.h"
#include "server/base/refusal.h"

namespace sextant {
namespace {

/// Sets how soon a dead worker is noticed. Results and requests never wait for it.
constexpr Seconds kTick{0.1};
/// A longer gap between ticks means that the coordinator, not a worker, was away.
constexpr double kLongestTick = 0.5;
/// Between tries of a store that has failed.
constexpr double kRetrySeconds = 2.0;

bool can_write_in(const std::filesystem::path& folder) {
  // About what opening the store may have to write.
  constexpr std::size_t kProbeBytes = 256 << 10;
  const std::filesystem::path probe = folder / "write-probe";
  try {
    replace_file(probe, std::string(kProbeBytes, '.'), kOwnerOnly);
    return remove(probe);
  } catch (const std::system_error&) {
    return false;
  }
}

}  // namespace

Engine::Engine(Store& store, Effects& effects, const ServerConfig& config,
               std::function<void()> confirm_ownership)
    : store_(store),
      config_(config),
      confirm_ownership_(std::move(confirm_ownership)),
      effects_(effects),
      coordinator_(std::make_unique<Coordinator>(store, effects_, config)),
      loop_(hooks()) {}

EventLoop::Hooks Engine::hooks() {
  // Before the loop exists, since its very first tick may start work in the background.
  effects_.deliver_to([this](Effects::Task task) { loop_.post(std::move(task)); });
  return {.run_batch = [this](const auto& tasks) { run_batch(tasks); },
          .tick = [this] { tick(); },
          .tick_interval = kTick};
}

void Engine::run_and_wait(const std::function<void(Coordinator&)>& request) {
  auto caller = std::make_shared<std::promise<void>>();
  std::future<void> outcome = caller->get_future();
  loop_.post([this, &request, caller = std::move(caller)] {
    callers_.push_back(caller);
    try {
      if (!coordinator_) throw Refusal(Refusal::Kind::kCannotStore, store_error_);
      request(*coordinator_);
    } catch (const Refusal&) {
      callers_.pop_back();
      caller->set_exception(std::current_exception());
    }
  });
  try {
    outcome.get();
  } catch (const std::future_error&) {
    throw Refusal(Refusal::Kind::kUnavailable, "the coordinator is stopping");
  }
}

void Engine::receive(std::shared_ptr<WorkerSession> session, v1::WorkerMessage message) {
  loop_.post([this, session = std::move(session), message = std::move(message)] {
    if (!may_advance()) return session->close(store_error_);
    sessions_.insert(session);
    coordinator_->worker_registry().receive(session, message);
  });
}

void Engine::disconnect(std::shared_ptr<WorkerSession> session) {
  loop_.post([this, session = std::move(session)] {
    if (coordinator_) coordinator_->worker_registry().disconnect(session.get());
    effects_.after_commit([this, session] {
      session->close("the session has ended");
      sessions_.erase(session);
    });
  });
}

void Engine::close_sessions(const std::string& reason) {
  loop_.post(
      [this, reason] { effects_.after_commit([this, reason] { close_all_sessions(reason); }); });
}

void Engine::close_all_sessions(const std::string& reason) {
  for (const auto& session : std::exchange(sessions_, {})) session->close(reason);
}

bool Engine::may_advance() const {
  return coordinator_ && config_.mode != Mode::kReadOnly && steady_time() >= retry_at_;
}

void Engine::tick() {
  const double now = steady_time();
  const double elapsed = std::min(now - std::exchange(last_tick_, now), kLongestTick);
  if (!coordinator_ && now >= retry_at_) build_from_store();
  if (may_advance()) coordinator_->worker_registry().pass_time(elapsed);
}

void Engine::run_batch(const std::vector<EventLoop::Task>& tasks) {
  confirm_ownership_();
  for (const EventLoop::Task& task : tasks) guarded(task);
  guarded([this] {
    if (may_advance()) coordinator_->advance();
    commit();
  });
}

void Engine::guarded(const std::function<void()>& step) {
  try {
    step();
  } catch (const std::exception& error) {
    recover(error);
  }
}

void Engine::commit() {
  confirm_ownership_();
  if (store_.commit() && !store_error_.empty()) {
    logging::info("the store can be written again");
    store_error_.clear();
    coordinator_->set_store_error("");
  }
  effects_.release();
  for (const Caller& caller : std::exchange(callers_, {})) caller->set_value();
  if (!coordinator_) return;
  std::vector<CampaignId> active = coordinator_->active_campaigns();
  if (std::exchange(active_, active) != active) announce_activity_change();
}

void Engine::build_from_store() {
  // NFS fails all reads and writes of a file whose lock it has lost, until that is opened anew.
  // While the disk itself fails, the old connection is better, since it may still read.
  if (has_had_io_error_ && config_.mode != Mode::kReadOnly && can_write_in(config_.folder)) {
    confirm_ownership_();
    store_.reopen();
    has_had_io_error_ = false;
  }
  coordinator_ = std::make_unique<Coordinator>(store_, effects_, config_);
  coordinator_->set_store_error(store_error_);
}

void Engine::recover(const std::exception& cause) {
  has_had_io_error_ = has_had_io_error_ || is_io_error(cause);
  store_.roll_back();
  effects_.discard();
  const bool lacks_memory = is_lack_of_memory(cause);
  const std::string message =
      lacks_memory
          ? fmt::format(
                "the coordinator has run out of memory, and pauses its largest campaign; {}",
                kCureForLittleMemory)
          : fmt::format(
                "the store in {} cannot be written ({}), so nothing can be changed; workers keep "
                "their results, and work goes on by itself once there is room and the disk works",
                config_.folder.string(), cause.what());
  if (std::exchange(store_error_, message) != message) logging::error("{}", message);
  close_all_sessions(store_error_);

  coordinator_.reset();
  try {
    build_from_store();
    if (lacks_memory && config_.mode != Mode::kReadOnly) coordinator_->pause_for_lack_of_memory();
  } catch (const std::exception& error) {
    logging::error("the store cannot be read either: {}", error.what());
  }
  retry_at_ = steady_time() + kRetrySeconds;
  for (const Caller& caller : std::exchange(callers_, {})) {
    caller->set_exception(
        std::make_exception_ptr(Refusal(Refusal::Kind::kCannotStore, store_error_)));
  }
}

std::int64_t Engine::activity_changes() {
  const std::scoped_lock lock(activity_mutex_);
  return activity_changes_;
}

void Engine::await_activity_change(std::int64_t activity_changes, Seconds timeout) {
  std::unique_lock lock(activity_mutex_);
  activity_changed_.wait_for(lock, timeout, [&] { return activity_changes_ > activity_changes; });
}

void Engine::announce_activity_change() {
  const std::scoped_lock lock(activity_mutex_);
  ++activity_changes_;
  activity_changed_.notify_all();
}

void Engine::finish() {
  effects_.deliver_to(nullptr);
  loop_.finish();
  close_all_sessions("the coordinator is stopping");
  announce_activity_change();
}

}  // namespace sextant
