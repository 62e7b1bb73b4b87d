#include "worker/run_folders.h"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "common/os/log.h"
#include "common/state_folder/campaign_folder.h"

namespace sextant {
namespace {

/// Names the lease of the last attempt that has entered a shared folder.
constexpr const char* kLeaseFile = ".sextant-lease";
/// Holds the design for which a shared folder was made.
constexpr const char* kPointFile = ".sextant-point";
/// For the worker of a simulation that has just ended.
constexpr Seconds kTimeToRead{10.0};

void make_fresh(const std::filesystem::path& folder) {
  // Another worker may just be removing the design's folder, along with the last case in it.
  std::error_code parent_is_gone;
  if (std::filesystem::create_directories(folder, parent_is_gone)) return;
  if (parent_is_gone && std::filesystem::create_directories(folder)) return;
  std::filesystem::rename(folder, fmt::format("{}.old-{}", folder.string(), random_hex(3)));
  std::filesystem::create_directory(folder);
}

/// Goes on without the lock if the timeout passes, or if the file system has none.
Descriptor take_lock(const std::filesystem::path& file, Seconds timeout,
                     const Interrupt& interrupt) {
  Descriptor lock = open_file(file, O_RDWR | O_CREAT);
  const auto is_taken = [&] {
    return ::flock(lock.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  };
  if (!is_taken()) return lock;
  logging::warning("waiting for the earlier attempt to leave {}", file.parent_path().string());
  const double deadline = steady_time() + timeout.count();
  while (!interrupt.wait_for(Seconds(0.2)) && is_taken() && steady_time() < deadline) continue;
  return lock;
}

}  // namespace

std::filesystem::path RunFolders::campaign_folder_of(const v1::Assignment& assignment) const {
  return CampaignFolder(root_, assignment.campaign(), assignment.mark()).path();
}

RunFiles RunFolders::files_of(const v1::Assignment& assignment) const {
  return run_files_in(campaign_folder_of(assignment) / assignment.folder());
}

RunFiles RunFolders::create(const v1::Assignment& assignment) const {
  const CampaignFolder home(root_, assignment.campaign(), assignment.mark());
  home.occupy();
  const std::filesystem::path folder = home.path() / assignment.folder();
  if (!assignment.restartable()) {
    make_fresh(folder);
    return run_files_in(folder);
  }
  // A store that was restored gives its later ids to other designs.
  const std::string point = fmt::format("{}\n", fmt::join(assignment.point(), " "));
  if (!assignment.continues() ||
      read_file_if_present(folder / kPointFile).value_or(point) != point) {
    make_fresh(folder);
  }
  std::filesystem::create_directories(folder);
  replace_file(folder / kPointFile, point, kByUmask, Survives::kProcessCrash);
  return run_files_in(folder);
}

std::optional<std::filesystem::path> RunFolders::find(const v1::Assignment& assignment,
                                                      const v1::EarlierCase& earlier) const {
  const std::filesystem::path given = earlier.folder();
  // Hosts may mount a shared disk in different places.
  const auto beside = files_of(assignment).folder.parent_path() / given.filename();
  const std::string lease_id = std::to_string(earlier.lease_id());
  for (const std::filesystem::path& folder : {beside, given}) {
    std::error_code unreachable;
    // On a disk of its own, a node may have what another attempt has left under the same name.
    if (is_directory(folder, unreachable) &&
        read_file_if_present(folder / kLeaseFile).value_or(lease_id) == lease_id)
      return folder;
  }
  return std::nullopt;
}

FolderLock::FolderLock(const v1::Assignment& assignment, const RunFiles& files,
                       const Interrupt& interrupt)
    : folder_(files.folder), descriptor_(open_file(folder_, O_RDONLY | O_DIRECTORY)) {
  if (!assignment.restartable()) return;
  simulation_lock_ = take_lock(files.folder / ".sextant-lock", Seconds(kInfinity), interrupt);
  reader_lock_ = take_lock(files.folder / ".sextant-reader", kTimeToRead, interrupt);
  if (interrupt.wait_for(Seconds(0))) return;
  lease_id_ = std::to_string(assignment.lease().id());
  write_file(folder_ / kLeaseFile, lease_id_);
  for (const std::filesystem::path& log : {files.standard_output, files.standard_error}) {
    if (!exists(log)) continue;
    rename(log, fmt::format("{}.before-attempt-{}", log.string(), assignment.lease().attempt()));
  }
}

bool FolderLock::was_taken_over() const {
  return !lease_id_.empty() &&
         read_file_if_present(folder_ / kLeaseFile).value_or(lease_id_) != lease_id_;
}

bool FolderLock::was_replaced() const {
  struct stat entered {};
  struct stat present {};
  // Sextant renames what is in its way. A folder that was removed was so by its own simulation.
  return ::fstat(descriptor_.number(), &entered) == 0 && entered.st_nlink > 0 &&
         ::stat(folder_.c_str(), &present) == 0 && entered.st_ino != present.st_ino;
}

void FolderLock::make_next_attempt_start_afresh() const {
  if (lease_id_.empty() || was_taken_over() || was_replaced()) return;
  // It is then the folder of no design.
  std::error_code folder_is_gone;
  std::filesystem::resize_file(folder_ / kPointFile, 0, folder_is_gone);
}

v1::LogTail tail_of(const Descriptor& log, std::size_t bytes) {
  v1::LogTail tail;
  tail.set_size(size_of(log));
  if (tail.size() > 0) tail.set_data(read_tail(log, bytes));
  return tail;
}

}  // namespace sextant
