// sextantd: the coordinator.

#include <fmt/format.h>

#include <cstdlib>

#include "common/access/access_file.h"
#include "common/access/dial.h"
#include "common/access/launch.h"
#include "common/os/log.h"
#include "common/os/memory.h"
#include "common/os/shell.h"
#include "common/os/signals.h"
#include "common/state_folder/claims.h"
#include "common/state_folder/paths.h"
#include "common/text/command_line.h"
#include "server/daemon/daemon.h"
#include "server/daemon/logout.h"
#include "server/slurm/slurm_scheduler.h"

namespace sextant {
namespace {

struct Arguments {
  std::filesystem::path folder;
  std::string listen = "127.0.0.1";
  std::vector<std::string> advertised;
  std::optional<Seconds> lease;
  std::optional<Seconds> pending_timeout;
  std::optional<Seconds> idle_timeout;
  bool detach = false;
  bool unless_running = false;
  bool has_pools = false;
  bool verbose = false;
  bool is_launched = false;
  bool is_read_only = false;
  pid_t client = 0;
};

void describe(CLI::App& app, Arguments& arguments) {
  add_folder_option(app, arguments.folder);
  app.add_option("--listen", arguments.listen,
                 "The address to listen on. Give 0.0.0.0 if workers run on other machines "
                 "[default: loopback, on a free port]")
      ->type_name("HOST[:PORT]");
  app.add_option(
         "--advertise", arguments.advertised,
         "The address at which workers find it, if that is not this machine's own, as behind NAT")
      ->type_name("HOST[:PORT]");
  add_duration_option(app, "--lease", arguments.lease,
                      "How long a worker may be silent before its designs go to other workers "
                      "[default: 1m]");
  add_duration_option(app, "--pending-timeout", arguments.pending_timeout,
                      "How long SLURM must say that a job can never start before the job is "
                      "cancelled [default: 3m]");
  add_duration_option(app, "--idle-timeout", arguments.idle_timeout,
                      "End once no campaign has run for this long");
  app.add_flag("--detach", arguments.detach, "Run in the background, until `sextant stop`");
  app.add_flag("--unless-running", arguments.unless_running,
               "Exit with status 0 if another coordinator owns the state folder");
  app.add_flag("--verbose", arguments.verbose, "Also log what the method does in each round");
  // Between Sextant's own programs.
  app.add_flag("--launched", arguments.is_launched)->group("");
  app.add_flag("--only-look", arguments.is_read_only)->group("");
  app.add_flag("--with-pools", arguments.has_pools)->group("");
  app.add_option("--for-client", arguments.client)->group("");
  app.footer("Example:\n  sextantd --listen 0.0.0.0 --detach");
}

DaemonOptions options_of(const Arguments& arguments) {
  // Not in braces: if an initializer there throws, GCC 12 destroys `config` twice.
  DaemonOptions options;
  options.listen = Endpoint::parse(arguments.listen);
  options.idle_timeout = arguments.idle_timeout;
  options.config.folder = state_folder(arguments.folder);
  options.config.scheduler = std::make_shared<SlurmScheduler>();
  if (arguments.client != 0 && !arguments.has_pools) options.config.mode = Mode::kPrivate;
  if (arguments.is_read_only) {
    options.config.mode = Mode::kReadOnly;
    options.config.unreachable_owner = apparent_owner(options.config.folder);
  }
  if (arguments.lease) options.config.lease = *arguments.lease;
  if (arguments.pending_timeout) options.config.pending_timeout = *arguments.pending_timeout;
  for (const std::string& address : arguments.advertised) {
    options.advertised.push_back(Endpoint::parse(address));
  }
  options.config.on_loopback = options.listen.is_loopback() && options.advertised.empty();
  options.on_ready = [is_launched = arguments.is_launched](const v1::Access& access) {
    if (is_launched) write_all(Descriptor(kReadyDescriptor), to_json(access));
  };
  return options;
}

int detach(std::vector<std::string> words, const ServerConfig& config) {
  std::erase(words, "--detach");
  LaunchedCoordinator child(words);
  child.process().detach();
  const bool is_default = config.folder == state_folder({});
  fmt::print(stderr, "sextantd serves {} as process {} on {}; `sextant stop{}` ends it\n",
             config.folder.string(), child.process().pid(), host_name(),
             is_default ? "" : " --dir " + shell_word(config.folder.string()));
  if (is_killed_at_logout()) {
    fmt::print(
        stderr,
        "warning: this host ends your processes when you log out (KillUserProcesses in "
        "logind.conf), and sextantd with them. "
        "Run it as a service of your user, or as a SLURM job; docs/clusters.md shows both\n");
  }
  return EXIT_SUCCESS;
}

int run(const Arguments& arguments, const std::vector<std::string>& words) {
  const DaemonOptions options = options_of(arguments);
  if (arguments.detach && !arguments.is_launched) return detach(words, options.config);
  if (arguments.client != 0) die_with_parent(arguments.client);
  hold_stop_signals();
  allow_many_open_files();
  silence_grpc();
  keep_freed_memory();

  logging::Options log{.is_verbose = arguments.verbose, .to_console = !arguments.is_launched};
  if (!arguments.is_read_only) {
    make_state_folder(options.config.folder);
    std::filesystem::create_directories(options.config.logs_folder());
    log.file = options.config.logs_folder() / "sextantd.log";
  }
  logging::set_up(log);
  if (!run_daemon(options)) std::_Exit(EXIT_SUCCESS);
  return EXIT_SUCCESS;
}

int run_unless_owned(const Arguments& arguments, const std::vector<std::string>& words) {
  try {
    return run(arguments, words);
  } catch (const FolderOwned& error) {
    if (!arguments.is_launched && !arguments.unless_running) throw;
    fmt::print(stderr, "{}: {}\n", arguments.is_launched ? "error" : "note", error.what());
    return arguments.is_launched ? kExitFolderOwned : EXIT_SUCCESS;
  }
}

}  // namespace
}  // namespace sextant

int main(int argc, char** argv) {
  CLI::App app(
      "The coordinator: runs the campaigns of one state folder, and hands their designs to "
      "workers.",
      "sextantd");
  sextant::Arguments arguments;
  sextant::describe(app, arguments);
  return sextant::run_program(app, argc, argv, [&] {
    return sextant::run_unless_owned(arguments, {argv + 1, argv + argc});
  });
}
