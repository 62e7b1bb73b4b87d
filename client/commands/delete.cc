// sextant delete: removes a campaign for good.

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

struct DeleteArguments {
  std::string name;
  bool yes = false;
};

/// Before the state folder is claimed, so that no coordinator has to wait for the answer.
void ask_before_deleting(const CommonOptions& common, const std::string& name) {
  const v1::CampaignStatus status =
      Connection(common.location, Need::kToRead).call(about<v1::GetStatusRequest>(name));
  if (status.state() == v1::CampaignStatus::STATE_RUNNING) {
    throw std::invalid_argument(name + " has not ended; `sextant cancel` ends it");
  }
  fmt::print(stderr, "Delete {} with its {} and its run folders, for good? [y/N] ", status.name(),
             counted(status.evaluations() + status.imported() + status.requested(), "result"));
  std::string answer;
  std::getline(std::cin, answer);
  if (::isatty(STDIN_FILENO) == 0) fmt::print(stderr, "\n");
  answer = lower_case(trim(answer));
  if (answer != "y" && answer != "yes") {
    throw std::invalid_argument("nothing was deleted; answer y, or pass --yes");
  }
}

int delete_campaign(const CommonOptions& common, const DeleteArguments& arguments) {
  if (!arguments.yes) ask_before_deleting(common, arguments.name);
  const v1::DeleteResponse response =
      Connection(common.location, Need::kToChange).call(about<v1::DeleteRequest>(arguments.name));
  fmt::print(stderr, "{} is deleted.\n", arguments.name);
  for (const std::string& folder : response.folders_left()) {
    fmt::print(stderr, "note: what workers have left in {} was not deleted; remove it yourself\n",
               printable(folder));
  }
  return kExitDone;
}

}  // namespace

void add_delete_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "delete",
                    .group = "Steer",
                    .description = "Remove a campaign with its results and run folders",
                    .example = "sextant delete wing.1"},
                   delete_campaign);
  add_name_argument(command, arguments.name);
  command.add_flag("-y,--yes", arguments.yes, "Do not ask for confirmation");
}

}  // namespace sextant
