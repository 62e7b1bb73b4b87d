// sextant retry: queues failed evaluations again.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/commands/show_state.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

struct RetryArguments {
  std::string name;
  std::vector<std::int64_t> ids;
};

int retry_evaluations(const CommonOptions& common, const RetryArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::RetryRequest>(arguments.name);
  request.mutable_ids()->Assign(arguments.ids.begin(), arguments.ids.end());
  const v1::RetryResponse response = connection.call(request);
  return show_state(
      common, connection, response.status(),
      fmt::format("Queued {} again; ", counted(response.queued(), "failed evaluation")));
}

}  // namespace

void add_retry_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "retry",
                    .group = "Steer",
                    .description = "Simulate failed designs again, at no cost in budget",
                    .example = "sextant retry wing 17 23"},
                   retry_evaluations);
  add_name_argument(command, arguments.name);
  command.add_option("ID", arguments.ids, "The evaluations' ids [default: all that failed]");
}

}  // namespace sextant
