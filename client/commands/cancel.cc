// sextant cancel: ends a campaign, and keeps its results.

#include "client/commands/commands.h"
#include "client/commands/show_state.h"

namespace sextant {
namespace {

int cancel_campaign(const CommonOptions& common, const CampaignArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  return show_state(common, connection, connection.call(about<v1::CancelRequest>(arguments.name)));
}

}  // namespace

void add_cancel_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "cancel",
                    .group = "Steer",
                    .description = "End a campaign and its simulations, and keep its results",
                    .example = "sextant cancel wing"},
                   cancel_campaign);
  add_name_argument(command, arguments.name);
}

}  // namespace sextant
