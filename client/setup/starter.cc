#include "client/setup/starter.h"

#include <fmt/core.h>

#include <stdexcept>
#include <string_view>

#include "base/files.h"

namespace sextant {
namespace {

constexpr std::string_view kStarterCampaign =
#include "embedded/campaign.toml"
    ;
constexpr std::string_view kStarterSimulation =
#include "embedded/simulate.sh"
    ;

}  // namespace

std::vector<std::filesystem::path> write_starter(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const fs::path campaign = (folder / "campaign.toml").lexically_normal();
  const fs::path simulation = (folder / "simulate.sh").lexically_normal();
  for (const fs::path& file : {campaign, simulation}) {
    if (fs::exists(fs::symlink_status(file))) {
      throw std::invalid_argument(fmt::format(
          "{} exists already; give a new folder, as in `sextant init starter`", file.string()));
    }
  }
  fs::create_directories(folder);
  write_file(campaign, kStarterCampaign);
  write_file(simulation, kStarterSimulation);
  fs::permissions(simulation, fs::perms::owner_exec, fs::perm_options::add);
  return {campaign, simulation};
}

}  // namespace sextant
