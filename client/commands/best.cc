// sextant best: shows the best design, and what the models say about it.

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/outcome.h"
#include "client/view/page.h"
#include "client/view/summary.h"

namespace sextant {
namespace {

int show_best(const CommonOptions& common, const CampaignArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const auto [campaign, insight] = fetch_explained(connection, arguments.name);
  print_result(common.json ? best_json(campaign, insight)
                           : summary_page(campaign, insight, Terminal::of_standard_output()));
  return campaign.is_running() ? kExitDone : exit_status_of(campaign.status);
}

}  // namespace

void add_best_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "best",
                    .group = "Look",
                    .description = "Show the best design, and what relaxing its limits would gain",
                    .example = "sextant best wing --json"},
                   show_best);
  add_name_argument(command, arguments.name);
}

}  // namespace sextant
