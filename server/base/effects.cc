#include "server/base/effects.h"

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

namespace sextant {

struct Effects::Shared {
  void run(Kind kind, std::weak_ptr<void> owner, Work work) {
    // What the work has read is let go first: a history that is still shared would be copied.
    const Task continuation = std::exchange(work, nullptr)();
    const std::scoped_lock lock(mutex);
    if (post) {
      post([owner = std::move(owner), continuation] {
        if (continuation && !owner.expired()) continuation();
      });
    }
    --running[kind];
    ended.notify_all();
  }

  std::mutex mutex;
  std::condition_variable ended;
  std::function<void(Task)> post;  // Guarded by mutex.
  std::map<Kind, int> running;     // Guarded by mutex.
};

Effects::Effects() : shared_(std::make_shared<Shared>()) {}

void Effects::deliver_to(std::function<void(Task)> post) {
  const std::scoped_lock lock(shared_->mutex);
  shared_->post = std::move(post);
}

void Effects::after_commit(Task task) {
  held_.push_back(std::move(task));
}

void Effects::in_background(Kind kind, const Lifetime& owner, Work work) {
  after_commit([this, kind, owner = owner.watch(), work = std::move(work)]() mutable {
    const std::scoped_lock lock(shared_->mutex);
    std::thread(&Shared::run, shared_, kind, std::move(owner), std::move(work)).detach();
    ++shared_->running[kind];
  });
}

void Effects::release() {
  for (const Task& task : std::exchange(held_, {})) task();
}

void Effects::discard() {
  held_.clear();
}

bool Effects::wait_for(Kind kind, Seconds timeout) {
  std::unique_lock lock(shared_->mutex);
  return shared_->ended.wait_for(lock, timeout, [&] { return shared_->running[kind] == 0; });
}

}  // namespace sextant
