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
