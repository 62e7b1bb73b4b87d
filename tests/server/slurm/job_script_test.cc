#include "server/slurm/job_script.h"

#include <gmock/gmock.h>

#include "server/slurm/environment.h"
#include "server/slurm/options.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

/// The lines go under [slurm].
std::string script_for(const std::string& lines) {
  return slurm::job_script(
      {.pool = {"pool", "/state"},
       .campaign = "wing",
       .resources = spec_from_toml(drag_campaign("[slurm]\n" + lines)).slurm()});
}

TEST(JobScript, AsksForWhatTheKeysSay) {
  EXPECT_THAT(script_for("account = 'aero'"), testing::HasSubstr("#SBATCH --account=aero\n"));
  EXPECT_THAT(script_for("time = '90m'"), testing::HasSubstr("#SBATCH --time=1:30:00\n"));
  EXPECT_THAT(script_for("gpus = 2"), testing::HasSubstr("#SBATCH --gres=gpu:2\n"));
}

TEST(JobScript, SplitsOptionsAsSbatchWould) {
  JobRequest request;
  for (const char* option :
       {"-A aero # for now", R"(--comment="a \"b\"")", "--comment=a b", "-C 'x y'"})
    request.resources.add_options(option);
  EXPECT_THAT(slurm::options_for(request),
              testing::IsSupersetOf(std::vector<slurm::Option>{
                  {"-A", "aero"}, {R"(--comment=a "b")"}, {"--comment=a b"}, {"-C", "x y"}}));
}

TEST(JobScript, TellsTheWorkerOfASignalToItsSteps) {
  EXPECT_THAT(script_for("options = ['--signal=USR1@300']"),
              testing::HasSubstr("--job-warning=300s"));
  EXPECT_THAT(script_for("options = ['--signal=B:USR1@300']"),
              testing::Not(testing::HasSubstr("--job-warning")));
  for (const std::string option : {"--hold --sig TERM@90", "--qos=long --signal=R:TERM@90"})
    EXPECT_THAT(script_for("options = ['" + option + "']"),
                testing::HasSubstr("--job-warning=90s"));
}

TEST(JobScript, RefusesOptionsThatHideAJobHoweverTheyAreWritten) {
  const auto objection_to = [](const char* option) {
    v1::SlurmSpec slurm;
    slurm.add_options(option);
    return slurm::objection_to_options(slurm);
  };
  for (const char* option :
       {"--begin now+600 --array 1-2", "--begin=now+600 --array=1-2", "--arr=1-2", "-Ha1-2", "-vW",
        "-N1 : -N2", "--test", "--hold --wrap true"})
    EXPECT_THAT(objection_to(option), testing::HasSubstr("could not follow")) << option;
  for (const char* option : {"-M gpu", "-Mgpu", "--hold --clusters=gpu", "--cluster gpu"})
    EXPECT_THAT(objection_to(option), testing::HasSubstr("write cluster =")) << option;
  for (const char* option :
       {"-A aero", "-Aa", "-pmain", "--wait-all-nodes=1", "--cluster-constraint=x", "-H",
        "--nice=-5", "--comment=not an --array"})
    EXPECT_EQ(objection_to(option), "") << option;
}

TEST(CommandEnvironment, LosesOnlyWhatDescribesTheCoordinatorsOwnJob) {
  const Environment site = {{"SLURM_HINT", "nomultithread"},
                            {"SLURM_CPU_BIND", "cores"},
                            {"PMIX_MCA_psec", "native"},
                            {"SBATCH_QOS", "long"}};
  Environment own = site;
  own["SQUEUE_STATES"] = "R";
  EXPECT_EQ(slurm::command_environment(own), site);
  own.insert({{"SLURM_JOB_ID", "7"}, {"SLURM_NTASKS", "1"}, {"PMIX_RANK", "0"}});
  EXPECT_EQ(slurm::command_environment(own), site);
}

}  // namespace
}  // namespace sextant
