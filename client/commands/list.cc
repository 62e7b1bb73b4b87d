// sextant list: shows one line for each campaign.

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "client/view/status.h"

namespace sextant {
namespace {

int list_campaigns(const CommonOptions& common, const NoArguments& /*arguments*/) {
  Connection connection(common.location, Need::kToRead);
  const v1::ListCampaignsResponse response = connection.call(v1::ListCampaignsRequest());
  std::vector<CampaignView> campaigns;
  for (const v1::CampaignStatus& status : response.campaigns()) {
    campaigns.push_back(fetch_campaign(connection, status));
  }
  print_result(common.json ? list_json(campaigns) : list_page(campaigns));
  return kExitDone;
}

}  // namespace

void add_list_command(Commands& commands) {
  commands.add({.name = "list",
                .group = "Look",
                .description = "List the campaigns in the state folder",
                .example = "sextant list"},
               list_campaigns);
}

}  // namespace sextant
