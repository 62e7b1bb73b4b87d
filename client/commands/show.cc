// sextant show: shows any stored design as `best` shows the best.

#include "client/commands/commands.h"
#include "client/commands/design_arguments.h"
#include "client/connection/errors.h"
#include "client/view/json.h"
#include "client/view/summary.h"

namespace sextant {
namespace {

struct ShowArguments {
  std::string name;
  std::string design;
};

int show_design(const CommonOptions& common, const ShowArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const v1::CampaignSpec spec = connection.call(about<v1::GetCampaignRequest>(arguments.name));
  const auto [campaign, insight] =
      fetch_explained(connection, arguments.name, fetch_design(connection, spec, arguments.design));
  print_result(common.json ? best_json(campaign, insight)
                           : summary_page(campaign, insight, Terminal::of_standard_output()));
  return kExitDone;
}

}  // namespace

void add_show_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "show",
                    .group = "Look",
                    .description = "Show any stored design, as `best` shows the best",
                    .example = "sextant show wing 17"},
                   show_design);
  add_name_argument(command, arguments.name);
  command.add_option("DESIGN", arguments.design, kDesignHelp)->required();
}

}  // namespace sextant
