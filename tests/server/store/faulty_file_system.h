// The faults of network file systems, put in at SQLite's own seam: its VFS.
#pragma once

#include <sqlite3.h>

#include <array>
#include <atomic>
#include <cstring>
#include <map>
#include <mutex>

namespace sextant {

/// While one lives, it stands in front of the VFSs "unix" and "unix-none". It must outlive the
/// connections that are opened meanwhile.
class FaultyFileSystem {
 public:
  FaultyFileSystem() {
    instance = this;
    for (std::size_t i = 0; i < shims_.size(); ++i) {
      sqlite3_vfs* const real = sqlite3_vfs_find(i == 0 ? "unix" : "unix-none");
      shims_[i] = {*real, real};
      shims_[i].vfs.xOpen = open;
    }
    // The last becomes the default, and the first of a name is found.
    for (const int i : {1, 0}) sqlite3_vfs_register(&shims_[i].vfs, /*makeDflt=*/1);
  }
  FaultyFileSystem(const FaultyFileSystem&) = delete;
  FaultyFileSystem& operator=(const FaultyFileSystem&) = delete;
  ~FaultyFileSystem() {
    for (Shim& shim : shims_) sqlite3_vfs_unregister(&shim.vfs);
    sqlite3_vfs_register(shims_[0].real, /*makeDflt=*/1);
  }

  /// As after a partition on NFSv4: the files that are open now give EIO until they are closed.
  void lose_locks() { ++generation_; }

  /// What the next so many tries at a real lock get: SQLITE_BUSY from a dead host's lock, or
  /// SQLITE_IOERR_LOCK where there are no locks.
  void answer_locks(int code, int times) {
    lock_answer_ = code;
    locks_to_answer_ = times;
  }

  /// The next so many reads of a table's page get rubbish, as while another host writes it.
  void tear_reads(int times) { reads_to_tear_ = times; }

 private:
  struct Shim {
    sqlite3_vfs vfs;
    sqlite3_vfs* real;
  };
  struct OpenFile {
    sqlite3_io_methods methods;
    const sqlite3_io_methods* real;
    int generation;
    bool has_locks;
  };

  static const OpenFile& state_of(sqlite3_file* file) {
    return *reinterpret_cast<const OpenFile*>(file->pMethods);
  }
  static bool is_lost(sqlite3_file* file) {
    return state_of(file).generation != instance->generation_;
  }

  static int open(sqlite3_vfs* vfs, const char* name, sqlite3_file* file, int flags,
                  int* out_flags) {
    const Shim& shim = *reinterpret_cast<Shim*>(vfs);
    const int code = shim.real->xOpen(shim.real, name, file, flags, out_flags);
    if (code != SQLITE_OK) return code;
    const std::scoped_lock lock(instance->mutex_);
    OpenFile& state = instance->files_[file] = {
        *file->pMethods, file->pMethods, instance->generation_, &shim == instance->shims_.data()};
    state.methods.xRead = read;
    state.methods.xWrite = write;
    state.methods.xLock = take_lock;
    file->pMethods = &state.methods;
    return code;
  }

  static int read(sqlite3_file* file, void* data, int size, sqlite3_int64 offset) {
    if (is_lost(file)) return SQLITE_IOERR_READ;
    const int code = state_of(file).real->xRead(file, data, size, offset);
    constexpr int kPageBytes = 4096;
    if (size == kPageBytes && offset > 0 && instance->reads_to_tear_-- > 0)
      std::memset(data, 0xAB, kPageBytes);
    return code;
  }

  static int write(sqlite3_file* file, const void* data, int size, sqlite3_int64 offset) {
    return is_lost(file) ? SQLITE_IOERR_WRITE
                         : state_of(file).real->xWrite(file, data, size, offset);
  }

  static int take_lock(sqlite3_file* file, int level) {
    if (state_of(file).has_locks && instance->locks_to_answer_-- > 0) return instance->lock_answer_;
    return state_of(file).real->xLock(file, level);
  }

  static inline FaultyFileSystem* instance = nullptr;
  std::array<Shim, 2> shims_{};
  std::mutex mutex_;
  std::map<sqlite3_file*, OpenFile> files_;  // Guarded by mutex_.
  std::atomic<int> generation_ = 0;
  std::atomic<int> lock_answer_ = SQLITE_OK;
  std::atomic<int> locks_to_answer_ = 0;
  std::atomic<int> reads_to_tear_ = 0;
};

}  // namespace sextant
