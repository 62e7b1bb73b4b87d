#include "server/store/schema.h"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "common/state_folder/paths.h"

namespace sextant {
namespace {

/// "SXTN"
constexpr int kApplicationId = 0x5358544e;

struct Inspection {
  std::int64_t version = 0;
  bool is_ours = true;
  std::string damage;
};

Inspection read_condition(const std::filesystem::path& file, Use use) {
  // Checking so much takes a hundredth of a second. One who only reads can do no harm, and is told
  // of the damage that they meet.
  constexpr std::uintmax_t kMostBytesCheckedToRead = 16 << 20;
  try {
    Database database(file, Sharing::kReadOnly);
    const bool is_checked = use == Use::kToWrite || file_size(file) <= kMostBytesCheckedToRead;
    Rows check = database.query(is_checked ? "PRAGMA quick_check(1)" : "SELECT 'ok'");
    const std::string result = check.next() ? check.text() : "no result";
    return {.version = database.integer("PRAGMA user_version"),
            .is_ours = database.integer("PRAGMA application_id") == kApplicationId ||
                       database.integer("SELECT count(*) FROM sqlite_master") == 0,
            .damage = result == "ok" ? "" : result};
  } catch (const std::runtime_error& error) {
    // A file server that is away says nothing about the file.
    if (is_io_error(error)) {
      throw std::runtime_error(
          fmt::format("{} cannot be read ({}), and was left untouched; try again once its disk or "
                      "file server works",
                      file.string(), error.what()));
    }
    return {.damage = error.what()};
  }
}

bool has_contents(const std::filesystem::path& path) {
  return exists(path) && !is_empty(path);
}

/// SQLite would delete a log that has lost its database, and apply one to whichever is there.
void refuse_stray_log(const std::filesystem::path& file) {
  if (!has_contents(file.string() + "-wal") || (has_contents(file) && !is_backup(file))) return;
  throw std::runtime_error(
      fmt::format("{0}-wal is left from another store than {0}, and both were left untouched; put "
                  "that store back, or move the files ending in -wal and -shm away",
                  file.string()));
}

}  // namespace

int inspect_store(const std::filesystem::path& file, Migrations migrations, Use use) {
  refuse_stray_log(file);
  // A crash may leave a new store empty, but not one that has been served.
  const std::filesystem::path folder = file.parent_path();
  const bool was_emptied = exists(file) && (exists(access_file(folder, Role::kClient)) ||
                                            has_contents(runs_folder(folder)));
  if (!has_contents(file) && !was_emptied) return 0;
  const Inspection found =
      has_contents(file) ? read_condition(file, use) : Inspection{.damage = "it is empty"};
  if (!found.damage.empty()) {
    throw std::runtime_error(
        fmt::format("{} is damaged or unreadable ({}), and was left untouched; move it away with "
                    "its -wal and -shm files, and put a copy made by 'sextant backup' in its "
                    "place, or try `.recover` in sqlite3 on a copy",
                    file.string(), found.damage));
  }
  if (!found.is_ours) {
    throw std::runtime_error(fmt::format(
        "{} is another program's database, and was left untouched; choose another --dir",
        file.string()));
  }
  if (std::cmp_greater(found.version, migrations.size())) {
    throw std::runtime_error(
        fmt::format("{} was written by a newer Sextant (schema {}; this one knows {}), and was "
                    "left untouched; use that release",
                    file.string(), found.version, migrations.size()));
  }
  return static_cast<int>(found.version);
}

void migrate(Database& database, Migrations migrations) {
  const auto version = static_cast<std::size_t>(database.integer("PRAGMA user_version"));
  if (version >= migrations.size()) return;
  try {
    for (const std::string_view step : migrations.subspan(version)) {
      database.run_script(std::string(step));
    }
    database.run_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                    kApplicationId, migrations.size()));
    database.commit();
  } catch (...) {
    database.roll_back();
    throw;
  }
}

}  // namespace sextant
