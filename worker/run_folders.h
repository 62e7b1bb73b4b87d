// Where attempts run, and what they printed.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "base/shell.h"
#include "sextant/v1/work.pb.h"
#include "worker/simulator/results.h"

namespace sextant {

/// By which the attempts of a restartable simulation take turns in their folder.
struct FolderLocks {
  /// To be held by the simulation's shepherd alone. The next attempt always waits for it.
  Descriptor of_simulation;
  /// To be held until the results are read. The next attempt does not wait long: a worker can hang.
  Descriptor of_worker;
};

class RunFolders {
 public:
  explicit RunFolders(std::filesystem::path root) : root_(std::move(root)) {}

  [[nodiscard]] RunFiles files_of(const v1::Assignment& assignment) const;

  /// Makes the folder, or waits until the earlier attempt has left it, or for the interrupt. What
  /// is in the way is renamed. Throws std::system_error.
  [[nodiscard]] FolderLocks enter(const v1::Assignment& assignment,
                                  const Interrupt& interrupt) const;
  /// Whether a later attempt has entered it, so that what is read there may not be this one's.
  [[nodiscard]] bool was_taken_over(const v1::Assignment& assignment) const;

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }

 private:
  std::filesystem::path root_;
};

/// Why nothing can be written there, such as a full disk or quota. Empty if something can.
[[nodiscard]] std::string writing_problem(const std::filesystem::path& folder);

/// Whether it takes up most of its file system.
[[nodiscard]] bool fills_disk(const std::filesystem::path& folder);

[[nodiscard]] v1::LogTail tail_of(const Descriptor& log, std::size_t bytes);

/// From the offset, or without one from near the end. Empty if the file cannot be read.
[[nodiscard]] v1::LogChunk read_chunk(const std::filesystem::path& log,
                                      std::optional<std::uint64_t> offset);

}  // namespace sextant
