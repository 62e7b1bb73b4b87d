// sextant backup: copies the store.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "common/os/files.h"
#include "common/state_folder/paths.h"

namespace sextant {
namespace {

struct BackupArguments {
  std::string file;
};

int back_up_store(const CommonOptions& common, const BackupArguments& arguments) {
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
  Connection connection(common.location, Need::kToRead);
  const auto fill = [&connection](const Descriptor& file) {
    connection.back_up([&file](std::string_view chunk) { write_all(file, chunk); });
  };
  replace_file_with(copy, fill, kOwnerOnly);
  fmt::print(stderr, "Wrote {}\n", arguments.file);
  return kExitDone;
}

}  // namespace

void add_backup_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "backup",
                    .group = "Coordinator",
                    .description = "Copy the store, which is safe while campaigns run",
                    .example = "sextant backup ~/sextant-copy.db"},
                   back_up_store);
  command.add_option("FILE,-o,--output", arguments.file, "The file to write")->required();
}

}  // namespace sextant
