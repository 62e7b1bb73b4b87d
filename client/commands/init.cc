// sextant init: writes a campaign and a simulation for the user to edit.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "common/os/files.h"
#include "common/os/shell.h"

namespace sextant {
namespace {

struct InitArguments {
  std::string folder = ".";
};

constexpr std::string_view kStarterCampaign =
#include "embedded/campaign.toml"
    ;
constexpr std::string_view kStarterSimulation =
#include "embedded/simulate.sh"
    ;

/// Returns the files, the campaign file first. If one exists already, it writes none.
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

int init_campaign(const CommonOptions& common, const InitArguments& arguments) {
  const std::vector<std::filesystem::path> files = write_starter(arguments.folder);
  print_result(common.json ? files_json(files)
                           : fmt::format("Wrote {0} and {1}. Try them, then make them yours:\n"
                                         "  sextant check {2}\n  sextant run {2}\n",
                                         files[0].string(), files[1].string(),
                                         shell_word(files[0].string())));
  return kExitDone;
}

}  // namespace

void add_init_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "init",
                    .group = "Start",
                    .description = "Write a small example campaign, ready to run and to edit",
                    .example = "sextant init && sextant run campaign.toml"},
                   init_campaign);
  command.add_option("FOLDER", arguments.folder, "Where to write its two files [default: here]");
}

}  // namespace sextant
