#include "server/store/store.h"

#include <mutex>
#include <stdexcept>
#include <utility>

#include "server/store/schema.h"

namespace sextant {
namespace {

/// A read-only coordinator must not migrate the file, so it migrates a copy.
Database open_database(const std::filesystem::path& file, Sharing sharing) {
  const int version = inspect_store(file, schema_migrations(),
                                    sharing == Sharing::kReadOnly ? Use::kToRead : Use::kToWrite);
  if (sharing != Sharing::kReadOnly || std::cmp_equal(version, schema_migrations().size())) {
    return {file, sharing};
  }
  Database copy(kTemporary, sharing);
  if (version > 0) Database(file, sharing).copy_into(copy);
  return copy;
}

}  // namespace

struct Store::ForReaders {
  std::mutex mutex;
  const Database* database = nullptr;  // Guarded by mutex.
};

Store::Store(const std::filesystem::path& file, Sharing sharing)
    : database_(open_database(file, sharing)), for_readers_(std::make_shared<ForReaders>()) {
  migrate(database_, schema_migrations());
  for_readers_->database = &database_;
}

Store::~Store() {
  const std::scoped_lock lock(for_readers_->mutex);
  for_readers_->database = nullptr;
}

std::function<v1::Evaluation(EvaluationId)> Store::reader_of(CampaignId campaign) const {
  return [shared = for_readers_, campaign](EvaluationId id) {
    const std::scoped_lock lock(shared->mutex);
    if (shared->database == nullptr) throw std::runtime_error("the store is closed");
    Database database = shared->database->for_other_thread();
    std::optional<v1::Evaluation> found = EvaluationTable(database).find(campaign, id);
    if (!found) throw std::runtime_error("a result is no longer stored");
    return std::move(*found);
  };
}

bool Store::shrink() {
  const std::scoped_lock lock(for_readers_->mutex);
  return database_.shrink();
}

void Store::copy_to(const std::filesystem::path& file) {
  const std::shared_lock lock(connection_mutex_);
  database_.copy_to(file);
}

void Store::reopen() {
  const std::unique_lock lock(connection_mutex_, std::try_to_lock);
  if (!lock) throw std::runtime_error("a backup is under way");
  const std::scoped_lock no_reader(for_readers_->mutex);
  database_.reopen();
}

}  // namespace sextant
