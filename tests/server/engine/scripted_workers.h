// The coordinator with its real store, and workers that say exactly what a test needs, when it
// does.
#pragma once

#include <gmock/gmock.h>

#include <deque>

#include "common/spec/check_spec.h"
#include "server/campaign/views.h"
#include "server/engine/engine.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {

class ScriptedSession : public WorkerSession {
 public:
  void send(v1::CoordinatorMessage message) override {
    const std::scoped_lock lock(mutex_);
    received_.push_back(std::move(message));
    arrived_.notify_all();
  }
  void close(const std::string& /*reason*/) override {}

  /// The next of that kind.
  v1::CoordinatorMessage await(v1::CoordinatorMessage::KindCase kind) {
    std::unique_lock lock(mutex_);
    const auto find = [&] {
      return std::ranges::find(received_, kind, &v1::CoordinatorMessage::kind_case);
    };
    if (!arrived_.wait_for(lock, std::chrono::minutes(4),
                           [&] { return find() != received_.end(); })) {
      throw std::runtime_error("the coordinator sends no such message");
    }
    v1::CoordinatorMessage message = *find();
    received_.erase(find());
    return message;
  }

  v1::Lease await_lease() {
    return await(v1::CoordinatorMessage::kAssignment).assignment().lease();
  }

 private:
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<v1::CoordinatorMessage> received_;
};

class Leases : public ::testing::Test {
 public:
  using Session = std::shared_ptr<ScriptedSession>;

  Leases() {
    const CheckedSpec submitted =
        check_spec(spec_from_toml(drag_campaign("max_attempts = 2\n[solver]\nbatch = 1", "true")));
    engine_.call([&](Coordinator& coordinator) {
      coordinator.submit(submitted, v1::ON_CHANGE_REFUSE, /*uses_pool=*/false);
    });
  }

  Session connect(WorkerId id, const std::vector<v1::Lease>& running = {},
                  std::uint32_t spec_version = 0) {
    v1::WorkerMessage message;
    message.mutable_hello()->set_worker_id(id);
    message.mutable_hello()->set_slots(1);
    message.mutable_hello()->set_spec_version(spec_version);
    for (const v1::Lease& lease : running) *message.mutable_hello()->add_leases() = lease;
    const Session session = std::make_shared<ScriptedSession>();
    engine_.receive(session, message);
    return session;
  }

  void report(const Session& session, const v1::Lease& lease, double drag) {
    v1::WorkerMessage message;
    *message.mutable_report()->mutable_lease() = lease;
    (*message.mutable_report()->mutable_outputs())["drag"] = drag;
    engine_.receive(session, message);
    session->await(v1::CoordinatorMessage::kAcknowledgement);
  }

  void let_leases_run_out() {
    engine_.call([this](Coordinator& coordinator) {
      coordinator.worker_registry().pass_time(2 * config_.lease.count());
    });
  }

  v1::Evaluation first() {
    return engine_.call([](Coordinator& coordinator) {
      return evaluation_view(coordinator.campaign("wing"), 1, Logs::kNone);
    });
  }

  Engine& engine() { return engine_; }

 private:
  ScratchFolder folder_;
  ServerConfig config_{.folder = folder_.path(), .lease = std::chrono::hours(1)};
  Store store_{folder_.path() / "store.db", Sharing::kWithReaders};
  Effects effects_;
  Engine engine_{store_, effects_, config_, [] {}};
};

}  // namespace sextant
