#include "server/daemon/open_store.h"

#include <fmt/format.h>

#include <utility>

#include "common/access/launch.h"
#include "common/os/log.h"
#include "common/state_folder/claims.h"
#include "common/state_folder/paths.h"
#include "common/text/duration.h"

namespace sextant {
namespace {

/// Changes whenever someone writes to the store.
std::string fingerprint_of(const std::filesystem::path& store) {
  std::string print;
  for (const std::filesystem::path file : {store.string(), store.string() + "-wal"}) {
    std::error_code absent;
    print += fmt::format("{} {} ", file_size(file, absent),
                         last_write_time(file, absent).time_since_epoch().count());
  }
  return print;
}

std::unique_ptr<Store> open_unless_locked(const std::filesystem::path& file, Sharing sharing) {
  try {
    return std::make_unique<Store>(file, sharing);
  } catch (const std::runtime_error& error) {
    if (!is_locked_by_another(error)) throw;
    return nullptr;
  }
}

}  // namespace

std::unique_ptr<Store> open_own_store(const std::filesystem::path& folder, Sharing sharing,
                                      const Interrupt& stop, Seconds patience) {
  const std::string file = store_file(folder);
  const double began = steady_time();
  for (bool is_first = true;; is_first = false) {
    if (std::unique_ptr<Store> store = open_unless_locked(file, sharing)) return store;
    if (is_first)
      logging::info("{} is locked, as by a host that has died; waiting up to {}", file,
                    format_duration(patience.count()));
    if (Seconds(steady_time() - began) < patience && !stop.wait_for(Seconds(1))) continue;
    throw std::runtime_error(
        fmt::format("{0} is locked, although no coordinator owns it, and was left untouched. If a "
                    "program such as sqlite3 has it open, end that. "
                    "If a host has died with it open, NFS may keep the lock until that host is up "
                    "again; a new file has no lock, so run: cp -p {1} {2} && mv {2} {1}",
                    file, shell_word(file), shell_word(file + ".new")));
  }
}

StoreSnapshot::StoreSnapshot(std::filesystem::path folder) : folder_(std::move(folder)) {
  // A few looks in a hundred meet a write.
  constexpr int kTries = 5;
  for (int tries = 1; !store_; ++tries) {
    fingerprint_ = fingerprint_of(store_file(folder_));
    try {
      store_ = std::make_unique<Store>(store_file(folder_), Sharing::kReadOnly);
    } catch (const std::runtime_error&) {
      if (tries < kTries && (is_outdated() || !apparent_owner(folder_).empty())) continue;
      throw_if_in_use();
      throw;
    }
  }
}

bool StoreSnapshot::is_outdated() const {
  return fingerprint_of(store_file(folder_)) != fingerprint_;
}

void StoreSnapshot::throw_if_in_use() const {
  // NFS may hide another host's writes for a while, so an owner counts without them.
  const std::string owner = apparent_owner(folder_);
  if (owner.empty() && !is_outdated()) return;
  throw FolderOwned(
      fmt::format("the store in {} cannot be read from here while its coordinator{} writes to it",
                  folder_.string(), owner.empty() ? "" : ", " + owner + ","));
}

}  // namespace sextant
