// The coordinator with its real store, and workers that say exactly what a test needs, when it
// does.

#include "server/engine/engine.h"

#include <gtest/gtest.h>

#include <deque>

#include "common/spec/check_spec.h"
#include "common/spec/spec_version.h"
#include "server/base/refusal.h"
#include "server/campaign/views.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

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

TEST_F(Leases, TheFirstResultStands) {
  const Session worker = connect(1);
  v1::Lease lease = worker->await_lease();
  report(worker, lease, 5.0);
  report(worker, lease, 6.0);
  EXPECT_EQ(first().objective(), 5.0);
}

TEST_F(Leases, AWorkerOfTheFirstReleaseGetsNoDesignThatItWouldMisread) {
  const CheckedSpec with_mean = check_spec(spec_from_toml(drag_campaign(
      "[solver]\nbatch = 1\n[outputs]\ndrag = { column = 2, take = 'mean' }", "true")));
  engine().call([&](Coordinator& coordinator) {
    coordinator.submit(with_mean, v1::ON_CHANGE_KEEP_RESULTS, /*uses_pool=*/false);
  });
  connect(1)->await(v1::CoordinatorMessage::kWelcome);
  const v1::CampaignStatus status = engine().call(
      [](Coordinator& coordinator) { return coordinator.status_of(coordinator.campaign("wing")); });
  EXPECT_THAT(status.wait().cause(), ::testing::HasSubstr("older release"));
  EXPECT_EQ(connect(2, {}, kSpecVersion)->await_lease().evaluation(), 1);
}

TEST_F(Leases, AWorkerThatKnowsNoIntegersGetsNoDesignWithOne) {
  v1::CampaignSpec spec = spec_from_toml(drag_campaign("[solver]\nbatch = 1", "true"));
  spec.mutable_variables(0)->set_integer(true);
  engine().call([&](Coordinator& coordinator) {
    coordinator.submit(check_spec(spec), v1::ON_CHANGE_KEEP_RESULTS, /*uses_pool=*/false);
  });
  connect(1, {}, /*spec_version=*/1)->await(v1::CoordinatorMessage::kWelcome);
  const v1::CampaignStatus status = engine().call(
      [](Coordinator& coordinator) { return coordinator.status_of(coordinator.campaign("wing")); });
  EXPECT_THAT(status.wait().cause(), ::testing::HasSubstr("older release"));
  EXPECT_EQ(connect(2, {}, kSpecVersion)->await_lease().evaluation(), 1);
}

TEST_F(Leases, AResultForAnotherStoresLeaseIsNotTaken) {
  const Session worker = connect(1);
  v1::Lease lease = worker->await_lease();
  lease.set_id(lease.id() ^ 1);
  report(worker, lease, 5.0);
  EXPECT_EQ(first().status(), v1::Evaluation::STATUS_RUNNING);
}

TEST_F(Leases, AWorkerThatComesBackDisplacesTheLaterAttempt) {
  const v1::Lease early = connect(1)->await_lease();
  let_leases_run_out();
  const Session second = connect(2);
  const v1::Lease late = second->await_lease();
  connect(1, {early});
  EXPECT_EQ(second->await(v1::CoordinatorMessage::kRevocation).revocation().id(), late.id());
  EXPECT_EQ(first().attempts(0).outcome(), v1::Attempt::OUTCOME_RUNNING);
}

TEST_F(Leases, ALateResultCountsEvenAfterMaxAttempts) {
  const v1::Lease early = connect(1)->await_lease();
  let_leases_run_out();
  connect(2)->await_lease();
  let_leases_run_out();
  EXPECT_EQ(first().status(), v1::Evaluation::STATUS_FAILED);
  report(connect(1), early, 5.0);
  EXPECT_EQ(first().objective(), 5.0);
}

TEST_F(Leases, AnAssignmentThatNeverArrivedCostsNothing) {
  for (std::uint32_t attempt = 1; attempt <= 4; ++attempt) {
    EXPECT_EQ(connect(1)->await_lease().attempt(), attempt);
  }
  EXPECT_EQ(first().status(), v1::Evaluation::STATUS_RUNNING);
}

TEST_F(Leases, AChangeThatFailsHalfwayLeavesNoTrace) {
  const v1::Lease lease = connect(1)->await_lease();
  EXPECT_THROW(engine().call([](Coordinator& coordinator) {
    coordinator.campaign("wing").finish(kReasonCancelled, "");
    throw std::runtime_error("disk I/O error");
  }),
               Refusal);
  EXPECT_TRUE(engine().call([&](Coordinator& coordinator) {
    const Campaign& campaign = coordinator.campaign("wing");
    return campaign.is_running() && campaign.queue().is_held(lease);
  }));
}

TEST(Effects, WorkInTheBackgroundHoldsUpNoCall) {
  const ScratchFolder folder;
  const ServerConfig config{.folder = folder.path()};
  Store store(folder.path() / "store.db", Sharing::kWithReaders);
  Effects effects;
  const Lifetime owner;
  std::promise<void> answered;
  std::promise<void> concluded;
  Engine engine(store, effects, config, [] {});
  engine.call([&](Coordinator& /*coordinator*/) {
    effects.in_background(Effects::Kind::kComputation, owner, [&]() -> Effects::Task {
      answered.get_future().wait();
      return [&] { concluded.set_value(); };
    });
  });
  EXPECT_TRUE(
      engine.call([](Coordinator& coordinator) { return coordinator.campaigns().empty(); }));
  answered.set_value();
  concluded.get_future().wait();
}

}  // namespace
}  // namespace sextant
