// The worker's side of the Work protocol. Simulations run on whatever becomes of the connection,
// and each result is kept until a coordinator has acknowledged it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <future>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/os/event_loop.h"
#include "common/state_folder/spool.h"
#include "worker/attempt.h"
#include "worker/dialer.h"

namespace sextant {

struct WorkerOptions {
  std::filesystem::path state_folder;
  std::filesystem::path access_file;
  std::filesystem::path runs_folder;
  /// Without leases, reports and the seconds left.
  v1::Hello identity;
  std::shared_ptr<Job> job = std::make_shared<Job>();
  /// In steady_time().
  std::optional<double> end_time;
  std::optional<Seconds> idle_timeout;
  /// For the first contact.
  std::optional<Seconds> connect_timeout;
};

class Worker {
 public:
  explicit Worker(WorkerOptions options);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  /// From any thread: gives up its designs, ends its simulations, and then lets wait() return.
  void leave(const std::string& reason);
  /// Throws std::runtime_error if the worker has left because it could not work.
  void wait();

 private:
  struct Simulation {
    v1::Assignment assignment;
    Interrupt interrupt;
    std::unique_ptr<EventLoop> thread;
  };

  // All of these run on the loop's thread.
  void send_hello(std::shared_ptr<Session> session);
  void take_message(const v1::CoordinatorMessage& message);
  void take_disconnection(const Dialer::Disconnection& cause);
  void start(const v1::Assignment& assignment);
  void take_outcome(const AttemptOutcome& outcome, bool is_on_disk);
  void take_acknowledgement(const v1::Acknowledgement& acknowledgement);
  void send_logs(const v1::LogsQuery& query);
  void tick();
  void send_heartbeat();
  void move_end(double end_time);
  void look_for_coordinator();
  void check_timeouts(double now);
  void begin_leaving(const std::string& reason);
  void go_on_leaving();
  void send(v1::WorkerMessage message);

  /// On a simulation's thread.
  bool keep_on_disk(const AttemptOutcome& outcome) const;

  WorkerOptions options_;
  Spool spool_;
  AttemptContext context_;
  std::shared_ptr<Session> session_;
  /// All three by the lease's id.
  std::map<std::int64_t, Simulation> simulations_;
  std::map<std::int64_t, v1::Report> unacknowledged_;
  std::set<std::int64_t> only_in_memory_;
  std::vector<std::unique_ptr<EventLoop>> spare_threads_;

  bool was_welcomed_ = false;
  std::string last_disconnection_;
  /// Times are in steady_time().
  double started_at_ = steady_time();
  double busy_at_ = started_at_;
  double ticked_at_ = started_at_;
  /// When no coordinator ran at all, so that it says nothing if none was reached.
  double coordinator_absent_at_ = started_at_;
  bool has_end_moved_ = false;
  double heartbeat_seconds_ = 1.0;
  double next_heartbeat_ = 0.0;
  double next_access_check_ = 0.0;

  std::optional<std::string> reason_to_leave_;
  std::optional<double> hung_up_at_;
  std::string failure_;
  bool is_done_ = false;
  std::promise<void> done_;

  /// Removes files, which can take minutes, and asks SLURM.
  EventLoop cleanup_loop_;
  std::optional<Dialer> dialer_;
  EventLoop access_file_loop_;
  EventLoop loop_;
};

}  // namespace sextant
