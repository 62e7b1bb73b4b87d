// sextant workers: lists the workers that the coordinator knows.

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/page.h"
#include "client/view/resources.h"

namespace sextant {
namespace {

int list_workers(const CommonOptions& common, const NoArguments& /*arguments*/) {
  const auto response = Connection(common.location, Need::kToRead).call(v1::ListWorkersRequest());
  print_result(common.json ? workers_json(response) : workers_page(response));
  return kExitDone;
}

}  // namespace

void add_workers_command(Commands& commands) {
  commands.add({.name = "workers",
                .group = "Look",
                .description = "List the workers, and how many of their slots are busy",
                .example = "sextant workers"},
               list_workers);
}

}  // namespace sextant
