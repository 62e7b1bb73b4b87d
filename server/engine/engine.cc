#include "server/engine/engine.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/os/log.h"
#include "server/base/refusal.h"

namespace sextant {
namespace {

/// Sets how soon a dead worker is noticed. Results and requests never wait for it.
constexpr Seconds kTick{0.1};
/// A longer gap between ticks means that the coordinator, not a worker, was away.
constexpr double kLongestTick = 0.5;
/// Between tries of a store that has failed.
constexpr double kRestSeconds = 2.0;

}  // namespace

Engine::Engine(Store& store, Effects& effects, const Site& site,
               std::function<void()> confirm_ownership)
    : store_(store),
      site_(site),
      confirm_ownership_(std::move(confirm_ownership)),
      effects_(effects),
      coordinator_(std::make_unique<Coordinator>(store, effects_, site)),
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
      if (!coordinator_) throw Refusal(Refusal::Kind::kCannotStore, trouble_);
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

void Engine::receive(std::shared_ptr<WorkerLink> link, v1::WorkerMessage message) {
  loop_.post([this, link = std::move(link), message = std::move(message)] {
    if (!may_advance()) return link->close(trouble_);
    links_.insert(link);
    coordinator_->workforce().receive(link, message);
  });
}

void Engine::disconnect(std::shared_ptr<WorkerLink> link) {
  loop_.post([this, link = std::move(link)] {
    if (coordinator_) coordinator_->workforce().disconnect(link.get());
    effects_.after_commit([this, link] {
      link->close("the session has ended");
      links_.erase(link);
    });
  });
}

void Engine::close_sessions(const std::string& reason) {
  loop_.post([this, reason] { effects_.after_commit([this, reason] { close_links(reason); }); });
}

void Engine::close_links(const std::string& reason) {
  for (const auto& link : std::exchange(links_, {})) link->close(reason);
}

bool Engine::may_advance() const {
  return coordinator_ && site_.mode != Mode::kLooking && steady_time() >= rests_until_;
}

void Engine::tick() {
  const double now = steady_time();
  const double elapsed = std::min(now - std::exchange(last_tick_, now), kLongestTick);
  if (!coordinator_ && now >= rests_until_) {
    coordinator_ = std::make_unique<Coordinator>(store_, effects_, site_);
  }
  if (may_advance()) coordinator_->workforce().pass_time(elapsed);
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
    recover(error.what());
  }
}

void Engine::commit() {
  confirm_ownership_();
  if (store_.commit() && !trouble_.empty()) {
    logging::info("the store can be written again");
    trouble_.clear();
    coordinator_->set_trouble("");
  }
  effects_.release();
  for (const Caller& caller : std::exchange(callers_, {})) caller->set_value();
  if (!coordinator_) return;
  std::vector<CampaignId> active = coordinator_->active_campaigns();
  if (std::exchange(active_, active) != active) announce_turn();
}

void Engine::recover(const std::string& cause) {
  store_.roll_back();
  effects_.discard();
  const std::string trouble = fmt::format(
      "the store in {} cannot be written ({}), so nothing can be changed; workers keep their "
      "results, and work goes on by itself once there is room and the disk works",
      site_.folder.string(), cause);
  if (std::exchange(trouble_, trouble) != trouble) logging::error("{}", trouble);
  close_links(trouble_);

  coordinator_.reset();
  try {
    coordinator_ = std::make_unique<Coordinator>(store_, effects_, site_);
    coordinator_->set_trouble(trouble_);
  } catch (const std::exception& error) {
    logging::error("the store cannot be read either: {}", error.what());
  }
  rests_until_ = steady_time() + kRestSeconds;
  for (const Caller& caller : std::exchange(callers_, {})) {
    caller->set_exception(std::make_exception_ptr(Refusal(Refusal::Kind::kCannotStore, trouble_)));
  }
}

std::int64_t Engine::turns() {
  const std::scoped_lock lock(turn_mutex_);
  return turns_;
}

void Engine::await_turn_after(std::int64_t turns, Seconds patience) {
  std::unique_lock lock(turn_mutex_);
  turned_.wait_for(lock, patience, [&] { return turns_ > turns; });
}

void Engine::announce_turn() {
  const std::scoped_lock lock(turn_mutex_);
  ++turns_;
  turned_.notify_all();
}

void Engine::finish() {
  effects_.deliver_to(nullptr);
  loop_.finish();
  close_links("the coordinator is stopping");
  announce_turn();
}

}  // namespace sextant
