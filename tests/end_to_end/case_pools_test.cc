// Pools of SLURM jobs for campaigns with cases.

#include "tests/end_to_end/slurm_cluster.h"

namespace sextant {
namespace {

class SlurmCases : public Slurm {
 public:
  /// HS71, with the objective from the case `small` and the constraints from the case `large`.
  void pool_with_cases(const std::string& slurm, const std::string& large,
                       const std::string& solver) {
    pool(slurm + "\n[cases]\nsmall = {}\nlarge = { " + large + " }", "", solver);
    edit("hs71.toml",
         R"(s/"f"/"small.f"/; s/"product/"large.product/; s/"squares/"large.squares/)");
  }
};

TEST_F(SlurmCases, APoolSizesItselfByTasks) {
  pool_with_cases("max_jobs = 9\nslots = 2", "", "batch = 3");
  hook("await gate");
  start_coordinator();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(6));
  EXPECT_EQ(submissions(), 3);
  write("gate", "");
  expect_good_end();
}

TEST_F(SlurmCases, ASampleRunsInThePoolWhoseJobsThenEnd) {
  pool_with_cases("max_jobs = 2\nidle_timeout = '1h'", "", "");
  hook(R"(echo "${SLURM_JOB_ID:-none}" >>"$home/jobs.log")");
  start_coordinator();
  EXPECT_EQ(run("sextant sample hs71.toml 5 --json").json().size(), 5);
  EXPECT_EQ(lines("jobs.log").size(), 10);
  EXPECT_THAT(lines("jobs.log"), testing::Each(testing::Ne("none")));
  EXPECT_TRUE(await_empty_queue());
  EXPECT_EQ(status("hs71")["rounds"], 0);
}

TEST_F(SlurmCases, EachCaseRunsInAJobOfItsOwnSizeEvenIfOnlyOneMayExist) {
  pool_with_cases("max_jobs = 1\nidle_timeout = '1h'", "after = 'small', slurm = { nodes = 2 }",
                  "batch = 2\nmax_evaluations = 4");
  EXPECT_THAT(
      must("sextant submit hs71.toml --dry-run"),
      AllOf(HasSubstr("--nodes=1"), HasSubstr("# The jobs for large\n"), HasSubstr("--nodes=2")));
  hook(R"(echo "$SEXTANT_CASE $SLURM_JOB_NUM_NODES" >>"$home/nodes.log")");
  start_coordinator();
  must("sextant submit hs71.toml");
  const Json result = await_end("hs71");
  EXPECT_EQ(result["evaluations"], 4);
  EXPECT_EQ(result["failed"], 0);
  EXPECT_EQ(must("sort -u nodes.log"), "large 2\nsmall 1\n");
  EXPECT_EQ(jobs()[1]["cases"], Json({"large"}));
  EXPECT_TRUE(await_empty_queue());
}

TEST_F(SlurmCases, ACaseWhoseJobsAreRefusedPausesTheCampaign) {
  pool_with_cases("max_jobs = 2\nmax_failed_jobs = 2\nidle_timeout = '1h'",
                  "slurm = { options = ['--constraint=none'] }", "batch = 1");
  start_coordinator();
  expect_pool_to_give_up("for the case large");
}

TEST_F(SlurmCases, TheClusterCheckTriesEveryTypeOfJob) {
  pool_with_cases("", "slurm = { nodes = 2 }", "");
  const Finished check = run("sextant check hs71.toml --cluster");
  EXPECT_EQ(check.status, 0) << check;
  EXPECT_THAT(check.output, HasSubstr("large.squares"));
  EXPECT_EQ(submissions(), 2);
}

}  // namespace
}  // namespace sextant
