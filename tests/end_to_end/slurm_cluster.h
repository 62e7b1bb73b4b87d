// A real SLURM for each test, in a network of its own.
#pragma once

#include "common/os/shell.h"
#include "tests/end_to_end/hs71.h"
#include "tests/harness/checkout.h"

namespace sextant {

class Slurm : public Hs71Test {
 public:
  void SetUp() override {
    if (!can_isolate()) GTEST_SKIP() << "needs root";
    far_ = add_host();
    set_variable("SLURM_CONF", cluster_.path() / "slurm.conf");
    must("hostname localhost");
    set_variable("MORE_SLURM_CONF", more_configuration());
    cluster("start");
    // The real sbatch, with its calls counted, between before-sbatch.sh and after-sbatch.sh.
    write("wrapped/sbatch", R"sh(#!/bin/bash
home=${0%/wrapped/*}
echo called >>"$home/sbatch.log"
[ ! -e "$home/before-sbatch.sh" ] || . "$home/before-sbatch.sh"
/usr/bin/sbatch "$@" || exit
[ ! -e "$home/after-sbatch.sh" ] || . "$home/after-sbatch.sh"
)sh");
    set_variable("PATH",
                 fmt::format("{}/wrapped:{}", path().string(), must("printf %s \"$PATH\"")));
  }

  void TearDown() override {
    if (IsSkipped()) return;
    if (HasFailure()) std::cerr << run("tail -n 20 sextant-data/logs/job-*; sextant pool hs71");
    cluster("stop");
  }

  /// Lines for slurm.conf.
  virtual std::string more_configuration() { return ""; }

  void cluster(const std::string& action) {
    must(shell_words({source_path("tests/end_to_end/slurm-cluster.sh"), cluster_.path(), action}));
  }

  /// Takes all nodes with a job of someone else's, whose id is 1.
  void fill_cluster() {
    must("/usr/bin/sbatch --nodes=4 --exclusive --wrap='sleep 1000'");
    ASSERT_TRUE(await_job_state(1, "RUNNING"));
  }

  void pool(const std::string& lines, const std::string& simulation = "",
            const std::string& solver = "batch = 4") {
    campaign({.simulation = simulation, .solver = solver, .rest = "[slurm]\n" + lines});
  }

  /// Returns when the four simulations of the first round run, in two jobs, and wait for `gate`.
  Program& submit_gated_pool() {
    pool("max_jobs = 2\nslots = 2\ntime = '20m'", "max_attempts = 1");
    hook("await gate");
    Program& coordinator = start_coordinator();
    must("sextant submit hs71.toml");
    EXPECT_TRUE(await_runs(4));
    return coordinator;
  }

  void expect_good_end() {
    const Json result = await_end("hs71");
    expect_converged(result);
    EXPECT_EQ(result["failed"], 0);
    EXPECT_TRUE(await_empty_queue());
  }

  void expect_pool_to_give_up(const std::string& words) {
    EXPECT_EQ(run("sextant submit hs71.toml --wait").status, 3);
    const Json paused = status("hs71");
    EXPECT_EQ(paused["state"], "paused");
    EXPECT_THAT(paused["pool"]["problem"].get<std::string>(), HasSubstr(words));
    EXPECT_TRUE(await_empty_queue());
  }

  bool await_empty_queue() {
    return eventually([&] { return must("squeue --noheader").empty(); });
  }

  bool await_job_state(int id, const std::string& state) {
    return eventually([&] {
      return run(fmt::format("squeue --noheader --states=all --jobs={} --format=%T", id)).output ==
             state + "\n";
    });
  }

  /// What the status says once its cause has these words.
  Json await_wait(const std::string& words) {
    Json wait;
    EXPECT_TRUE(eventually([&] {
      wait = status("hs71")["wait"];
      return wait.dump().find(words) != std::string::npos;
    })) << wait;
    return wait;
  }

  Json jobs() { return run("sextant pool hs71 --json").json()["jobs"]; }
  [[nodiscard]] std::size_t submissions() const { return lines("sbatch.log").size(); }
  [[nodiscard]] const std::string& far() const { return far_; }

  static std::string deployed(const std::string& script) {
    return shell_word(source_path("deploy/slurm/" + script));
  }

 private:
  TemporaryFolder cluster_;
  std::string far_;
};

}  // namespace sextant
