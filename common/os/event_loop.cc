#include "common/os/event_loop.h"

#include <utility>

namespace sextant {

EventLoop::EventLoop() : EventLoop(Hooks{.tick_interval = std::chrono::hours(1)}) {}

EventLoop::EventLoop(Hooks hooks) : hooks_(std::move(hooks)), thread_([this] { run(); }) {}

void EventLoop::post(Task task) {
  {
    const std::scoped_lock lock(mutex_);
    if (finishing_) return;
    tasks_.push_back(std::move(task));
  }
  posted_.notify_one();
}

void EventLoop::finish() {
  {
    const std::scoped_lock lock(mutex_);
    finishing_ = true;
  }
  posted_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void EventLoop::run() {
  using Clock = std::chrono::steady_clock;
  auto last_tick = Clock::now();
  for (bool last = false; !last;) {
    const auto next_tick =
        last_tick + std::chrono::duration_cast<Clock::duration>(hooks_.tick_interval);
    std::vector<Task> batch;
    {
      std::unique_lock lock(mutex_);
      posted_.wait_until(lock, next_tick, [this] { return finishing_ || !tasks_.empty(); });
      batch.swap(tasks_);
      last = finishing_;
    }
    if (Clock::now() >= next_tick) {
      last_tick = Clock::now();
      if (hooks_.tick) batch.push_back(hooks_.tick);
    }
    if (hooks_.run_batch) {
      hooks_.run_batch(batch);
    } else {
      for (const Task& task : batch) task();
    }
  }
}

}  // namespace sextant
