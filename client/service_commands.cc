// The commands about the service itself: logs, workers, pool, backup, rotate-tokens and stop.

#include <fmt/core.h>

#include <thread>

#include "base/files.h"
#include "base/process.h"
#include "client/commands.h"
#include "client/control/logs.h"
#include "client/control/resources.h"
#include "client/errors.h"
#include "client/view/page.h"
#include "proto/access.h"

namespace sextant {
namespace {

struct ServiceArguments {
  std::string name;
  std::int64_t id = 0;
  bool follow = false;
  std::string file;
};

int show_simulation_logs(const Common& common, const ServiceArguments& arguments) {
  Connection connection(common.location, Need::kToLook);
  if (common.json) {
    print_result(logs_json(connection, arguments.name, arguments.id));
  } else {
    show_logs(connection, arguments.name, arguments.id,
              arguments.follow && !connection.is_private());
  }
  return kExitDone;
}

int list_workers(const Common& common, const ServiceArguments& /*arguments*/) {
  const auto response = Connection(common.location, Need::kToLook).call(v1::ListWorkersRequest());
  print_result(common.json ? workers_json(response) : workers_page(response));
  return kExitDone;
}

int show_pool(const Common& common, const ServiceArguments& arguments) {
  const v1::PoolStatus pool =
      Connection(common.location, Need::kToLook).call(about<v1::GetPoolRequest>(arguments.name));
  print_result(common.json ? message_json(pool) + "\n" : pool_page(pool));
  return kExitDone;
}

int back_up_store(const Common& common, const ServiceArguments& arguments) {
  const std::filesystem::path store = store_file(common.location.folder);
  if (common.location.access.empty() && !exists(store)) {
    throw std::invalid_argument(fmt::format("there is no {}; pass --dir", store.string()));
  }
  const std::filesystem::path copy = weakly_canonical(std::filesystem::absolute(arguments.file));
  if (copy.string().starts_with(store.string() + "-") || copy == store || is_directory(copy)) {
    throw std::invalid_argument(
        fmt::format("{} cannot be replaced; name a file for the copy", copy.string()));
  }
  if (exists(copy) && !is_backup(copy) && !is_empty(copy)) {
    throw std::invalid_argument(fmt::format(
        "{} is no earlier backup, and is not replaced; name another file", copy.string()));
  }
  Connection connection(common.location, Need::kToLook);
  const auto fill = [&connection](const Descriptor& file) {
    connection.back_up([&file](std::string_view chunk) { write_all(file, chunk); });
  };
  replace_file_with(copy, fill, kOwnerOnly);
  fmt::print(stderr, "Wrote {}\n", arguments.file);
  return kExitDone;
}

int rotate_tokens(const Common& common, const ServiceArguments& /*arguments*/) {
  Connection(common.location, Need::kToCreate).call(v1::RotateTokensRequest());
  fmt::print(stderr, "The tokens are replaced. Copies of the access files must be made anew.\n");
  return kExitDone;
}

bool still_runs(Connection& connection, const v1::CoordinatorInfo& info) {
  const Liveness liveness = liveness_of(info.process());
  try {
    if (liveness == Liveness::kUnknown) connection.call(v1::GetInfoRequest());
    return liveness != Liveness::kGone;
  } catch (const Unreachable&) {
    return false;
  }
}

int stop_coordinator(const Common& common, const ServiceArguments& /*arguments*/) {
  Connection connection(common.location, Need::kRunningCoordinator);
  const v1::CoordinatorInfo info = connection.call(v1::GetInfoRequest());
  if (info.is_private()) {
    throw std::invalid_argument(
        "this coordinator belongs to a `sextant run`; `sextant pause NAME` ends both");
  }
  connection.call(v1::ShutdownRequest());
  while (still_runs(connection, info)) std::this_thread::sleep_for(Seconds(0.05));
  fmt::print(stderr, "sextantd on {} has stopped. Simulations go on, and wait for the next one.\n",
             info.host());
  return kExitDone;
}

}  // namespace

void add_service_commands(Commands& commands) {
  const auto logs = commands.add(
      {"logs", "Look", "Show what a simulation has printed", "sextant logs wing 17 --follow"},
      show_simulation_logs);
  logs.command.add_option("NAME", logs.arguments.name, "The campaign")->required();
  logs.command.add_option("ID", logs.arguments.id, "The evaluation")->required();
  logs.command.add_flag("-f,--follow", logs.arguments.follow, "Go on until it has ended")
      ->excludes("--json");

  commands.add({"workers", "Look", "List the workers", "sextant workers"}, list_workers);

  const auto pool = commands.add(
      {"pool", "Look", "Show a campaign's SLURM jobs, and what they cost", "sextant pool wing"},
      show_pool);
  pool.command.add_option("NAME", pool.arguments.name, "The campaign")->required();

  const auto backup =
      commands.add({"backup", "Coordinator", "Copy the store, also while it is in use",
                    "sextant backup ~/sextant-copy.db"},
                   back_up_store);
  backup.command.add_option("FILE,-o,--output", backup.arguments.file, "The copy")->required();

  commands.add({"rotate-tokens", "Coordinator", "Replace the tokens, locking out old access files",
                "sextant rotate-tokens"},
               rotate_tokens);
  commands.add({"stop", "Coordinator", "End sextantd; its campaigns go on when it is started again",
                "sextant stop"},
               stop_coordinator);
}

}  // namespace sextant
