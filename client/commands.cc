#include "client/commands.h"

#include <fmt/core.h>

#include <cstdio>
#include <stdexcept>

#include "base/system.h"
#include "client/errors.h"
#include "proto/access.h"

namespace sextant {
namespace {

void add_common_options(CLI::App& command, Common& common) {
  command
      .add_option("--dir", common.location.folder,
                  "The state folder [default: $SEXTANT_DIR, else ./sextant-data]")
      ->type_name("DIR");
  command
      .add_option("--access", common.location.access,
                  "A copy of client.access, where the state folder cannot be reached")
      ->type_name("FILE");
  command.add_flag("--json", common.json, "Print the result as JSON");
}

}  // namespace

Commands::Commands()
    : app_("Finds the best design for an expensive simulation, under constraints.", "sextant") {
  app_.set_version_flag("--version", fmt::format("sextant {}", version()));
  app_.require_subcommand(0, 1);
  app_.footer("Example:\n  sextant init && sextant run campaign.toml");
  add_common_options(app_, common_);
}

CLI::App& Commands::add_action(const CommandHelp& help, std::function<int()> action) {
  CLI::App& command = *app_.add_subcommand(help.name, help.description);
  command.group(help.group)->footer("Example:\n  " + help.example);
  command.callback([this, action = std::move(action)] { chosen_ = action; });
  add_common_options(command, common_);
  return command;
}

int Commands::run(int argc, char** argv) {
  try {
    app_.parse(argc, argv);
    if (!chosen_) {
      std::fputs(app_.help().c_str(), stderr);
      return kExitInvalid;
    }
    common_.location.folder = state_folder(common_.location.folder);
    return chosen_();
  } catch (const CLI::ParseError& error) {
    return app_.exit(error) == 0 ? kExitDone : kExitInvalid;
  } catch (const std::invalid_argument& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return kExitInvalid;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return kExitBroken;
  }
}

void add_on_change_flags(CLI::App& command, v1::OnChange& on_change) {
  CLI::Option* keep = command.add_flag_callback(
      "--keep-results", [&on_change] { on_change = v1::ON_CHANGE_KEEP_RESULTS; },
      "Keep the stored results although the command, files or variables have changed");
  command
      .add_flag_callback(
          "--fresh", [&on_change] { on_change = v1::ON_CHANGE_START_FRESH; },
          "Start anew; the stored campaign is kept under another name")
      ->excludes(keep);
}

}  // namespace sextant
