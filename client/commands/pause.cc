// sextant pause: starts no more simulations of a campaign.

#include "client/commands/commands.h"
#include "client/commands/show_state.h"

namespace sextant {
namespace {

struct PauseArguments {
  std::string name;
  bool now = false;
};

int pause_campaign(const CommonOptions& common, const PauseArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::PauseRequest>(arguments.name);
  request.set_interrupt(arguments.now);
  return show_state(common, connection, connection.call(request));
}

}  // namespace

void add_pause_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "pause",
                    .group = "Steer",
                    .description = "Start no more simulations, and let the running ones finish",
                    .example = "sextant pause wing"},
                   pause_campaign);
  add_name_argument(command, arguments.name);
  command.add_flag("--now", arguments.now,
                   "End the running simulations too; they start again after `resume`");
}

}  // namespace sextant
