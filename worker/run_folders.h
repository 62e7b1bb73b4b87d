// Where attempts run, and what they printed.
//
// A worker that was given up for lost may still be at work in its folder. So each attempt has one
// of its own, ID for the first and ID.ATTEMPT for later ones, unless the simulation is restartable:
// then all share ID, and take turns by a lock.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "base/shell.h"
#include "sextant/v1/work.pb.h"
#include "worker/simulator/results.h"

namespace sextant {

class RunFolders {
 public:
  explicit RunFolders(std::filesystem::path root) : root_(std::move(root)) {}

  [[nodiscard]] RunFiles files_of(const v1::Assignment& assignment) const;

  /// Makes the folder, or waits until the earlier attempt has left it, or for the interrupt. What
  /// is in the way is renamed. The result holds the lock, if any. Throws std::system_error.
  [[nodiscard]] Descriptor enter(const v1::Assignment& assignment,
                                 const Interrupt& interrupt) const;

  void discard(const v1::Discard& discard) const;

 private:
  [[nodiscard]] std::filesystem::path folder_of(const std::string& campaign,
                                                std::int64_t evaluation,
                                                std::uint32_t attempt) const;

  std::filesystem::path root_;
};

/// Why nothing can be written there, such as a full disk or quota. Empty if something can.
[[nodiscard]] std::string writing_problem(const std::filesystem::path& folder);

[[nodiscard]] v1::LogTail tail_of(const Descriptor& log, std::size_t bytes);

/// From the offset, or without one from near the end. Empty if the file cannot be read.
[[nodiscard]] v1::LogChunk read_chunk(const std::filesystem::path& log,
                                      std::optional<std::uint64_t> offset);

}  // namespace sextant
