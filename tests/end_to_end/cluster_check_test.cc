// sextant check --cluster, on a real SLURM.

#include "tests/end_to_end/slurm_cluster.h"

namespace sextant {
namespace {

class SlurmCheck : public Slurm {
 public:
  void expect_failure_at(const std::string& step, const std::string& words) {
    const std::size_t before = submissions();
    const Finished check = run("sextant check hs71.toml --cluster --json");
    ASSERT_EQ(check.status, 1) << check;
    const Json steps = check.json()["steps"];
    const auto first_bad =
        std::ranges::find_if(steps, [](const Json& each) { return each["status"] != "ok"; });
    ASSERT_NE(first_bad, steps.end());
    EXPECT_EQ(*first_bad, Json({{"step", step}, {"status", "failed"}})) << check;
    EXPECT_THAT(check.json()["failure"].get<std::string>(), HasSubstr(words));
    EXPECT_EQ(submissions(), before + 1);
    expect_nothing_left();
  }

  void expect_nothing_left() {
    EXPECT_EQ(must("squeue --noheader"), "");
    EXPECT_EQ(run("sextant list --json").json(), Json::array());
  }
};

TEST_F(SlurmCheck, PassesEachStepWithOneJobAndNeedsNoCoordinator) {
  pool("max_jobs = 4\nsetup = 'export LOADED=yes'");
  hook(R"sh([ "$LOADED" = yes ] || exit 1)sh");
  EXPECT_THAT(must("sextant check hs71.toml --cluster"),
              ::testing::ContainsRegex(
                  "accepted +ok +as job 1\n +started +ok.*\n +setup ran +ok\n +reached the "
                  "coordinator +ok.*\n"
                  " +saw the files +ok\n +ran the simulation +ok.*f +16.0.*Ready to submit"));
  EXPECT_EQ(submissions(), 1);
  EXPECT_EQ(runs(), 1);
  EXPECT_EQ(must("ls sextant-data"), "");
  expect_nothing_left();
}

TEST_F(SlurmCheck, NamesAJobThatIsRefusedOrNeverStarts) {
  start_coordinator("--pending-timeout 3s");
  pool("partition = 'nosuch'");
  expect_failure_at("accepted", "Invalid partition name");
  pool("time = '2h'");
  expect_failure_at("started", "Lower `time`");
}

TEST_F(SlurmCheck, NamesTheStepThatFailsInTheJob) {
  start_coordinator();
  pool("setup = 'modul load solver'");
  expect_failure_at("setup ran", "modul: command not found");

  pool(fmt::format(R"(idle_timeout = '2s'
setup = '[ -n "$moved" ] || moved=yes exec {} env PATH=/nowhere /bin/bash "$0"')",
                   far()));
  expect_failure_at("reached the coordinator", "--listen");

  write("mesh", "");
  pool("setup = 'rm mesh'", "links = ['mesh']");
  expect_failure_at("saw the files", "file system that the workers share");

  pool("");
  hook("echo no licence >&2; exit 4");
  expect_failure_at("ran the simulation", "status 4");
}

TEST_F(SlurmCheck, EndsALongSimulationAndSaysSo) {
  pool("");
  hook("await never");
  start_coordinator();
  EXPECT_THAT(must("sextant check hs71.toml --cluster --up-to 1s"),
              AllOf(HasSubstr("not to its end"), Not(HasSubstr("Ready"))));
  expect_nothing_left();
}

TEST_F(SlurmCheck, CancelsItsJobAtCtrlC) {
  pool("options = ['--begin=now+1hour']");
  Program& check = start("sextant check hs71.toml --cluster");
  ASSERT_TRUE(
      eventually([&] { return check.error().find("before a set time") != std::string::npos; }));
  EXPECT_EQ(check.end_with(SIGINT).status, 130);
  expect_nothing_left();
}

}  // namespace
}  // namespace sextant
