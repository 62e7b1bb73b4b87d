// sextant history: lists a campaign's revisions.

#include "client/view/history.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"

namespace sextant {
namespace {

int show_history(const CommonOptions& common, const CampaignArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const HistoryView view = fetch_history(connection, arguments.name);
  print_result(common.json ? history_json(view)
                           : history_page(view, common.location, Terminal::of_standard_output()));
  return kExitDone;
}

}  // namespace

void add_history_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "history",
       .group = "Hand over",
       .description = "List a campaign's revisions: what changed, and the answer of each",
       .example = "sextant history wing"},
      show_history);
  add_name_argument(command, arguments.name);
}

}  // namespace sextant
