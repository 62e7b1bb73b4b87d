#include "server/pool/job_script.h"

#include <gmock/gmock.h>

#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

/// The lines go under [slurm].
std::string script_for(const std::string& lines) {
  return job_script(spec_from_toml(drag_campaign("[slurm]\n" + lines)), "pool",
                    {.folder = "/state"});
}

TEST(JobScript, AsksForWhatTheKeysSay) {
  EXPECT_THAT(script_for("account = 'aero'"), testing::HasSubstr("#SBATCH --account=aero\n"));
  EXPECT_THAT(script_for("time = '90m'"), testing::HasSubstr("#SBATCH --time=1:30:00\n"));
  EXPECT_THAT(script_for("gpus = 2"), testing::HasSubstr("#SBATCH --gres=gpu:2\n"));
}

}  // namespace
}  // namespace sextant
