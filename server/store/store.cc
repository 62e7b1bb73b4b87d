#include "server/store/store.h"

#include <mutex>
#include <stdexcept>
#include <utility>

#include "server/store/schema.h"

namespace sextant {
namespace {

/// A read-only coordinator must not migrate the file, so it migrates a copy in memory.
Database open_database(const std::filesystem::path& file, Sharing sharing) {
  const int version = inspect_store(file, schema_migrations());
  if (sharing != Sharing::kReadOnly || std::cmp_equal(version, schema_migrations().size())) {
    return {file, sharing};
  }
  Database copy(kInMemory, sharing);
  if (version > 0) Database(file, sharing).copy_into(copy);
  return copy;
}

}  // namespace

Store::Store(const std::filesystem::path& file, Sharing sharing)
    : database_(open_database(file, sharing)) {
  migrate(database_, schema_migrations());
}

void Store::copy_to(const std::filesystem::path& file) {
  const std::shared_lock lock(connection_mutex_);
  database_.copy_to(file);
}

void Store::reopen() {
  const std::unique_lock lock(connection_mutex_, std::try_to_lock);
  if (!lock) throw std::runtime_error("a backup is under way");
  database_.reopen();
}

}  // namespace sextant
