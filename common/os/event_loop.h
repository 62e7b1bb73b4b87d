// A thread that runs tasks one after another, so that what only they touch needs no lock.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "common/os/system.h"

namespace sextant {

class EventLoop {
 public:
  using Task = std::function<void()>;

  struct Hooks {
    /// Is given all tasks that have piled up, in order, and runs them. Without it, they just run.
    std::function<void(std::vector<Task>&)> run_batch;
    /// Joins the tasks once in each interval.
    Task tick;
    Seconds tick_interval{1.0};
  };

  EventLoop();
  explicit EventLoop(Hooks hooks);
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop() { finish(); }

  /// From any thread. After finish(), the task is dropped.
  void post(Task task);

  /// From a task.
  void set_tick_interval(Seconds interval) { hooks_.tick_interval = interval; }

  /// Runs what was posted so far, and ends the thread.
  void finish();

 private:
  void run();

  Hooks hooks_;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::vector<Task> tasks_;  // Guarded by mutex_.
  bool finishing_ = false;   // Guarded by mutex_.
  std::thread thread_;
};

}  // namespace sextant
