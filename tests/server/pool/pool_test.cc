// The pool's decisions, under a scheduler that gives the answers which a real one gives only
// rarely.

#include <gmock/gmock.h>

#include <deque>
#include <mutex>

#include "common/spec/check_spec.h"
#include "server/engine/engine.h"
#include "tests/harness/sandbox.h"
#include "tests/harness/spec_from_toml.h"
#include "tests/server/engine/scripted_workers.h"

namespace sextant {
namespace {

class ScriptedScheduler : public Scheduler {
 public:
  struct State {
    /// One for each of the next submissions.
    std::deque<SchedulerFailure> refusals;
    std::vector<ListedJob> jobs;
    int submissions = 0;
  };

  template <typename Use>
  auto with_state(const Use& use) const {
    const std::scoped_lock lock(mutex_);
    return use(state_);
  }

  std::string script(const JobRequest& /*request*/) const override { return "script"; }
  std::string objection_to(const v1::SlurmSpec& /*resources*/) const override { return ""; }
  SchedulerAnswer<std::vector<std::string>> node_addresses(
      const v1::SlurmSpec& /*resources*/) const override {
    return {};
  }

  SchedulerAnswer<std::string> submit(const JobRequest& /*request*/) const override {
    const std::scoped_lock lock(mutex_);
    if (!state_.refusals.empty()) {
      SchedulerFailure refusal = state_.refusals.front();
      state_.refusals.pop_front();
      return refusal;
    }
    v1::Job& job = state_.jobs.emplace_back().job;
    job.set_id(std::to_string(++state_.submissions));
    job.set_nodes(1);
    return job.id();
  }

  SchedulerAnswer<std::vector<ListedJob>> list(
      const PoolId& /*pool*/, const std::vector<std::string>& /*expected*/) const override {
    return with_state([](const State& state) { return state.jobs; });
  }

  void cancel(const PoolId& /*pool*/, const std::vector<std::string>& ids) const override {
    const std::scoped_lock lock(mutex_);
    std::erase_if(state_.jobs, [&](const ListedJob& each) {
      return std::ranges::count(ids, each.job.id()) > 0;
    });
  }

 private:
  mutable std::mutex mutex_;
  mutable State state_;
};

class Pools : public ::testing::Test {
 public:
  using State = ScriptedScheduler::State;

  void submit(const std::string& slurm_lines) {
    const CheckedSpec spec =
        check_spec(spec_from_toml(drag_campaign("[slurm]\n" + slurm_lines, "true")));
    engine_->call([&](Coordinator& coordinator) {
      coordinator.submit(spec, v1::ON_CHANGE_REFUSE, /*uses_pool=*/true);
    });
  }

  /// With `meanwhile` done while no coordinator runs.
  void restart(const std::function<void(State&)>& meanwhile) {
    engine_.reset();
    ASSERT_TRUE(effects_.wait_for(Effects::Kind::kCommand, kTestTimeout));
    scheduler->with_state(meanwhile);
    engine_.emplace(store_, effects_, config_, [] {});
  }

  v1::CampaignStatus status() {
    return engine_->call([](Coordinator& coordinator) {
      return coordinator.status_of(coordinator.campaign("wing"));
    });
  }

  bool await_submissions(int count) {
    return eventually([&] {
      return scheduler->with_state([](const State& state) { return state.submissions; }) >= count;
    });
  }

  void start_first_job(double time) {
    ASSERT_TRUE(await_submissions(1));
    scheduler->with_state([&](State& state) {
      state.jobs[0].phase = JobPhase::kRunning;
      state.jobs[0].job.set_started_time(time);
    });
    ASSERT_TRUE(eventually([&] { return status().pool().running_jobs() == 1; }));
  }

  /// Simulates the first round, of three designs. Gives the rounds that the method is then told.
  std::int64_t rounds_expected_after_simulations_of(double seconds) {
    const auto session = std::make_shared<ScriptedSession>();
    v1::WorkerMessage message;
    message.mutable_hello()->set_worker_id(1);
    message.mutable_hello()->set_slots(1);
    engine_->receive(session, message);
    for (int id = 1; id <= 3; ++id) {
      *message.mutable_report()->mutable_lease() = session->await_lease();
      message.mutable_report()->set_seconds(seconds);
      (*message.mutable_report()->mutable_outputs())["drag"] = id;
      engine_->receive(session, message);
    }
    session->await_lease();
    return engine_->call([](Coordinator& coordinator) {
      return coordinator.campaign("wing").driver().expected_remaining().rounds;
    });
  }

  std::shared_ptr<ScriptedScheduler> scheduler = std::make_shared<ScriptedScheduler>();

 private:
  ScratchFolder folder_;
  ServerConfig config_{.folder = folder_.path(), .scheduler = scheduler};
  Store store_{folder_.path() / "store.db", Sharing::kWithReaders};
  Effects effects_;
  std::optional<Engine> engine_{std::in_place, store_, effects_, config_, [] {}};
};

TEST_F(Pools, WaitOutALimitOnSubmissions) {
  scheduler->with_state([](State& state) {
    state.refusals.assign(3, {SchedulerFailure::Kind::kRefusedForNow, "too many"});
  });
  submit("max_failed_jobs = 1");
  EXPECT_TRUE(eventually([&] { return status().wait().scheduler_reason() == "too many"; }));
  EXPECT_TRUE(await_submissions(1));
  EXPECT_EQ(status().state(), v1::CampaignStatus::STATE_RUNNING);
}

TEST_F(Pools, TellTheMethodWhatTheDeadlineLeaves) {
  submit("max_jobs = 3\ndeadline = '40h'");
  EXPECT_EQ(rounds_expected_after_simulations_of(10 * 3600), 3);
}

TEST_F(Pools, TellTheMethodWhatTheNodeHoursLeave) {
  submit("max_jobs = 3\nmax_node_hours = 100");
  EXPECT_EQ(rounds_expected_after_simulations_of(10 * 3600), 2);
}

TEST_F(Pools, TellTheMethodNothingOfTimesWithoutALimit) {
  submit("max_jobs = 3");
  EXPECT_EQ(rounds_expected_after_simulations_of(10 * 3600), Remaining().rounds);
}

TEST_F(Pools, PauseAtARefusalThatLasts) {
  scheduler->with_state([](State& state) {
    state.refusals.assign(1, {SchedulerFailure::Kind::kRefused, "no such account"});
  });
  submit("max_failed_jobs = 1");
  ASSERT_TRUE(eventually([&] { return status().pool().paused(); }));
  EXPECT_EQ(status().pool().failed_step(), v1::PoolStatus::STEP_ACCEPTED);
}

TEST_F(Pools, BillAForgottenJobOnlyUntilItsWorkerWouldHaveLeft) {
  submit("time = '48h'\nidle_timeout = '6m'");
  start_first_job(unix_time() - 24 * 3600);
  restart([](State& state) { state.jobs.clear(); });
  ASSERT_TRUE(await_submissions(2));
  EXPECT_NEAR(status().pool().node_hours(), 0.1, 1e-6);
  EXPECT_EQ(status().pool().problem(), "");
}

TEST_F(Pools, ExplainAJobThatHasStartedAndSaysNothing) {
  submit("");
  const double started = unix_time() - 600;
  start_first_job(started);
  EXPECT_THAT(status().wait().cause(), testing::HasSubstr("may still run `setup`"));
  EXPECT_EQ(status().wait().since_time(), started);
}

}  // namespace
}  // namespace sextant
