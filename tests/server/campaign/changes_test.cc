#include "server/campaign/changes.h"

#include <gmock/gmock.h>

#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

TEST(Changes, OfLimitsAndSettingsKeepResultsValid) {
  const v1::CampaignSpec stored = spec_from_toml(drag_campaign());
  v1::CampaignSpec edited =
      spec_from_toml(drag_campaign("timeout = '1h'\n[constraints]\nlift = 'cl >= "
                                   "1'\n[outputs]\ndrag.noise = 1\n[solver]\nbatch = 3"));
  edited.mutable_variables(0)->set_max(5);
  EXPECT_THAT(simulation_changes(stored, edited), testing::IsEmpty());
}

TEST(Changes, OfWhatASimulationGivesAreNamed) {
  ScratchFolder folder;
  folder.write("mesh.inp", "coarse");
  const v1::CampaignSpec stored = spec_from_toml(folder, drag_campaign("files = ['mesh.inp']"));
  folder.write("mesh.inp", "fine");
  v1::CampaignSpec edited = spec_from_toml(
      folder, drag_campaign("files = ['mesh.inp']\n[outputs]\ndrag.take = 'max'", "./other.sh"));
  edited.mutable_variables(1)->set_name("z");
  EXPECT_THAT(
      simulation_changes(stored, edited),
      testing::UnorderedElementsAre("the command has changed", "the file 'mesh.inp' has changed",
                                    "the variable 'y' is gone", "the variable 'z' is new",
                                    "the way to read the output 'drag' has changed"));
}

TEST(Changes, OfAFileAreSeenEvenIfAMessageCutsItsNameShort) {
  ScratchFolder folder;
  const std::string stem(90, 'm');
  const std::string campaign = drag_campaign("files = ['" + stem + "1', '" + stem + "2']");
  folder.write(stem + "1", "coarse");
  folder.write(stem + "2", "coarse");
  const v1::CampaignSpec stored = spec_from_toml(folder, campaign);
  folder.write(stem + "1", "fine");
  EXPECT_THAT(simulation_changes(stored, spec_from_toml(folder, campaign)), testing::SizeIs(1));
}

}  // namespace
}  // namespace sextant
