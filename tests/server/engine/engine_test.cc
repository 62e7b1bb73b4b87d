#include "server/engine/engine.h"

#include "common/spec/spec_version.h"
#include "server/base/refusal.h"
#include "tests/server/engine/scripted_workers.h"

namespace sextant {
namespace {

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
