#include "server/daemon/daemon.h"

#include <fmt/ranges.h>

#include <cstdlib>
#include <memory>
#include <thread>

#include "common/os/log.h"
#include "common/os/shell.h"
#include "common/os/signals.h"
#include "common/state_folder/copies.h"
#include "common/state_folder/ownership.h"
#include "common/text/encoding.h"
#include "server/api/api_server.h"
#include "server/api/credentials.h"
#include "server/base/refusal.h"
#include "server/daemon/claim.h"
#include "server/daemon/open_store.h"
#include "server/engine/engine.h"

namespace sextant {
namespace {

/// For scancel and a [notify] command, when the coordinator is to stop.
constexpr Seconds kCommandTimeout{30.0};

/// At once: even closing the store would write to it.
[[noreturn]] void abandon_folder() {
  logging::error("the state folder is no longer this coordinator's, so it ends");
  std::_Exit(EXIT_FAILURE);
}

/// What the folder's last coordinator published. Nothing if that is damaged.
std::optional<v1::Access> last_access(const std::filesystem::path& folder) {
  try {
    return read_access(access_file(folder, Role::kWorker));
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

/// So that copies of the access files stay good.
int last_port(const std::filesystem::path& folder) {
  const std::optional<v1::Access> access = last_access(folder);
  try {
    return access ? Endpoint::parse(access->addresses(0)).port : 0;
  } catch (const std::exception&) {
    return 0;
  }
}

/// For a state folder that was moved or copied since it was last served.
void update_moved_folder(const std::filesystem::path& folder, Store& store) {
  require_own_file(access_file(folder, Role::kWorker));
  const std::filesystem::path before = last_access(folder).value_or(v1::Access()).folder();
  if (before.empty() || before == to_utf8(folder.string())) return;
  for (const CampaignRecord& campaign : store.campaigns().all()) {
    store.run_folders().move(campaign.id, runs_folder(before),
                             to_utf8(runs_folder(folder).string()));
  }
  store.commit();
  if (!is_copy_of(folder, before)) return;
  logging::info("this is a copy of {}, so it gets a certificate and tokens of its own",
                before.string());
  Credentials::discard(folder);
}

std::unique_ptr<ApiServer> listen(const Backend& backend, const Endpoint& wanted) {
  const bool has_choice = wanted.port == 0 && backend.config.mode != Mode::kReadOnly;
  const Endpoint preferred{wanted.host,
                           has_choice ? last_port(backend.config.folder) : wanted.port};
  try {
    return std::make_unique<ApiServer>(backend, preferred.host, preferred.port);
  } catch (const std::runtime_error&) {
    if (preferred.port == wanted.port) throw;
    return std::make_unique<ApiServer>(backend, wanted.host, wanted.port);
  }
}

/// If the store cannot be read, the answer is yes.
bool ask(Engine& engine, const std::function<bool(Coordinator&)>& question) {
  try {
    return engine.call(question);
  } catch (const Refusal&) {
    return true;
  }
}

void wait_for_stop(const Interrupt& stop, Engine& engine, std::optional<Seconds> idle_timeout) {
  const Seconds interval = idle_timeout ? Seconds(0.5) : Seconds(kInfinity);
  const auto is_busy = [](Coordinator& coordinator) {
    return !coordinator.active_campaigns().empty();
  };
  for (double busy_at = steady_time(); !stop.wait_for(interval);) {
    if (ask(engine, is_busy)) busy_at = steady_time();
    if (steady_time() - busy_at > idle_timeout->count()) {
      return logging::info("no campaign has run for a while");
    }
  }
}

void let_jobs_be_cancelled(Engine& engine) {
  const double deadline = steady_time() + kCommandTimeout.count();
  while (ask(engine, &Coordinator::has_jobs_to_cancel) && steady_time() < deadline) {
    std::this_thread::sleep_for(Seconds(0.05));
  }
}

/// Until `stop` is raised, or the idle timeout has passed.
void serve_api(const DaemonOptions& options, const Backend& backend, const Interrupt& stop) {
  const std::unique_ptr<ApiServer> api = listen(backend, options.listen);
  const auto addresses = public_addresses({options.listen.host, api->port()}, options.advertised);
  backend.credentials.publish(addresses);
  logging::info("sextantd {} serves {} at {}", version(), options.config.folder.string(),
                fmt::join(addresses, ", "));
  options.on_ready(backend.credentials.access_for(Role::kClient));

  wait_for_stop(stop, backend.engine, options.idle_timeout);
  if (options.config.mode != Mode::kReadOnly) let_jobs_be_cancelled(backend.engine);
}

void serve_as_owner(const DaemonOptions& options, Effects& effects, const Interrupt& stop) {
  const ServerConfig& config = options.config;
  for (const char* suffix : {"", "-wal"})
    require_own_file(store_file(config.folder).string() + suffix);
  Claim claim(config.folder, abandon_folder);
  const std::unique_ptr<Store> store =
      open_own_store(config.folder, safe_sharing(config.folder), stop);
  update_moved_folder(config.folder, *store);
  Credentials credentials(config.folder);
  Engine engine(*store, effects, config, [&claim] { claim.confirm(); });
  serve_api(options,
            {.engine = engine,
             .store = *store,
             .config = config,
             .credentials = credentials,
             .request_stop = [&stop] { stop.raise(); },
             .is_outdated = [] { return false; }},
            stop);
}

void serve_read_only(const DaemonOptions& options, Effects& effects, const Interrupt& stop) {
  StoreSnapshot snapshot(options.config.folder);
  std::optional<Engine> engine;
  try {
    engine.emplace(snapshot.store(), effects, options.config, [] {});
  } catch (const std::exception&) {
    snapshot.throw_if_in_use();
    throw;
  }
  Credentials credentials(std::nullopt);
  serve_api(options,
            {.engine = *engine,
             .store = snapshot.store(),
             .config = options.config,
             .credentials = credentials,
             .request_stop = [&stop] { stop.raise(); },
             .is_outdated = [&] { return snapshot.is_outdated(); }},
            stop);
}

void serve(const DaemonOptions& options, Effects& effects) {
  const Interrupt stop;
  const StopSignals signals([&stop](int signal) {
    logging::info("sextantd was told to end ({})", name_of_stop_signal(signal));
    stop.raise();
  });
  (options.config.mode == Mode::kReadOnly ? serve_read_only : serve_as_owner)(options, effects,
                                                                              stop);
}

}  // namespace

bool run_daemon(const DaemonOptions& options) {
  Effects effects;
  serve(options, effects);
  const bool have_commands_ended = effects.wait_for(Effects::Kind::kCommand, kCommandTimeout);
  logging::info("sextantd has stopped");
  return have_commands_ended && effects.wait_for(Effects::Kind::kComputation, Seconds(0.1));
}

}  // namespace sextant
