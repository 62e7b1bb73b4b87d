// Where attempts run, and what they printed.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "common/os/shell.h"
#include "common/simulator/results.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

class RunFolders {
 public:
  explicit RunFolders(std::filesystem::path root) : root_(std::move(root)) {}

  [[nodiscard]] std::filesystem::path campaign_folder_of(const v1::Assignment& assignment) const;
  [[nodiscard]] RunFiles files_of(const v1::Assignment& assignment) const;

  /// Makes the folder, unless an earlier attempt has left it to this one. What is in the way is
  /// renamed. Throws std::system_error.
  [[nodiscard]] RunFiles create(const v1::Assignment& assignment) const;

  /// Where this worker finds the folder of a case for which the assignment has waited, if it does.
  [[nodiscard]] std::optional<std::filesystem::path> find(const v1::Assignment& assignment,
                                                          const v1::EarlierCase& earlier) const;

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }

 private:
  std::filesystem::path root_;
};

/// Held by an attempt while it works in its run folder. The attempts of a restartable simulation
/// share one folder, and take turns there.
class FolderLock {
 public:
  /// Waits until the earlier attempt has left, or for the interrupt. Throws std::system_error.
  FolderLock(const v1::Assignment& assignment, const RunFiles& files, const Interrupt& interrupt);

  /// To be held by the simulation's shepherd alone. The next attempt always waits for it.
  [[nodiscard]] Descriptor& simulation_lock() { return simulation_lock_; }
  /// After either of these, what is read there may not be this attempt's. A later attempt takes a
  /// folder over. It is replaced by something else, such as a worker for a copy of the store.
  [[nodiscard]] bool was_taken_over() const;
  [[nodiscard]] bool was_replaced() const;

  /// For a folder whose files cannot be trusted. It needs no room on the disk.
  void make_next_attempt_start_afresh() const;

 private:
  std::filesystem::path folder_;
  Descriptor descriptor_;
  std::string lease_id_;
  Descriptor simulation_lock_;
  /// Held until the results are read. The next attempt does not wait long: a worker can hang.
  Descriptor reader_lock_;
};

[[nodiscard]] v1::LogTail tail_of(const Descriptor& log, std::size_t bytes);

}  // namespace sextant
