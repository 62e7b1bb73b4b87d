// sextant logs: shows what a simulation has printed.

#include "client/view/logs.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/page.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

struct LogsArguments {
  std::string name;
  std::int64_t id = 0;
  std::string case_name;
  bool follow = false;
};

int show_simulation_logs(const CommonOptions& common, const LogsArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  auto request = about<v1::ReadLogsRequest>(arguments.name);
  request.set_id(arguments.id);
  request.set_case_name(composed(to_utf8(arguments.case_name)));
  if (common.json) {
    print_result(logs_json(connection, request));
  } else {
    show_logs(connection, request, arguments.follow && !connection.is_private());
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
  command.add_option("CASE,--case", arguments.case_name, "Only this case [default: all]")
      ->type_name("NAME");
  command
      .add_flag("-f,--follow", arguments.follow, "Go on printing until the evaluation has ended")
      ->excludes("--json");
}

}  // namespace sextant
