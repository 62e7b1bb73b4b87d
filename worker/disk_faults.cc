#include "worker/disk_faults.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "common/os/files.h"
#include "common/spec/fields.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;

/// With less room than this, a disk can be full and free again between two looks of a busy worker.
constexpr double kLittleRoomBytes = 256 << 20;

/// The first entry in or below the folder for which the test holds. Links are not followed.
template <typename Test>
std::optional<fs::path> find_entry(const fs::path& folder, const Test& test) {
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    struct stat status {};
    if (::lstat(entry->path().c_str(), &status) == 0 && test(entry->path(), status))
      return entry->path();
  }
  return std::nullopt;
}

bool takes_half_of(const DiskSpace& space, const fs::path& folder) {
  constexpr double kStatBlockBytes = 512;
  double bytes = 0.0;
  return find_entry(folder,
                    [&](const fs::path& /*path*/, const struct stat& status) {
                      bytes += static_cast<double>(status.st_blocks) * kStatBlockBytes;
                      return bytes > space.capacity / 2;
                    })
      .has_value();
}

/// The simulation has inherited this process's limit.
std::optional<fs::path> file_at_size_limit(const fs::path& folder) {
  rlimit limit{};
  if (::getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return std::nullopt;
  return find_entry(folder, [&](const fs::path& /*path*/, const struct stat& status) {
    return S_ISREG(status.st_mode) && std::cmp_equal(status.st_size, limit.rlim_cur);
  });
}

/// A full disk ends a file with a block, which lines of text seldom do by chance.
std::optional<fs::path> text_that_fills_its_blocks(const Case& one, const fs::path& folder,
                                                   bool ends_with_newline) {
  constexpr off_t kBlockBytes = 4 << 10;
  return find_entry(folder, [&](const fs::path& path, const struct stat& status) {
    if (!S_ISREG(status.st_mode) || status.st_size == 0 || status.st_size % kBlockBytes != 0)
      return false;
    const auto is_this = [&](const v1::InputFile* file) { return folder / file->path() == path; };
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.is_open() || std::ranges::any_of(one.files, is_this)) return false;
    const std::string tail = read_tail(file, kBlockBytes);
    const bool is_text =
        tail.find('\0') == std::string::npos && tail.find('\n') != std::string::npos;
    return is_text && tail.ends_with('\n') == ends_with_newline;
  });
}

/// For a disk that was not seen full. Such a file may be whole, and is then the same each time.
std::optional<DiskFault> find_cut_text(const Case& one, const fs::path& folder,
                                       std::uint32_t attempt, const DiskRecord& disk) {
  // These give a user some minutes to make room.
  constexpr std::uint32_t kAttemptsInMidLine = 10;
  // A disk that fills each time is seen so in one of three attempts, and in a few of the pauses.
  constexpr std::uint32_t kAttemptsAtLineEnd = 3;
  constexpr double kLatelySeconds = 120.0;
  if (disk.least.available >= kLittleRoomBytes) return std::nullopt;
  const auto words = [](const fs::path& file) {
    return file.string() + " ends as if it was cut short, and its disk is nearly full; make room";
  };
  if (const auto file = text_that_fills_its_blocks(one, folder, /*ends_with_newline=*/false))
    return DiskFault{words(*file), kAttemptsInMidLine};
  if (attempt >= kAttemptsAtLineEnd && disk.seconds_since_full > kLatelySeconds)
    return std::nullopt;
  const auto file = text_that_fills_its_blocks(one, folder, /*ends_with_newline=*/true);
  return file ? std::optional(DiskFault{words(*file)}) : std::nullopt;
}

/// Then it was not filled by what others keep there.
bool was_mostly_free_before_and_after(const DiskRecord& disk) {
  const double half = disk.at_start.capacity / 2;
  return disk.at_start.available > half && disk.at_end.available > half &&
         disk.least.available < std::min(half, kLittleRoomBytes);
}

}  // namespace

std::optional<DiskFault> find_disk_fault(const Case& one, const fs::path& folder,
                                         std::uint32_t attempt, const DiskRecord& disk,
                                         int log_error) {
  const auto max_attempts = [&] { return with_defaults(one.simulation).max_attempts(); };
  // Another worker may have a higher limit.
  if (const auto file = file_at_size_limit(folder); file || log_error == EFBIG) {
    return DiskFault{fmt::format("{} has reached the size that a file may have on this worker; "
                                 "raise its `ulimit -f`",
                                 file ? file->string() : "the log"),
                     max_attempts()};
  }
  std::string problem = disk.problem;
  if (problem.empty() && log_error != 0) {
    problem = fmt::format("cannot write the log in {}: {}", folder.string(),
                          std::generic_category().message(log_error));
  }
  if (problem.empty()) return find_cut_text(one, folder, attempt, disk);
  if (takes_half_of(disk.at_end, folder))
    return DiskFault{"it has filled the disk, most of which is in " + folder.string(), 1};
  if (!was_mostly_free_before_and_after(disk)) return DiskFault{problem};
  return DiskFault{fmt::format("the disk of {} was full only while it ran, as if from scratch "
                               "files; give it a larger disk, or fewer slots",
                               folder.string()),
                   max_attempts()};
}

}  // namespace sextant
