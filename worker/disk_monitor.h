// Notices a disk that is full at any time while a simulation runs. A look at its end is not enough:
// by then a neighbour's folder or the simulation's own scratch files may be gone.
#pragma once

#include <sys/types.h>

#include <condition_variable>
#include <filesystem>
#include <list>
#include <map>
#include <mutex>
#include <string>
#include <thread>

#include "sextant/infinity.h"

namespace sextant {

/// In bytes. All are infinite where the file system gives no figures.
struct DiskSpace {
  double capacity = kInfinity;
  /// It does not show a quota.
  double available = kInfinity;
  /// No more than `available`, and less if few more files can be made.
  double usable = kInfinity;
};

/// What was seen of a disk during one simulation.
struct DiskRecord {
  DiskSpace at_start;
  DiskSpace at_end;
  DiskSpace least;
  /// Why a write has failed, such as a full disk or quota. Empty if none has.
  std::string problem;
  /// Since a write last failed there, also during other simulations of this worker.
  double seconds_since_full = kInfinity;
};

/// One thread looks at each disk for all of a worker's simulations, the more often the fuller it
/// is. Safe to use from any thread.
class DiskMonitor {
  struct Watched {
    std::filesystem::path folder;
    dev_t device = 0;
    double since = 0.0;
    double probed_at = 0.0;
    double looked_at = 0.0;
    /// How long a look takes.
    double look_seconds = 0.0;
    DiskRecord record;

    [[nodiscard]] double next_probe() const;
    [[nodiscard]] double next_look() const;
  };

 public:
  class Watch {
   public:
    /// Files are made and removed in the folder, so it should not be the simulation's own.
    Watch(DiskMonitor& monitor, const std::filesystem::path& folder);
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch();

    /// Tries a last write. To sync it takes milliseconds, and shows errors that come late.
    [[nodiscard]] DiskRecord finish(bool syncs);

   private:
    DiskMonitor& monitor_;
    std::list<Watched>::iterator watched_;
  };

 private:
  void run(const std::stop_token& stop);
  /// Tells all that watch the device. The caller holds the mutex.
  void share(dev_t device, const DiskSpace& space, const std::string& problem);

  std::mutex mutex_;
  std::condition_variable_any has_news_;
  std::list<Watched> watched_;
  std::map<dev_t, double> full_at_;
  double wakes_at_ = kInfinity;
  std::jthread thread_{[this](const std::stop_token& stop) { run(stop); }};
};

}  // namespace sextant
