#include "worker/run_folders.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "base/log.h"

namespace sextant {
namespace {

/// Names the lease of the last attempt that has entered a shared folder.
constexpr const char* kTenant = ".sextant-lease";
/// For the worker of a simulation that has just ended.
constexpr Seconds kTimeToRead{10.0};

void make_fresh(const std::filesystem::path& folder) {
  if (std::filesystem::create_directories(folder)) return;
  std::filesystem::rename(folder, fmt::format("{}.old-{}", folder.string(), random_hex(3)));
  std::filesystem::create_directory(folder);
}

/// Goes on without the lock if its patience ends, or if the file system has none.
Descriptor take_lock(const std::filesystem::path& file, Seconds patience,
                     const Interrupt& interrupt) {
  Descriptor lock = open_file(file, O_RDWR | O_CREAT);
  const auto is_taken = [&] {
    return ::flock(lock.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  };
  if (!is_taken()) return lock;
  logging::warning("waiting for the earlier attempt to leave {}", file.parent_path().string());
  const double deadline = steady_time() + patience.count();
  while (!interrupt.wait_for(Seconds(0.2)) && is_taken() && steady_time() < deadline) continue;
  return lock;
}

}  // namespace

RunFiles RunFolders::files_of(const v1::Assignment& assignment) const {
  return run_files_in(root_ / assignment.campaign() / assignment.folder());
}

FolderLocks RunFolders::enter(const v1::Assignment& assignment, const Interrupt& interrupt) const {
  const RunFiles files = files_of(assignment);
  if (!assignment.continues()) make_fresh(files.folder);
  if (!assignment.restartable()) return {};
  std::filesystem::create_directories(files.folder);
  FolderLocks locks;
  locks.of_simulation = take_lock(files.folder / ".sextant-lock", Seconds(kInfinity), interrupt);
  locks.of_worker = take_lock(files.folder / ".sextant-reader", kTimeToRead, interrupt);
  if (interrupt.wait_for(Seconds(0))) return {};
  write_file(files.folder / kTenant, std::to_string(assignment.lease().id()));
  for (const std::filesystem::path& log : {files.standard_output, files.standard_error}) {
    if (!exists(log)) continue;
    rename(log, fmt::format("{}.before-attempt-{}", log.string(), assignment.lease().attempt()));
  }
  return locks;
}

bool RunFolders::was_taken_over(const v1::Assignment& assignment) const {
  if (!assignment.restartable()) return false;
  const auto tenant = read_file_if_present(files_of(assignment).folder / kTenant);
  return tenant && *tenant != std::to_string(assignment.lease().id());
}

std::string writing_problem(const std::filesystem::path& folder) {
  constexpr std::size_t kProbeBytes = 64 << 10;
  const std::filesystem::path probe = folder / ".sextant-probe";
  try {
    replace_file(probe, std::string(kProbeBytes, '.'), kOwnerOnly);
    ::unlink(probe.c_str());
  } catch (const std::system_error& error) {
    // Anything else, such as a folder that it removed, is the simulation's own doing.
    const int code = error.code().value();
    if (code == ENOSPC || code == EDQUOT || code == EIO || code == EROFS || code == ESTALE) {
      return fmt::format("cannot write in {}: {}", folder.string(), error.code().message());
    }
  }
  return {};
}

bool fills_disk(const std::filesystem::path& folder) {
  std::error_code error;
  std::uintmax_t bytes = 0;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end;
       !error && entry != end; entry.increment(error)) {
    constexpr std::uintmax_t kBlockBytes = 512;
    struct stat status {};
    if (::lstat(entry->path().c_str(), &status) == 0) bytes += status.st_blocks * kBlockBytes;
  }
  return bytes > std::filesystem::space(folder, error).capacity / 2;
}

v1::LogTail tail_of(const Descriptor& log, std::size_t bytes) {
  v1::LogTail tail;
  tail.set_size(size_of(log));
  if (tail.size() > 0) tail.set_data(read_tail(log, bytes));
  return tail;
}

v1::LogChunk read_chunk(const std::filesystem::path& log, std::optional<std::uint64_t> offset) {
  constexpr std::uint64_t kFirstLook = 16 << 10;
  // A reader that falls further behind skips ahead, so that following costs bounded memory.
  constexpr std::uint64_t kLargestChunk = 1 << 20;
  v1::LogChunk chunk;
  chunk.set_offset(offset.value_or(0));
  try {
    const Descriptor file = open_file(log, O_RDONLY);
    const std::uint64_t size = size_of(file);
    const std::uint64_t earliest = size - std::min(size, offset ? kLargestChunk : kFirstLook);
    chunk.set_offset(std::clamp(chunk.offset(), earliest, size));
    chunk.set_data(read_at(file, chunk.offset(), size - chunk.offset()));
  } catch (const std::system_error&) {
    chunk.clear_data();
  }
  return chunk;
}

}  // namespace sextant
