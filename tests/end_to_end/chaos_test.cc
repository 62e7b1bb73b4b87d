// Campaigns under random kills and stops. --gtest_random_seed gives another sequence.

#include <array>
#include <map>
#include <random>
#include <thread>

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

enum class Fault : std::uint8_t { kKillCoordinator, kKillWorker, kStopWorker };

class Chaos : public Hs71Test {
 public:
  Chaos() { campaign({.simulation = "max_attempts = 0"}); }

  /// Each design becomes three tasks, one of which waits for another.
  void use_cases() {
    campaign({.simulation = "max_attempts = 0",
              .rest = "[cases]\none = {}\ntwo = { after = 'one' }\nthree = {}"});
    edit("hs71.toml", R"(s/"f"/"one.f"/; s/"product/"min(product)/; s/"squares/"two.squares/)");
    tasks_in_a_design_ = 3;
  }

  /// Runs one campaign after another until so many faults have been injected.
  void run_under_faults(int faults, const std::vector<Fault>& kinds, const std::string& lease) {
    SCOPED_TRACE(fmt::format("--gtest_random_seed={}", seed_));
    options_ = "--lease " + lease;
    const Json undisturbed = undisturbed_points();
    hook("sleep 0.0$((id * 7 % 10))");
    coordinator_ = &start_coordinator(options_);
    for (Program*& worker : workers_) worker = &start_worker("--slots 2");

    for (int number = 0; faults > 0 && !HasFailure(); ++number) {
      const std::string name = fmt::format("chaos{}", number);
      must(fmt::format("cp hs71.toml {0}.toml && sextant submit {0}.toml", name));
      for (; faults > 0 && note_results(name) < undisturbed.size(); --faults) {
        // The moment of the fault is what is random; nothing waits for anything here.
        std::this_thread::sleep_for(std::chrono::milliseconds(random_() % 100));
        inject(kinds[random_() % kinds.size()]);
      }
      expect_converged(await_end(name));
      EXPECT_EQ(note_results(name), undisturbed.size());
      EXPECT_EQ(points_of(name), undisturbed);
    }
    coordinator_->end_with(SIGKILL);
    EXPECT_EQ(query("PRAGMA integrity_check"), "ok");
    EXPECT_EQ(query("SELECT count(*) FROM attempts WHERE outcome = 1"), std::to_string(results()));
  }

  [[nodiscard]] std::size_t results() const { return tasks_in_a_design_ * acknowledged_.size(); }

 private:
  void inject(Fault fault) {
    Program*& worker = workers_.at(random_() % workers_.size());
    if (fault == Fault::kKillCoordinator) {
      coordinator_->end_with(SIGKILL);
      coordinator_ = &start_coordinator(options_);
    } else if (fault == Fault::kKillWorker) {
      worker->end_with(SIGKILL);
      worker = &start_worker("--slots 2");
    } else {
      worker->send(SIGSTOP);
      const std::string name = fmt::format(":{}\"", worker->pid());
      EXPECT_TRUE(eventually(
          [&] { return must("sextant workers --json").find(name) == std::string::npos; }));
      worker->send(SIGCONT);
    }
  }

  /// What the coordinator has once shown as a result must stay exactly so. Returns their number.
  std::size_t note_results(const std::string& name) {
    std::size_t count = 0;
    for (const Json& evaluation : evaluations(name)) {
      const std::string key = name + " " + evaluation["id"].dump();
      EXPECT_NE(evaluation["status"], "failed") << evaluation;
      note_tasks(key, evaluation.value("cases", Json::object()));
      if (evaluation["status"] != "ok" && !acknowledged_.contains(key)) continue;
      EXPECT_EQ(acknowledged_.try_emplace(key, evaluation).first->second, evaluation);
      ++count;
    }
    return count;
  }

  /// So must a case's, while its design still runs.
  void note_tasks(const std::string& design, const Json& tasks) {
    for (const auto& [name, task] : tasks.items()) {
      const std::string key = design + " " + name;
      if (task["status"] != "ok" && !acknowledged_tasks_.contains(key)) continue;
      EXPECT_EQ(acknowledged_tasks_.try_emplace(key, task).first->second, task);
    }
  }

  std::size_t tasks_in_a_design_ = 1;
  std::map<std::string, Json> acknowledged_tasks_;
  int seed_ = GTEST_FLAG_GET(random_seed);
  std::mt19937 random_{static_cast<std::mt19937::result_type>(seed_)};
  std::string options_;
  Program* coordinator_ = nullptr;
  std::array<Program*, 2> workers_{};
  std::map<std::string, Json> acknowledged_;
};

const std::vector<Fault> kEveryFault = {Fault::kKillCoordinator, Fault::kKillCoordinator,
                                        Fault::kKillWorker, Fault::kKillWorker, Fault::kStopWorker};

TEST_F(Chaos, CoordinatorKillsRepeatNoSimulation) {
  run_under_faults(wants_long_tests() ? 100 : 12, {Fault::kKillCoordinator}, "1h");
  EXPECT_EQ(runs(), results());
}

TEST_F(Chaos, KillsAndStopsChangeNoPointAndLoseNoResult) {
  run_under_faults(wants_long_tests() ? 300 : 20, kEveryFault, "1s");
}

TEST_F(Chaos, CoordinatorKillsRepeatNoCase) {
  use_cases();
  run_under_faults(wants_long_tests() ? 100 : 12, {Fault::kKillCoordinator}, "1h");
  EXPECT_EQ(runs(), results());
}

TEST_F(Chaos, KillsAndStopsLoseNoResultOfACase) {
  use_cases();
  run_under_faults(wants_long_tests() ? 300 : 20, kEveryFault, "1s");
}

}  // namespace
}  // namespace sextant
