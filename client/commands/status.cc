// sextant status: shows how a campaign is getting on.

#include "client/view/status.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/page.h"

namespace sextant {
namespace {

int show_status(const CommonOptions& common, const CampaignArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const CampaignView campaign = fetch_campaign(connection, arguments.name);
  Terminal terminal = Terminal::of_standard_output();
  // Unlike watch, it may scroll.
  terminal.height = 0;
  print_result(common.json ? status_json(campaign) : status_page(campaign, terminal));
  return kExitDone;
}

}  // namespace

void add_status_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "status",
                    .group = "Look",
                    .description = "Show a campaign's progress, its best design and its failures",
                    .example = "sextant status wing"},
                   show_status);
  add_name_argument(command, arguments.name);
}

}  // namespace sextant
