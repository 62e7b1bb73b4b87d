// sextant watch: shows the status again and again.

#include "client/view/watch.h"
#include "client/commands/commands.h"

namespace sextant {
namespace {

struct WatchArguments {
  std::string name;
  double interval = 2.0;
};

int watch_status(const CommonOptions& common, const WatchArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  return watch_campaign(connection, arguments.name, arguments.interval, common.json);
}

}  // namespace

void add_watch_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "watch",
       .group = "Look",
       .description = "Show a campaign's status, and refresh it until the campaign stops",
       .example = "sextant watch wing --interval 10"},
      watch_status);
  add_name_argument(command, arguments.name);
  command.add_option("--interval", arguments.interval, "Seconds between refreshes [default: 2]")
      ->check(CLI::Range(0.1, 60.0));
}

}  // namespace sextant
