// sextant pool: shows a campaign's SLURM jobs.

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/page.h"
#include "client/view/resources.h"

namespace sextant {
namespace {

int show_pool(const CommonOptions& common, const CampaignArguments& arguments) {
  const v1::PoolStatus pool =
      Connection(common.location, Need::kToRead).call(about<v1::GetPoolRequest>(arguments.name));
  print_result(common.json ? message_json(pool) + "\n" : pool_page(pool));
  return kExitDone;
}

}  // namespace

void add_pool_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "pool",
       .group = "Look",
       .description = "Show a campaign's SLURM jobs, and the node-hours that they used",
       .example = "sextant pool wing"},
      show_pool);
  add_name_argument(command, arguments.name);
}

}  // namespace sextant
