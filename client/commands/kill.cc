// sextant kill: ends one evaluation, as failed.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/commands/show_state.h"

namespace sextant {
namespace {

struct KillArguments {
  std::string name;
  std::int64_t id = 0;
};

int kill_evaluation(const CommonOptions& common, const KillArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::KillRequest>(arguments.name);
  request.set_id(arguments.id);
  connection.call(request);
  return show_state(common, connection,
                    connection.call(about<v1::GetStatusRequest>(arguments.name)),
                    fmt::format("Evaluation {} is ended, as failed; ", arguments.id));
}

}  // namespace

void add_kill_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "kill",
                    .group = "Steer",
                    .description = "End one evaluation that hangs, and count it as failed",
                    .example = "sextant kill wing 17"},
                   kill_evaluation);
  add_name_argument(command, arguments.name);
  command.add_option("ID", arguments.id, "The evaluation's id")->required();
}

}  // namespace sextant
