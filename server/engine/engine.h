// The one thread on which the coordinator's state changes, and the rule that makes it durable.
//
// All that has piled up is handled in one transaction. Only after its commit do answers,
// acknowledgements and assignments leave. If it fails, none leaves, and the state is built anew
// from the store exactly as after a crash: there is no second way to recover.
#pragma once

#include <condition_variable>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <type_traits>
#include <vector>

#include "common/os/event_loop.h"
#include "server/engine/coordinator.h"

namespace sextant {

/// Its public functions may be called from any other thread.
class Engine {
 public:
  /// `confirm_ownership` is called before each transaction, and must not return if it is lost.
  Engine(Store& store, Effects& effects, const ServerConfig& config,
         std::function<void()> confirm_ownership);
  ~Engine() { finish(); }

  /// Returns what `request` does, once its changes are durable. Throws Refusal.
  template <typename Request>
  auto call(const Request& request) {
    using Result = std::invoke_result_t<Request, Coordinator&>;
    if constexpr (std::is_void_v<Result>) {
      run_and_wait(request);
    } else {
      std::optional<Result> result;
      run_and_wait([&](Coordinator& coordinator) { result.emplace(request(coordinator)); });
      return std::move(*result);
    }
  }

  void receive(std::shared_ptr<WorkerSession> session, v1::WorkerMessage message);
  void disconnect(std::shared_ptr<WorkerSession> session);
  void close_sessions(const std::string& reason);

  /// Counts the times that a campaign has begun or ceased to be active.
  [[nodiscard]] std::int64_t activity_changes();
  void await_activity_change(std::int64_t activity_changes, Seconds timeout);

  /// Later calls are refused. Work in the background may go on.
  void finish();

 private:
  using Caller = std::shared_ptr<std::promise<void>>;

  EventLoop::Hooks hooks();
  void run_and_wait(const std::function<void(Coordinator&)>& request);
  void run_batch(const std::vector<EventLoop::Task>& tasks);
  void guarded(const std::function<void()>& step);
  void commit();
  void recover(const std::exception& cause);
  void build_from_store();
  void tick();
  void close_all_sessions(const std::string& reason);
  void announce_activity_change();
  [[nodiscard]] bool may_advance() const;

  Store& store_;
  const ServerConfig& config_;
  std::function<void()> confirm_ownership_;
  Effects& effects_;
  /// Null while the store cannot even be read.
  std::unique_ptr<Coordinator> coordinator_;
  /// Those that wait for the open transaction.
  std::vector<Caller> callers_;
  std::set<std::shared_ptr<WorkerSession>> sessions_;
  std::vector<CampaignId> active_;
  std::string store_error_;
  bool has_had_io_error_ = false;
  double retry_at_ = 0.0;
  double last_tick_ = steady_time();

  std::mutex activity_mutex_;
  std::condition_variable activity_changed_;
  std::int64_t activity_changes_ = 0;  // Guarded by activity_mutex_.

  EventLoop loop_;
};

}  // namespace sextant
