#include "worker/run_folders.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "base/log.h"

namespace sextant {
namespace {

void make_fresh(const std::filesystem::path& folder) {
  if (std::filesystem::create_directories(folder)) return;
  std::filesystem::rename(folder, fmt::format("{}.old-{}", folder.string(), random_hex(3)));
  std::filesystem::create_directory(folder);
}

Descriptor lock_folder(const std::filesystem::path& folder, const Interrupt& interrupt) {
  Descriptor lock = open_file(folder / ".sextant-lock", O_RDWR | O_CREAT);
  // On a file system without locks, the attempt goes on without.
  while (::flock(lock.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    if (interrupt.wait_for(Seconds(0.2))) break;
  }
  return lock;
}

}  // namespace

std::filesystem::path RunFolders::folder_of(const std::string& campaign, std::int64_t evaluation,
                                            std::uint32_t attempt) const {
  return root_ / campaign /
         (attempt == 1 ? std::to_string(evaluation) : fmt::format("{}.{}", evaluation, attempt));
}

RunFiles RunFolders::files_of(const v1::Assignment& assignment) const {
  const v1::Lease& lease = assignment.lease();
  const std::filesystem::path folder = folder_of(assignment.campaign(), lease.evaluation(),
                                                 assignment.restartable() ? 1 : lease.attempt());
  return run_files_in(folder);
}

Descriptor RunFolders::enter(const v1::Assignment& assignment, const Interrupt& interrupt) const {
  const RunFiles files = files_of(assignment);
  if (!assignment.continues()) make_fresh(files.folder);
  if (!assignment.restartable()) return {};
  std::filesystem::create_directories(files.folder);
  Descriptor lock = lock_folder(files.folder, interrupt);
  for (const std::filesystem::path& log : {files.standard_output, files.standard_error}) {
    if (interrupt.wait_for(Seconds(0)) || !exists(log)) continue;
    rename(log, fmt::format("{}.before-attempt-{}", log.string(), assignment.lease().attempt()));
  }
  return lock;
}

void RunFolders::discard(const v1::Discard& discard) const {
  for (std::uint32_t attempt = 1; attempt <= discard.attempts(); ++attempt) {
    const auto folder = folder_of(discard.campaign(), discard.evaluation(), attempt);
    std::error_code error;
    std::filesystem::remove_all(folder, error);
    if (error) logging::warning("cannot remove {}: {}", folder.string(), error.message());
  }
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
