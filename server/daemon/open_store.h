// Opens the store of a state folder in which another host may be at work, or may have died.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "common/os/shell.h"
#include "server/store/store.h"

namespace sextant {

/// NFS frees the lock of a host that has died after 90 s.
inline constexpr Seconds kLongestStaleLock{120.0};

/// For the folder's owner. It waits for a lock that is held, unless `stop` is raised.
[[nodiscard]] std::unique_ptr<Store> open_own_store(const std::filesystem::path& folder,
                                                    Sharing sharing, const Interrupt& stop,
                                                    Seconds patience = kLongestStaleLock);

/// A look at a store without locks. It holds only for as long as no one writes.
class StoreSnapshot {
 public:
  /// Throws FolderOwned if the store keeps changing. Any other error is the store's own.
  explicit StoreSnapshot(std::filesystem::path folder);

  [[nodiscard]] Store& store() { return *store_; }
  [[nodiscard]] bool is_outdated() const;
  /// For an error in reading: throws FolderOwned if a writer may be its cause.
  void throw_if_in_use() const;

 private:
  std::filesystem::path folder_;
  std::string fingerprint_;
  std::unique_ptr<Store> store_;
};

}  // namespace sextant
