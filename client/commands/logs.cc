// sextant logs: shows what a simulation has printed.

#include "client/view/logs.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/page.h"

namespace sextant {
namespace {

struct LogsArguments {
  std::string name;
  std::int64_t id = 0;
  bool follow = false;
};

int show_simulation_logs(const CommonOptions& common, const LogsArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  if (common.json) {
    print_result(logs_json(connection, arguments.name, arguments.id));
  } else {
    show_logs(connection, arguments.name, arguments.id,
              arguments.follow && !connection.is_private());
  }
  return kExitDone;
}

}  // namespace

void add_logs_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "logs",
                    .group = "Look",
                    .description = "Show what the simulation of one evaluation has printed",
                    .example = "sextant logs wing 17 --follow"},
                   show_simulation_logs);
  add_name_argument(command, arguments.name);
  command.add_option("ID", arguments.id, "The evaluation's id")->required();
  command
      .add_flag("-f,--follow", arguments.follow, "Go on printing until the evaluation has ended")
      ->excludes("--json");
}

}  // namespace sextant
