#include "worker/disk_monitor.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "common/os/files.h"

namespace sextant {
namespace {

/// About the most that a node writes. At this rate no disk fills between two looks.
constexpr double kFastestBytesPerSecond = 2e9;
/// A node makes files no faster than it writes this much.
constexpr double kBytesForEachInode = 16 << 10;
/// XFS and Btrfs refuse writes while they still show some room.
constexpr double kAlmostNoBytes = 4 << 20;

DiskSpace space_of(const std::filesystem::path& folder) {
  struct statvfs disk {};
  DiskSpace space;
  if (::statvfs(folder.c_str(), &disk) != 0) return space;
  if (disk.f_blocks > 0) {
    space.capacity = static_cast<double>(disk.f_blocks) * static_cast<double>(disk.f_frsize);
    space.available = static_cast<double>(disk.f_bavail) * static_cast<double>(disk.f_frsize);
  }
  space.usable = space.available;
  if (disk.f_files > 0)
    space.usable = std::min(space.usable, static_cast<double>(disk.f_favail) * kBytesForEachInode);
  return space;
}

/// Only a write tells: a quota is not among the figures, and root may write when they show no room.
std::string writing_problem(const std::filesystem::path& folder, const DiskSpace& space,
                            bool syncs) {
  // On a disk that is nearly full, more than a block would take the room that a simulation needs.
  constexpr std::size_t kBlockBytes = 4 << 10;
  constexpr std::size_t kSyncedBytes = 64 << 10;
  const std::size_t bytes = syncs && space.available > kAlmostNoBytes ? kSyncedBytes : kBlockBytes;
  const std::filesystem::path probe = folder / (".sextant-probe-" + random_hex(8));
  int code = 0;
  try {
    const Descriptor file = open_file(probe, O_WRONLY | O_CREAT | O_EXCL, kOwnerOnly);
    write_all(file, std::string(bytes, '.'));
    // NFS reports an error only when a descriptor is closed.
    if ((syncs ? ::fsync(file.number()) : ::close(::dup(file.number()))) != 0) code = errno;
  } catch (const std::system_error& error) {
    code = error.code().value();
  }
  ::unlink(probe.c_str());
  // Anything else, such as a folder that was removed, says nothing of the disk.
  if (code != ENOSPC && code != EDQUOT && code != EIO && code != EROFS && code != ESTALE) return {};
  return fmt::format("cannot write in {}: {}", folder.string(),
                     std::generic_category().message(code));
}

}  // namespace

/// For quotas. Ever more rarely, since thousands of workers may share a file server for days.
double DiskMonitor::Watched::next_probe() const {
  constexpr double kShareOfAge = 0.1;
  constexpr double kShortestSeconds = 0.25;
  constexpr double kLongestSeconds = 60.0;
  return probed_at +
         std::clamp(kShareOfAge * (probed_at - since), kShortestSeconds, kLongestSeconds);
}

double DiskMonitor::Watched::next_look() const {
  // A script that removes its scratch files first has to start rm, which takes about as long.
  constexpr double kShortestSeconds = 0.5e-3;
  // Many nodes together, or one fallocate, fill a disk faster than one node writes.
  constexpr double kLongestSeconds = 1.0;
  // So that looking takes a twentieth of the time at most, also on a slow file server.
  constexpr double kPauseForEachSecond = 20.0;
  if (!record.problem.empty()) return kInfinity;
  const double pause = std::max(record.at_end.usable / kFastestBytesPerSecond,
                                std::max(kShortestSeconds, kPauseForEachSecond * look_seconds));
  return std::min(looked_at + std::min(pause, kLongestSeconds), next_probe());
}

DiskMonitor::Watch::Watch(DiskMonitor& monitor, const std::filesystem::path& folder)
    : monitor_(monitor) {
  struct stat status {};
  ::stat(folder.c_str(), &status);
  const DiskSpace space = space_of(folder);
  const double now = steady_time();
  const std::scoped_lock lock(monitor_.mutex_);
  watched_ =
      monitor_.watched_.insert(monitor_.watched_.end(), {folder, status.st_dev, now, now, now});
  watched_->record = {.at_start = space, .at_end = space, .least = space};
  if (watched_->next_look() >= monitor_.wakes_at_) return;
  monitor_.wakes_at_ = watched_->next_look();
  monitor_.has_news_.notify_one();
}

DiskMonitor::Watch::~Watch() {
  const std::scoped_lock lock(monitor_.mutex_);
  monitor_.watched_.erase(watched_);
}

DiskRecord DiskMonitor::Watch::finish(bool syncs) {
  const DiskSpace space = space_of(watched_->folder);
  const std::string problem = writing_problem(watched_->folder, space, syncs);
  const std::scoped_lock lock(monitor_.mutex_);
  monitor_.share(watched_->device, space, problem);
  if (const auto full = monitor_.full_at_.find(watched_->device); full != monitor_.full_at_.end())
    watched_->record.seconds_since_full = steady_time() - full->second;
  return watched_->record;
}

void DiskMonitor::share(dev_t device, const DiskSpace& space, const std::string& problem) {
  if (!problem.empty()) full_at_[device] = steady_time();
  for (Watched& each : watched_) {
    if (each.device != device) continue;
    each.record.at_end = space;
    each.record.least.available = std::min(each.record.least.available, space.available);
    each.record.least.usable = std::min(each.record.least.usable, space.usable);
    if (each.record.problem.empty()) each.record.problem = problem;
  }
}

void DiskMonitor::run(const std::stop_token& stop) {
  // An idle worker should hardly wake.
  constexpr double kLongestSleepSeconds = 3600.0;
  // What it takes on a local disk.
  constexpr double kQuickLookSeconds = 1e-5;
  std::unique_lock lock(mutex_);
  while (!stop.stop_requested()) {
    const auto first = std::ranges::min_element(watched_, {}, &Watched::next_look);
    const double due = wakes_at_ = first == watched_.end() ? kInfinity : first->next_look();
    const double now = steady_time();
    if (now < due) {
      has_news_.wait_for(lock, stop, Seconds(std::min(due - now, kLongestSleepSeconds)),
                         [&] { return wakes_at_ < due; });
      continue;
    }
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): its watch may end meanwhile.
    const Watched one = *first;
    lock.unlock();
    const DiskSpace space = space_of(one.folder);
    const bool is_running_out =
        space.available < kAlmostNoBytes && space.available != one.record.at_end.available;
    const bool probes = space.usable == 0 || is_running_out || now >= one.next_probe();
    const std::string problem = probes ? writing_problem(one.folder, space, /*syncs=*/false) : "";
    const double ended = steady_time();
    lock.lock();
    share(one.device, space, problem);
    for (Watched& each : watched_) {
      if (each.device != one.device) continue;
      each.looked_at = ended;
      // One slow look says only that the machine is busy.
      each.look_seconds = std::min(ended - now, 2 * each.look_seconds + kQuickLookSeconds);
      if (probes) each.probed_at = ended;
    }
  }
}

}  // namespace sextant
